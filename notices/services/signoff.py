"""Submitting, discussing and deciding. Each `why_not_...` feeds both the button and the enforcement."""

from accounts.models import Role, User
from accounts.roles import lacks_role, require_role
from common.refusal import Refusal, refuse_if
from common.transactions import exclusive, require_version
from common.validation import clean_text
from notices import checks
from notices.models import Comment, Explanation, Notice, Publication, Review
from notices.services import alerts, authorship, drafting, notice_sync, publishing, workflow
from notices.services.workflow import NoticeAction

DESK = (Role.PRODUCT_MANAGER, Role.APPROVER)


def why_not_submit(user: User, notice: Notice) -> list[str]:
    return (
        lacks_role(user, Role.PRODUCT_MANAGER, to="submit a notice")
        or workflow.why_not(notice, NoticeAction.SUBMIT)
        or why_not_ready(notice)
    )


@exclusive()
def submit(user: User, notice: Notice, *, version: int) -> None:
    require_role(user, Role.PRODUCT_MANAGER, to="submit a notice")
    notice.reload()
    require_version(notice, version)
    refuse_if(why_not_submit(user, notice))
    notice.contributors.add(user)
    workflow.move(user, notice, NoticeAction.SUBMIT)
    alerts.waiting(notice)


def why_not_recall(user: User, notice: Notice) -> list[str]:
    return lacks_role(user, Role.PRODUCT_MANAGER, to="recall a notice") or workflow.why_not(notice, NoticeAction.RECALL)


@exclusive()
def recall(user: User, notice: Notice, *, version: int) -> None:
    require_role(user, Role.PRODUCT_MANAGER, to="recall a notice")
    notice.reload()
    require_version(notice, version)
    workflow.move(user, notice, NoticeAction.RECALL)


def why_not_request_changes(user: User, notice: Notice) -> list[str]:
    return lacks_role(user, Role.APPROVER, to="ask for changes") or workflow.why_not(notice, NoticeAction.SEND_BACK)


@exclusive()
def request_changes(user: User, notice: Notice, *, version: int, comment: str) -> Review:
    require_role(user, Role.APPROVER, to="ask for changes")
    notice.reload()
    require_version(notice, version)
    comment = clean_text(comment, field="comment", if_empty="Say what should be changed.")
    workflow.move(user, notice, NoticeAction.SEND_BACK, comment=comment)
    review = _review(user, notice, Review.Decision.CHANGES_REQUESTED, comment)
    alerts.decided(notice, review)
    return review


def why_not_approve(user: User, notice: Notice) -> list[str]:
    return (
        lacks_role(user, Role.APPROVER, to="approve a notice")
        or workflow.why_not(notice, NoticeAction.APPROVE)
        or authorship.own_work(user, notice)
        or why_not_ready(notice)
    )


@exclusive()
def approve(user: User, notice: Notice, *, version: int, comment: str = "") -> Publication:
    """Approve this exact revision, which publishes it."""
    require_role(user, Role.APPROVER, to="approve a notice")
    notice.reload()
    require_version(notice, version)
    refuse_if(why_not_approve(user, notice))
    review = _review(user, notice, Review.Decision.APPROVED, clean_text(comment, field="comment"))
    publication = publishing.publish(user, notice)
    alerts.decided(notice, review)
    return publication


def why_not_ready(notice: Notice) -> list[str]:
    """What stands in the way whoever asks: a stale revision, errors, and warnings without a reason."""
    return drafting.out_of_date(notice) or [finding.refusal for finding in checks.findings(notice) if finding.blocks]


def why_not_explain(user: User, notice: Notice) -> list[str]:
    reasons = lacks_role(user, Role.PRODUCT_MANAGER, to="give a reason for a warning")
    return reasons or ([] if notice.is_open else workflow.wrong_state(notice, "explained"))


@exclusive()
def explain(user: User, notice: Notice, *, key: str, reason: str) -> Explanation:
    """Record why the notice is right despite the warning that has this key. The approver judges the reason too."""
    require_role(user, Role.PRODUCT_MANAGER, to="give a reason for a warning")
    notice.reload()
    refuse_if(why_not_explain(user, notice))
    finding = next((each for each in checks.findings(notice) if key in each.keys), None)
    if finding is None:
        raise Refusal("That warning no longer applies, or its figures have changed.")
    if finding.is_error:
        raise Refusal(f"An error cannot be explained away: {finding.message}")
    reason = clean_text(reason, field="reason", if_empty="Say why the notice is right despite the warning.")
    workflow.record(user, "gave a reason for a warning", notice, after={"warning": finding.message, "reason": reason})
    given = Explanation.objects.create(
        notice=notice, key=finding.key, warning=finding.message, reason=reason, author=user
    )
    if notice.state == Notice.State.IN_REVIEW and finding.blocks:
        notice_sync.note_missing_reasons(notice)
        if not notice.lacks_reasons:
            alerts.explained(notice, given)
    return given


@exclusive()
def add_comment(user: User, notice: Notice, text: str) -> Comment:
    require_role(user, *DESK, to="comment on a notice")
    notice.reload()
    text = clean_text(text, field="text", if_empty="Write a comment first.")
    workflow.record(user, NoticeAction.COMMENT, notice, after={"comment": text})
    return Comment.objects.create(notice=notice, revision_number=notice.version, author=user, text=text)


def _review(user: User, notice: Notice, decision: str, comment: str) -> Review:
    assert notice.revision_id
    return Review.objects.create(revision_id=notice.revision_id, reviewer=user, decision=decision, comment=comment)
