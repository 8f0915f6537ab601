"""Reading the register: what an event starts from, and what has been built on it."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import TypeVar
from uuid import UUID

from django.db.models import Q, QuerySet

from adjustments.models import Adjustment, Composition, Event, Series, Ticker, Underlying
from adjustments.models.register import RegisterRow
from common.memo import memoize

Row = TypeVar("Row", bound=RegisterRow)
Key = TypeVar("Key")

_AS_LISTED = (date.min, 0, 0)


def in_batches(keys: list[Key]) -> Iterator[list[Key]]:
    """Few enough at a time for SQLite's limit on the variables in a query."""
    return (keys[start : start + 900] for start in range(0, len(keys), 900))


def standing_adjustment(event: Event) -> Adjustment | None:
    return event.adjustments.filter(reversed_by_notice="").first()


def rows_before(event: Event, rows: QuerySet[Row]) -> dict[UUID, Row]:
    """For each lineage among these rows, the one that the adjustments before this event have left."""
    standing = list(rows.filter(is_replaced=False))
    makers = Adjustment.objects.filter(pk__in={row.adjustment_id for row in standing}).values_list(
        "pk", "event__ex_date", "event__sequence", "event_id"
    )
    orders = {pk: (ex_date or date.max, sequence, event_id) for pk, ex_date, sequence, event_id in makers}

    def order(row: Row) -> tuple[date, int, int]:
        return orders[row.adjustment_id] if row.adjustment_id else _AS_LISTED

    place = event.order
    return {row.lineage: row for row in sorted(standing, key=order) if order(row) < place}


def series_before(event: Event, *, of_type: str = "") -> list[Series]:
    """The series that the event adjusts, as the earlier adjustments left them, in the order of the annex."""
    day = event.ex_date or event.press_release_date
    own = Series.objects.filter(underlying=event.underlying_id, is_replaced=False).trading_on(day)
    if event.ex_date:
        own = own.exclude(listed_on__gte=event.ex_date)
    if of_type:
        own = own.filter(type=of_type)
    rows = rows_before(event, Series.objects.filter(lineage__in=own.values("lineage"))).values()
    # Series that a merger brings in on the ex-date itself were not written on this share the day before.
    makers = Adjustment.objects.filter(pk__in={row.adjustment_id for row in rows}, event__ex_date=day)
    arrivals = set(makers.exclude(event__underlying=event.underlying_id).values_list("pk", flat=True))
    ours = [row for row in rows if row.underlying_id == event.underlying_id and row.adjustment_id not in arrivals]
    return sorted(ours, key=lambda row: (row.ticker, row.expiry or date.max, row.type, row.price, row.name))


def baskets_before(event: Event) -> list[Composition]:
    """The baskets that hold the event's share and still have series, as the earlier adjustments left them."""
    day = event.ex_date or event.press_release_date
    live = Series.objects.filter(underlying__is_basket=True, is_replaced=False).trading_on(day)
    rows = Composition.objects.filter(basket__in=live.values("underlying")).select_related("basket")
    tickers = set(event.underlying.ticker_codes)
    return sorted(
        (row for row in rows_before(event, rows).values() if tickers & set(row.shares)), key=lambda row: row.basket_id
    )


def linked_underlyings(underlying: Underlying) -> set[int]:
    """The share and those in a basket with it. Their events change the same rows, so they take turns."""
    return set(memoize(("linked", underlying.pk), lambda: _linked(underlying), Composition, Ticker))


def _linked(underlying: Underlying) -> set[int]:
    holdings = Composition.objects.filter(is_replaced=False, shares__has_any_keys=underlying.ticker_codes)
    tickers = {ticker for shares in holdings.values_list("shares", flat=True) for ticker in shares}
    return {underlying.pk, *Ticker.objects.filter(code__in=tickers).values_list("underlying", flat=True)}


def built_on(event: Event) -> list[Event]:
    """The later events whose published adjustments started, directly or not, from what this one made."""
    later = Q(pk__in=[])
    for model in (Series, Composition):
        lineages = model.objects.filter(adjustment__event=event).values("lineage")
        rows = model.objects.filter(lineage__in=lineages, is_replaced=False)
        later |= Q(pk__in=rows.values("adjustment__event"))
    return [other for other in Event.objects.filter(later).select_related("underlying") if other.order > event.order]


def names_in_use(underlyings: Iterable[int], day: date, *, apart_from: Iterable[Series]) -> frozenset[str]:
    """The names that other series of these underlyings bear that day."""
    lineages = {row.lineage for row in apart_from}
    rows = Series.objects.filter(underlying__in=underlyings).standing_on(day).trading_on(day)
    return frozenset(name for name, lineage in rows.values_list("name", "lineage") if lineage not in lineages)


def old_names_listed_again(event: Event, day: date) -> set[str]:
    """The names that the event's series had before it, and that other series have been listed under since."""
    made = Series.objects.filter(adjustment__event=event, is_replaced=False).newest().trading_on(day)
    others = Series.objects.filter(underlying=event.underlying_id).newest().trading_on(day)
    return set(
        others.filter(name__in=made.values("predecessor__name")).exclude(pk__in=made).values_list("name", flat=True)
    )


def history(lineage: UUID) -> QuerySet[Series]:
    """All that one contract has been, oldest first."""
    return Series.objects.filter(lineage=lineage).select_related("underlying").order_by("pk")


def is_called(text: str) -> Q:
    return Q(name__icontains=text) | Q(isin__istartswith=text)


def called(text: str) -> QuerySet[Series]:
    """The rows, of any day, with this in their name or at the start of their ISIN."""
    return Series.objects.filter(is_called(text))
