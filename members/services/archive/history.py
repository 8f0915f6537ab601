"""How a contract or a basket has stood from day to day, as released notices tell it."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Generic

from adjustments.models import Event
from members.models import ArchivedBasket, ArchivedEvent, ArchivedSeries
from members.services.archive import standing
from members.services.archive.standing import Told
from notices.models import Notice

Kind = Notice.Kind


class Notices:
    """What every released notice says of some events, read in two queries."""

    def __init__(self, event_ids: Collection[int]) -> None:
        told = ArchivedEvent.objects.filter(event_id__in=event_ids).select_related("notice", "share")
        self.by_key = {event.pk: event for event in told}
        self.sequences = dict(Event.objects.filter(pk__in=event_ids).values_list("pk", "sequence"))
        self.by_event: dict[int, list[ArchivedEvent]] = defaultdict(list)
        for event in self.by_key.values():
            if event.notice.kind != Kind.NEW_ISINS and (event.method or event.is_withdrawn):
                self.by_event[event.event_id].append(event)


@dataclass(frozen=True)
class Turn(Generic[Told]):
    """The adjustments that stand after one notice, in the order in which they apply."""

    event: ArchivedEvent
    steps: tuple[Told, ...]
    counts_from: date  # a correction or withdrawal leaves the days before it as they were
    is_change: bool

    @property
    def day(self) -> date:
        return max(self.counts_from, self.event.first_day)


class History(Generic[Told]):
    def __init__(self, told: Sequence[Told], notices: Notices) -> None:
        self.told: Sequence[Told] = told
        self.turns: list[Turn[Told]] = list(_turns(told, notices))

    def on(self, day: date) -> tuple[Told, ...]:
        turn = self._last(day)
        return tuple(step for step in turn.steps if step.event.first_day <= day) if turn else ()

    def after(self, day: date) -> list[ArchivedEvent]:
        """The notices that change it later. One that was replaced before it took effect never does."""
        last = {(turn.event.event_id, turn.day): turn for turn in self.turns if turn.day > day}
        return [
            turn.event
            for turn in last.values()
            if effects(self.on(turn.day)) != effects(self.on(turn.day - timedelta(days=1)))
        ]

    def awaited(self, day: date) -> list[ArchivedEvent]:
        """Events whose adjustment an earlier event's notice has taken back, and that are still to be corrected."""
        latest = {turn.event.event_id: turn.event for turn in self.turns if turn.counts_from <= day}
        made = [each for each in self.told if each.event is latest.get(each.event.event_id) and each.is_adjusted]
        stands = self.on(day)
        return [
            each.event
            for each in made
            if each.event.first_day <= day and not each.event.is_withdrawn and each not in stands
        ]

    def _last(self, day: date) -> Turn[Told] | None:
        return next((turn for turn in reversed(self.turns) if turn.counts_from <= day), None)


def in_published_order(event: ArchivedEvent) -> tuple[int, int]:
    return event.notice.publication_id, event.pk


def effects(steps: Sequence[ArchivedSeries | ArchivedBasket]) -> tuple[Hashable, ...]:
    """Equal where a correction states again what the corrected notice stated."""
    return tuple(
        (step.event.event_id, step.deliverable)
        if isinstance(step, ArchivedBasket)
        else (step.event.event_id, step.event.factor, step.row.expiry, *step.row.new_terms)
        for step in steps
    )


def _turns(told: Sequence[Told], notices: Notices) -> Iterator[Turn[Told]]:
    rows = {each.event.pk: each for each in told}
    events = [event for key in {each.event.event_id for each in told} for event in notices.by_event[key]]
    so_far, latest, counts_from, before = [], {}, date.min, effects(())
    for event in sorted(events, key=in_published_order):
        latest[event.event_id] = event.pk
        if row := rows.get(event.pk):
            so_far.append(row)
        if event.notice.kind in (Kind.CORRECTION, Kind.WITHDRAWAL) or (row and row.is_moved):
            counts_from = max(counts_from, event.notice.day)
        steps, _ = standing.in_order(so_far, notices.sequences, latest.values())
        after = effects(steps)
        yield Turn(event, tuple(steps), counts_from, is_change=after != before)
        before = after
