"""Bans on trading and exercise. Members see them, so they follow what has been published and nothing else."""

from django.db.models import Q, QuerySet

from accounts import audit
from adjustments import core
from adjustments.actions import EventAction
from adjustments.models import Event, Suspension
from adjustments.services import inputs, schedule
from adjustments.services.workings import Working
from common import clock

FIELDS = ("start", "end", "is_conditional", "notice_number")


def current_and_coming() -> QuerySet[Suspension]:
    live = Suspension.objects.filter(Q(end=None) | Q(end__gte=clock.today()))
    return live.select_related("event__underlying").order_by("start")


def announce(event: Event, notice_number: str, working: Working | None = None) -> None:
    """Make the suspension what this notice, just published, says."""
    request = working.request if working else inputs.terms_request(event)
    alternatives = [working.result.alternative] if working else core.alternatives(request)
    bans = [alternative.suspension for alternative in alternatives]
    if event.ex_date is None or not any(bans):
        _remove(event)
        return
    end = schedule.recalculation_day(event, request) if all(bans) else None
    _store(event, start=event.ex_date, end=end, is_conditional=not all(bans), notice_number=notice_number)


def confirm(event: Event) -> None:
    """On the eve, the number of valuations settles a ban that the notice made depend on it."""
    suspension = Suspension.objects.filter(event=event, is_conditional=True).first()
    if suspension and suspension.start == event.ex_date:
        request = inputs.outline(event)
        if (alternative := core.chosen(request)) and alternative.suspension:
            _store(event, end=schedule.recalculation_day(event, request), is_conditional=False)


def lift(event: Event, notice_number: str) -> None:
    """The event is withdrawn: a ban that has begun ends today, and one still to come never starts."""
    suspension, today = Suspension.objects.filter(event=event).first(), clock.today()
    if suspension and suspension.start <= today and not suspension.is_conditional:
        _store(event, end=min(suspension.end or today, today), notice_number=notice_number)
    else:
        _remove(event)


def _store(event: Event, **values: object) -> None:
    before = Suspension.objects.filter(event=event).values(*FIELDS).first()
    suspension, _ = Suspension.objects.update_or_create(event=event, defaults=values)
    after = audit.values_of(suspension, *FIELDS)
    audit.record(None, EventAction.SUSPENDED, suspension, before=before, after=after, event_id=event.pk)


def _remove(event: Event) -> None:
    if suspension := Suspension.objects.filter(event=event).first():
        before = audit.values_of(suspension, *FIELDS)
        audit.record(None, "removed the suspension", suspension, before=before, event_id=event.pk)
        suspension.delete()
