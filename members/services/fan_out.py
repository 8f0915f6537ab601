"""From a released notice to a delivery row for everyone who is to be told."""

from django.db.models import Min

from common.transactions import exclusive
from jobs.services import enqueue
from members.models import ArchivedNotice, DeliveryCursor, Subscription, Webhook
from members.services import mailing, webhook_sending
from members.services.archive import catalogue
from members.services.recipients import newest_file

DISPATCH = "members.dispatch"


def position() -> int:
    """Every notice whose PDF has this id or a lower one has its deliveries."""
    return DeliveryCursor.objects.values_list("file_id", flat=True).first() or 0


def catch_up() -> None:
    _pass_the_unwanted()
    while notice := catalogue.notices().filter(pk__gt=position()).last():
        _fan_out(notice)


def dispatch(publication_id: int) -> None:
    """A job for each e-mail and message. Outside the desk's lock, so that many subscribers cannot delay an approval."""
    webhook_sending.dispatch(publication_id)
    mailing.dispatch(publication_id)


@exclusive()
def _fan_out(notice: ArchivedNotice) -> None:
    """The rows, the job that sends them off and the cursor are one transaction, so a crash leaves all or none."""
    if position() < notice.pk:
        mailing.write_deliveries(notice)
        webhook_sending.write_deliveries(notice)
        enqueue(DISPATCH, notice.pk, {"publication_id": notice.publication_id}, label=f"Sending {notice} to members")
        _move_to(notice.pk)


@exclusive()
def _pass_the_unwanted() -> None:
    """Notices from before the first subscriber, such as an archive that was moved here, take no time."""
    starts = [model.objects.aggregate(start=Min("after_file"))["start"] for model in (Subscription, Webhook)]
    first = min((start for start in starts if start is not None), default=newest_file())
    if first > position():
        _move_to(first)


def _move_to(file_id: int) -> None:
    DeliveryCursor.objects.update_or_create(pk=1, defaults={"file_id": file_id})
