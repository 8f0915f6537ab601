"""Drafting an update when the records make a published announcement untrue, whatever has changed them."""

from accounts.models import AuditEntry, User
from adjustments.models import Event
from adjustments.services import rulebook
from common.refusal import Refusal
from common.text import day_in_words
from notices import announcements, published
from notices.models import Notice, Publication
from notices.services import alerts, drafting, workflow
from notices.services.workflow import NoticeAction


def draft_or_drop(actor: User | None, event: Event, update: Notice | None, *, anew: bool = False) -> None:
    """`update` is the event's unpublished announcement. Unless `anew`, one that the desk discarded is not redone."""
    said = published.last_publication(event) if event.state == Event.State.OPEN and not event.is_called_off else None
    if said is None:
        return
    try:
        untrue = announcements.untrue_in(said, event)
    except Refusal as refusal:
        alerts.needs_new_date(event, said, refusal.message)
        return
    if event.basket_date and event.basket_date in rulebook.closed_days(event.underlying.market):
        closed = day_in_words(event.basket_date)
        alerts.needs_new_date(event, said, f"The market is closed on the basket's date, {closed}.")
    if update is None:
        if untrue and (anew or not _was_discarded(event, said)):
            update = drafting.start(actor, event, Notice.Stage.ANNOUNCEMENT)
            if actor is None:
                alerts.update_drafted(update, said, untrue)
    # One that the desk began with nothing changed is true as it stands, and stays.
    elif not untrue and not update.paragraph and announcements.untrue_in(update.current, event):
        workflow.move(actor, update, NoticeAction.DISCARD, cause="What was announced is true again.")


def _was_discarded(event: Event, said: Publication) -> bool:
    """Whether a product manager chose not to send an update that would say what one would say now."""
    later = event.notices.filter(stage=Notice.Stage.ANNOUNCEMENT, pk__gt=said.notice_id)
    last = later.filter(state=Notice.State.DISCARDED).select_related("revision").last()
    if last is None or announcements.untrue_in(last.current, event):
        return False
    entries = AuditEntry.objects.filter(event_id=event.pk, action=NoticeAction.DISCARD, subject_id=str(last.pk))
    # Where Exdate discards a notice, it gives a cause.
    return any("cause" not in after for after in entries.values_list("after", flat=True))
