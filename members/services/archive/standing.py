"""Which of the things that notices have said of one contract, or one basket, still hold."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import TypeVar

from adjustments.models import Event
from members.models import ArchivedBasket, ArchivedSeries
from notices.models import Notice

Told = TypeVar("Told", ArchivedSeries, ArchivedBasket)


def in_order(
    told: Sequence[Told], sequences: Mapping[int, int] | None = None, latest: Collection[int] | None = None
) -> tuple[list[Told], list[Told]]:
    """The adjustments that stand and those that were undone, each in the order of their events.

    For an earlier moment, `latest` has the keys of the ArchivedEvents that were then the newest on their events.
    """
    if sequences is None:
        events = Event.objects.filter(pk__in={each.event.event_id for each in told})
        sequences = dict(events.values_list("pk", "sequence"))
    if latest is None:
        latest = {each.event.pk for each in told if each.event.is_latest}

    def place(each: Told) -> tuple[date, int, int]:
        return each.event.place(sequences)

    def is_taken_back(each: Told) -> bool:
        """By a newer notice on an earlier event. It is made again by a correction of its own."""
        number = each.event.notice.publication_id
        return any(
            other.is_moved and other.event.notice.publication_id > number and place(other) < place(each)
            for other in told
        )

    results = [each for each in told if each.event.notice.kind != Notice.Kind.WITHDRAWAL]
    results.sort(key=lambda each: (place(each), each.event.notice.publication_id))
    standing = [each for each in results if each.event.pk in latest and each.is_adjusted and not is_taken_back(each)]
    return standing, [each for each in results if each not in standing]
