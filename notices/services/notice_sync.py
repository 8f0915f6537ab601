"""Keeping an event's unpublished notices in step with it: which of them there should be, and what they say."""

from accounts.models import User
from adjustments.core.outcomes import NoAdjustment
from adjustments.models import Event
from adjustments.services import calculations, isins, register_updates, workings
from common.refusal import Refusal
from common.transactions import exclusive
from notices import checks, published
from notices.models import Notice
from notices.services import alerts, drafting, updates, workflow
from notices.services.workflow import NoticeAction

Stage, State = Notice.Stage, Notice.State


def open_notice(event: Event, stage: str) -> Notice | None:
    return Notice.objects.unpublished().filter(events=event, stage=stage).first()


@exclusive(savepoint=False)
def sync(actor: User | None, event: Event) -> None:
    """Give it the event as it is stored now. Safe to repeat: with nothing changed it does nothing."""
    if event.is_called_off and event.state != Event.State.WITHDRAWN and not published.publications_of(event):
        register_updates.withdraw(event)
    _close_if_already_said(event)
    wanted, kept = _stages_wanted(event), {}
    for notice in Notice.objects.unpublished().filter(events=event).select_related("revision"):
        if notice.stage not in wanted or _is_outlived(notice, event):
            _drop(actor, notice, event)
        else:
            kept[notice.stage] = notice
    if Stage.ANNOUNCEMENT in wanted:
        updates.draft_or_drop(actor, event, kept.get(Stage.ANNOUNCEMENT))
    for stage, is_needed in wanted.items():
        if stage in kept:
            _bring_up_to_date(actor, kept[stage])
        elif is_needed:
            _put_before_approvers(drafting.start(actor, event, stage))


def note_missing_reasons(notice: Notice) -> None:
    """For a notice in review. A warning can arise there with no change to it, as when the market opens."""
    notice.lacks_reasons = any(each.blocks and not each.is_error for each in checks.findings(notice))
    notice.save(update_fields=["lacks_reasons"])


def is_gross_return_only(event: Event) -> bool:
    result = calculations.result_of(event) if event.state == Event.State.OPEN else None
    return result is not None and isinstance(result.outcome, NoAdjustment) and result.adjusts


def _stages_wanted(event: Event) -> dict[str, bool]:
    """The stages at which the event may have an unpublished notice, and whether it must."""
    if event.state == Event.State.WITHDRAWN:
        return {}
    if event.is_called_off:
        return {Stage.WITHDRAWAL: True}
    if event.state == Event.State.ADJUSTED:
        return {Stage.ISINS: True} if isins.pending(event).exists() else {}
    result = calculations.result_of(event)
    if event.state == Event.State.CORRECTING or (result and not result.adjusts):
        return {Stage.RESULT: result is not None}
    return {Stage.ANNOUNCEMENT: False, Stage.RESULT: result is not None}


def _is_outlived(notice: Notice, event: Event) -> bool:
    if len(notice.events_in_order()) > 1:
        # A share whose calculation is void, or moves its options too, must not hold up the others in its notice.
        return not is_gross_return_only(event)
    # The run has moved to another day. The void result is kept for that day only if it holds someone's work.
    return drafting.waits_for_calculation(notice) and not event.is_due and not notice.contributors.exists()


def _close_if_already_said(event: Event) -> None:
    """Members who were told that there is no adjustment need not be told again when the run agrees."""
    calculation = calculations.current(event) if event.state == Event.State.OPEN and not event.is_called_off else None
    if calculation is None or workings.working_of(calculation).result.adjusts:
        return
    said = published.last_publication(event)
    if said and said.kind == Notice.Kind.NO_ADJUSTMENT and published.is_as_announced(event):
        register_updates.apply(event, calculation, said.number)


def _drop(actor: User | None, notice: Notice, event: Event) -> None:
    if len(notice.events_in_order()) == 1:
        workflow.move(actor, notice, NoticeAction.DISCARD, cause="The event no longer calls for it.")
    else:
        workflow.record(actor, "took a share out of the notice", notice, after={"share": str(event.underlying)})
        notice.events.remove(event)
        _bring_up_to_date(actor, notice)


def _bring_up_to_date(actor: User | None, notice: Notice) -> None:
    if not notice.is_open:
        return
    was_in_review, calculated = notice.state == State.IN_REVIEW, notice.current.calculation_ids
    try:
        is_redrafted = drafting.redraft(actor, notice)
    except Refusal:
        # The terms no longer hold, as when the ex-date has been declared closed. The notice's page says why.
        drafting.end_review(actor, notice)
        return
    if is_redrafted and (was_in_review or notice.current.calculation_ids != calculated):
        _put_before_approvers(notice)
    elif notice.state == State.IN_REVIEW:
        note_missing_reasons(notice)


def _put_before_approvers(notice: Notice) -> None:
    if notice.stage != Stage.RESULT:
        return
    blocking = [finding for finding in checks.findings(notice) if finding.blocks]
    if blocking:
        alerts.blocked(notice, [finding.refusal for finding in blocking])
    if not any(finding.is_error for finding in blocking):
        notice.lacks_reasons = bool(blocking)
        workflow.move(None, notice, NoticeAction.SUBMIT)
        alerts.waiting(notice)
