"""The states of a notice, and the only ways between them."""

from enum import StrEnum
from typing import Any, NamedTuple

from django.utils import timezone

from accounts import audit
from accounts.models import User
from common.refusal import refuse_if
from notices.models import Notice

State = Notice.State


class NoticeAction(StrEnum):
    """As the audit entries hold it. The values are stored codes: never change one."""

    DRAFT = "drafted the notice"
    SUBMIT = "submitted the notice"
    RECALL = "took the notice out of review"
    SEND_BACK = "sent the notice back for changes"
    DISCARD = "discarded the notice"
    APPROVE = "approved the notice"
    SUPERSEDE = "superseded the notice"
    WITHDRAW = "withdrew the notice"
    RELEASE = "released the PDF"
    COMMENT = "commented"


class Transition(NamedTuple):
    starts: tuple[State, ...]
    end: State
    participle: str  # ends a refusal: "so it cannot be approved"


TRANSITIONS = {
    NoticeAction.SUBMIT: Transition((State.DRAFT, State.CHANGES_REQUESTED), State.IN_REVIEW, "submitted"),
    NoticeAction.RECALL: Transition((State.IN_REVIEW,), State.DRAFT, "taken out of review"),
    NoticeAction.SEND_BACK: Transition((State.IN_REVIEW,), State.CHANGES_REQUESTED, "sent back for changes"),
    NoticeAction.DISCARD: Transition(Notice.OPEN_STATES, State.DISCARDED, "discarded"),
    NoticeAction.APPROVE: Transition((State.IN_REVIEW,), State.PUBLISHED, "approved"),
    NoticeAction.SUPERSEDE: Transition((State.PUBLISHED,), State.SUPERSEDED, "superseded"),
    NoticeAction.WITHDRAW: Transition((State.PUBLISHED, State.SUPERSEDED), State.WITHDRAWN, "withdrawn"),
}
_AS_IT_IS = {
    State.DRAFT: "is a draft",
    State.IN_REVIEW: "is in review",
    State.CHANGES_REQUESTED: "has been sent back for changes",
    State.DISCARDED: "has been discarded",
    State.PUBLISHED: "has been published",
    State.SUPERSEDED: "has been published and superseded",
    State.WITHDRAWN: "has been published and withdrawn",
}


def why_not(notice: Notice, action: NoticeAction) -> list[str]:
    transition = TRANSITIONS[action]
    return [] if notice.state in transition.starts else wrong_state(notice, transition.participle)


def wrong_state(notice: Notice, verb: str) -> list[str]:
    return [f"The notice {_AS_IT_IS[State(notice.state)]}, so it cannot be {verb}."]


def move(actor: User | None, notice: Notice, action: NoticeAction, **details: Any) -> None:
    refuse_if(why_not(notice, action))
    before = {"state": notice.state}
    notice.state, notice.changed_at = TRANSITIONS[action].end, timezone.now()
    notice.lacks_reasons &= notice.state == State.IN_REVIEW
    notice.save()
    record(actor, action, notice, before=before, after={"state": notice.state, **details})


def record(
    actor: User | None, action: str, notice: Notice, *, before: dict[str, Any] | None = None, after: dict[str, Any]
) -> None:
    """An audit entry in the history of each event that the notice covers, or one alone where it covers none."""
    after = {"revision": notice.version, **after}
    event_ids: list[int | None] = [event.pk for event in notice.events_in_order()]
    for event_id in event_ids or [None]:
        audit.record(actor, action, notice, before=before, after=after, event_id=event_id)
