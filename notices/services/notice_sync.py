"""Keeping an event's unpublished notices in step with it: which of them there should be, and what they say."""

from accounts.models import User
from adjustments.models import Event
from adjustments.services import calculations, isins, register_updates
from common.refusal import Refusal
from common.transactions import exclusive
from notices import checks, published
from notices.models import Notice
from notices.services import alerts, drafting, workflow

Stage, State = Notice.Stage, Notice.State


def open_notice(event: Event, stage: str) -> Notice | None:
    return Notice.objects.unpublished().filter(events=event, stage=stage).first()


@exclusive()
def sync(actor: User | None, event: Event) -> None:
    """Safe to repeat: with nothing changed it does nothing."""
    event.refresh_from_db()
    if event.is_called_off and event.state != Event.State.WITHDRAWN and not published.publications_of(event).exists():
        register_updates.withdraw(event)
    _close_if_already_said(event)

    wanted = _stages_wanted(event)
    for notice in Notice.objects.unpublished().filter(events=event):
        if notice.stage not in wanted or _is_outlived(notice, event):
            _drop(actor, notice, event)
    for stage, is_needed in wanted.items():
        existing = open_notice(event, stage)
        if existing or is_needed:
            _bring_up_to_date(actor, event, stage, existing)


def is_gross_return_only(event: Event) -> bool:
    calculation = calculations.current(event)
    if calculation is None or event.state != Event.State.OPEN:
        return False
    return calculation.method == "none" and calculations.adjusts(calculation)


def _stages_wanted(event: Event) -> dict[str, bool]:
    """The stages at which the event may have an unpublished notice, and whether it must."""
    if event.state == Event.State.WITHDRAWN:
        return {}
    if event.is_called_off:
        return {Stage.WITHDRAWAL: True}
    if event.state == Event.State.ADJUSTED:
        return {Stage.ISINS: True} if isins.pending(event).exists() else {}
    result: dict[str, bool] = {Stage.RESULT: event.calculation_id is not None}
    calculation = calculations.current(event)
    if event.state == Event.State.CORRECTING or (calculation and not calculations.adjusts(calculation)):
        return result
    return {Stage.ANNOUNCEMENT: False, **result}


def _is_outlived(notice: Notice, event: Event) -> bool:
    if notice.events.count() > 1:
        # A share whose calculation is void, or moves its options too, must not hold up the others in its notice.
        return not is_gross_return_only(event)
    # The run has moved to another day. The void result is kept for that day only if it holds someone's work.
    return drafting.waits_for_calculation(notice) and not event.is_due and not notice.contributors.exists()


def _close_if_already_said(event: Event) -> None:
    """Members who were told that there is no adjustment need not be told again when the run agrees."""
    calculation = calculations.current(event)
    if (
        calculation is None
        or event.state != Event.State.OPEN
        or event.is_called_off
        or calculations.adjusts(calculation)
    ):
        return
    said = published.publications_of(event).last()
    if said and said.kind == Notice.Kind.NO_ADJUSTMENT and published.is_as_announced(event):
        register_updates.apply(event, calculation, said.number)


def _drop(actor: User | None, notice: Notice, event: Event) -> None:
    if notice.events.count() == 1:
        workflow.move(actor, notice, "discarded", cause="The event no longer calls for it.")
    else:
        workflow.record(actor, "took a share out of the notice", notice, after={"share": str(event.underlying)})
        notice.events.remove(event)
        _bring_up_to_date(actor, notice.event, notice.stage, notice)


def _bring_up_to_date(actor: User | None, event: Event, stage: str, notice: Notice | None) -> None:
    if notice is None:
        notice, is_news = drafting.start(actor, event, stage), True
    else:
        was_in_review, calculated = notice.state == State.IN_REVIEW, _calculations(notice)
        try:
            is_news = drafting.redraft(actor, notice) and (was_in_review or _calculations(notice) != calculated)
        except Refusal:
            # The terms no longer hold, as when the ex-date has been declared closed. The notice's page says why.
            drafting.end_review(actor, notice)
            return
    if is_news and stage == Stage.RESULT:
        _put_before_approvers(notice)


def _calculations(notice: Notice) -> set[int | None]:
    basis = notice.revisions.values_list("basis", flat=True).get(number=notice.version)
    return {event["calculation"] for event in basis["events"].values()}


def _put_before_approvers(notice: Notice) -> None:
    blocking = [finding for finding in checks.findings(notice) if finding.blocks]
    if blocking:
        alerts.blocked(notice, [finding.refusal for finding in blocking])
    if not any(finding.is_error for finding in blocking):
        notice.lacks_reasons = bool(blocking)
        workflow.move(None, notice, "submitted")
        alerts.waiting(notice)
