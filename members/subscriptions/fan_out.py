"""From a released notice to a delivery row for everyone who is to be told."""

from django.db.models import Min

from common.transactions import exclusive
from members.archive import catalogue
from members.models import ArchivedNotice, DeliveryCursor, Subscription, Webhook
from members.subscriptions import mailing
from members.subscriptions.shared import newest_file
from members.webhooks import sending


def position() -> int:
    """Every notice whose PDF has this id or a lower one has its deliveries."""
    return DeliveryCursor.objects.values_list("file_id", flat=True).first() or 0


def catch_up() -> None:
    _pass_the_unwanted()
    while notice := catalogue.notices().filter(pk__gt=position()).last():
        _fan_out(notice)


@exclusive()
def _fan_out(notice: ArchivedNotice) -> None:
    """The rows, their jobs and the cursor are one transaction, so a crash leaves all of them or none."""
    if position() < notice.pk:
        mailing.queue(notice)
        sending.queue(notice)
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
