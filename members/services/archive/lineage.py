"""What became of a series, as released notices tell it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from math import prod

import msgspec
from django.db.models import Q, QuerySet

from members.models import ArchivedBasket, ArchivedEvent, ArchivedSeries
from members.services.archive import baskets, indexing
from notices.document import SeriesRow
from notices.models import Notice

MOST_LINES = 20


@dataclass(frozen=True)
class Step:
    """One adjustment of a series. `row.new_isin` is filled in once a notice has given it."""

    event: ArchivedEvent
    row: SeriesRow


@dataclass(frozen=True)
class Line:
    """One series through the adjustments that stand, oldest first, and those that were corrected or withdrawn."""

    steps: list[Step]
    undone: list[Step]
    basket_changes: list[ArchivedBasket]  # since the last step, by events in the basket's shares

    @property
    def now(self) -> SeriesRow:
        """Its `new_` fields are the series today."""
        if self.basket_changes:
            return msgspec.structs.replace(self.steps[-1].row, deliverable=self.basket_changes[-1].deliverable)
        if self.steps:
            return self.steps[-1].row
        row = self.undone[0].row
        return SeriesRow(
            type=row.type,
            expiry=row.expiry,
            new_name=row.old_name,
            new_isin=row.old_isin,
            new_price=row.old_price,
            new_size=row.old_size,
        )

    @property
    def expiry(self) -> date | None:
        return date.fromisoformat(self.now.expiry) if self.now.expiry else None

    @property
    def contracts(self) -> int:
        """How many contracts one of the first series has become."""
        return prod(int(step.row.contracts_multiplier) for step in self.steps)


def code_of(typed: str) -> str:
    return "".join(typed.upper().split()).replace(",", ".")


def trace(typed: str) -> list[Line]:
    """Every series that has had this name or ISIN, newest first. Names come round again, so there may be several."""
    indexing.catch_up()
    if not (code := code_of(typed)):
        return []
    named = _rows().filter(Q(old_name=code) | Q(old_isin=code) | Q(new_name=code) | Q(new_isin=code))
    lines: list[Line] = []
    seen: set[int] = set()
    for series in named.order_by("-event__notice__publication_id")[: 10 * MOST_LINES]:
        for start in _results_behind(series):
            if start.pk not in seen and len(lines) < MOST_LINES:
                relatives = _relatives(start)
                seen.update(each.pk for each in relatives)
                lines.append(_line(relatives))
    return lines


def with_isins(event: ArchivedEvent, rows: Sequence[SeriesRow]) -> list[SeriesRow]:
    """Rows of this result, with the ISINs that have been published since."""
    isins = _new_isins(event, [rows[0].old_name.upper()] if len(rows) == 1 else None)
    return [msgspec.structs.replace(row, new_isin=isins.get(row.old_name.upper(), "")) for row in rows]


def _new_isins(event: ArchivedEvent, old_names: Collection[str] | None) -> dict[str, str]:
    """The ISINs that later notices gave the series of this result, by old name in capitals.

    A correction keeps the ISIN of a series that it leaves as it was, and of no other.
    """
    standing: dict[str, tuple[str, ...]] = {}
    isins: dict[str, str] = {}
    story = ArchivedEvent.objects.filter(event_id=event.event_id).select_related("notice")
    for told in story.order_by("notice__publication_id"):
        rows = told.series.all() if old_names is None else told.series.filter(old_name__in=old_names)
        if told.notice.kind == Notice.Kind.NEW_ISINS:
            isins.update(rows.values_list("old_name", "new_isin"))
        elif told.notice.publication_id > event.notice.publication_id:
            break
        else:
            before, standing = standing, {series.old_name: _contract(series.row) for series in rows}
            isins = {name: isin for name, isin in isins.items() if before.get(name) == standing.get(name)}
    return isins


def _contract(row: SeriesRow) -> tuple[str, ...]:
    return row.new_name, row.new_price, row.new_size, row.contracts_multiplier


def _rows() -> QuerySet[ArchivedSeries]:
    return ArchivedSeries.objects.select_related("event__notice__successor")


def _results() -> QuerySet[ArchivedSeries]:
    return _rows().exclude(event__notice__kind=Notice.Kind.NEW_ISINS)


def _results_behind(series: ArchivedSeries) -> Iterable[ArchivedSeries]:
    """A list of ISINs has names alone. The figures are in the results on the same event."""
    if series.event.notice.kind != Notice.Kind.NEW_ISINS:
        return [series]
    return _results().filter(event__event_id=series.event.event_id, old_name=series.old_name)


def _relatives(start: ArchivedSeries) -> list[ArchivedSeries]:
    found, waiting = {start.pk: start}, [start]
    while waiting:
        series = waiting.pop()
        near = Q(old_name__in=[series.old_name, series.new_name]) | Q(new_name=series.old_name)
        for other in _results().filter(near).exclude(pk__in=found):
            if _is_retold(series, other) or _follows(series, other) or _follows(other, series):
                found[other.pk] = other
                waiting.append(other)
    return sorted(found.values(), key=_order)


def _is_retold(series: ArchivedSeries, other: ArchivedSeries) -> bool:
    """The same contract before an adjustment: in its correction, or in the next one after it was left or put back."""
    if series.old_name != other.old_name or not _is_same_expiry(series, other):
        return False
    if series.event.event_id == other.event.event_id:
        return True
    earlier = min(series, other, key=_order)
    return not _stands(earlier) and series.row.old_size == other.row.old_size


def _follows(series: ArchivedSeries, earlier: ArchivedSeries) -> bool:
    is_same_contract = series.old_name == earlier.new_name and series.row.old_size == earlier.row.new_size
    return is_same_contract and _is_same_expiry(series, earlier) and _order(earlier)[0] <= _order(series)[0]


def _is_same_expiry(series: ArchivedSeries, other: ArchivedSeries) -> bool:
    """A name has one digit for the year, so it is given again ten years on."""
    if series.row.expiry and other.row.expiry:
        return series.row.expiry == other.row.expiry
    return abs(series.event.notice.day.year - other.event.notice.day.year) <= 5


def _order(series: ArchivedSeries) -> tuple[date, int]:
    """By ex-date first, since a correction may be published after the next adjustment."""
    event = series.event
    return event.ex_date or event.notice.day, event.notice.publication_id


def _stands(series: ArchivedSeries) -> bool:
    return series.event.is_latest and series.row.changed


def _line(relatives: list[ArchivedSeries]) -> Line:
    def step(series: ArchivedSeries) -> Step:
        return Step(series.event, with_isins(series.event, [series.row])[0])

    standing = [each for each in relatives if _stands(each)]
    # Two adjustments with one ex-date: the names tell which came first.
    standing.sort(key=lambda series: (_order(series)[0], _depth(series, standing)))
    steps, undone = list(map(step, standing)), [step(each) for each in relatives if not _stands(each)]
    basket = baskets.made_for(steps[-1].event, steps[-1].row) if steps else None
    return Line(steps, undone, baskets.changes_to(basket) if basket else [])


def _depth(series: ArchivedSeries, among: list[ArchivedSeries]) -> int:
    others = [each for each in among if each is not series]
    return max((1 + _depth(each, others) for each in others if each.new_name == series.old_name), default=0)
