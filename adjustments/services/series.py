"""Listing series, and mending or ending them. Only a published notice adjusts one: see register_updates.py."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Max

from accounts import audit
from accounts.models import Role, User
from accounts.roles import lacks_role, require_role
from adjustments import core
from adjustments.core.names import read_name_among
from adjustments.core.outcomes import NoAdjustment
from adjustments.models import Adjustment, Event, Series, Underlying
from adjustments.services import calculations, invalidation, isins
from adjustments.services.register import in_batches
from common import clock
from common.refusal import Refusal, refuse_if
from common.text import day_in_words
from common.transactions import exclusive, require_version

FIELDS = ("name", "isin", "type", "expiry", "price", "contract_size", "listed_on")


@dataclass(frozen=True, kw_only=True)
class Listing:
    """A series as the desk gives it. An option's type and strike may be left to its name."""

    name: str
    contract_size: Decimal
    price: Decimal | None = None
    type: str = ""
    expiry: date | None = None
    isin: str = ""
    listed_on: date | None = None


def unsaved_series(underlying: Underlying, listing: Listing, tickers: Sequence[str] = ()) -> Series:
    """The row that this listing would make, checked by itself. Pass the underlying's `tickers` when there are many."""
    name = read_name_among(listing.name, tickers or underlying.ticker_codes, listing.type)
    type_, price = listing.type or name.option_type, name.price if listing.price is None else listing.price
    if not type_:
        raise Refusal(f"{name} has no strike. Say whether it is a future, a forward or gross return.", field="type")
    if name.option_type != (type_ if type_ in (Series.Type.CALL, Series.Type.PUT) else ""):
        told = name.option_type or "forward or future"
        raise Refusal(f"{name} is the name of a {told}, but the type is {type_.replace('_', ' ')}.", field="type")
    if price is None:
        raise Refusal(f"{name} has no strike, so enter its price.", field="price")
    if name.price not in (None, price):
        raise Refusal(f"{name} has the strike {name.strike}, but the price is {price:f}.", field="price")
    expiry = listing.expiry
    if expiry and (expiry.year % 10, expiry.month) != (int(name.year), name.month):
        raise Refusal(
            f"The year digit and month letter of {name} do not fit the expiry {day_in_words(expiry)}.", field="expiry"
        )
    values: dict[str, Any] = vars(listing) | {"type": type_, "price": price}
    core.Series(**{key: value for key, value in values.items() if key != "listed_on"})
    return Series(underlying=underlying, ticker=name.ticker, **values)


@exclusive()
def add_series(user: User, underlying: Underlying, listings: Sequence[Listing]) -> list[Series]:
    """List these series, all or none."""
    require_role(user, Role.PRODUCT_MANAGER, to="list series")
    tickers = underlying.ticker_codes
    rows = [unsaved_series(underlying, listing, tickers) for listing in listings]
    if not rows:
        return []
    _check_names_are_free(underlying, rows)
    isins.check_unused([row.isin for row in rows if row.isin], field="isin")
    # A series listed after an adjustment was published must not be drawn into that adjustment's correction.
    adjusted = Adjustment.objects.filter(event__underlying=underlying).exclude(event__state=Event.State.WITHDRAWN)
    published = adjusted.aggregate(day=Max("event__ex_date"))["day"]
    for row in rows:
        row.listed_on = row.valid_from = row.listed_on or published
    _check_none_was_passed_by(underlying, rows)
    Series.objects.bulk_create(rows, batch_size=500)
    audit.record(user, "listed series", underlying, after=_for_the_record(rows))
    invalidation.void_in([underlying.pk], by=user)
    return rows


def why_not_change_series(user: User, series: Series) -> list[str]:
    return lacks_role(user, Role.PRODUCT_MANAGER, to="change a series") or _in_a_notice([series])


def change_series(user: User, series: Series, listing: Listing, *, version: int) -> Series:
    """Mend a series that no notice has adjusted."""
    return change_many_series(user, [(series, listing, version)])[0]


@exclusive()
def change_many_series(user: User, changed: Sequence[tuple[Series, Listing, int]]) -> list[Series]:
    """Each series with its new listing and the version that it was read at. All or none."""
    rows = _open_for_change(user, [(series, version) for series, _, version in changed])
    by_share = defaultdict(list)
    for row, (_, listing, _) in zip(rows, changed, strict=True):
        by_share[row.underlying_id].append((row, listing))
    for underlying in Underlying.objects.prefetch_related("tickers").in_bulk(by_share).values():
        _change(user, underlying, by_share[underlying.pk])
    return rows


@exclusive()
def remove_series(user: User, series: Series, *, version: int) -> None:
    """Delete a series that was entered by mistake."""
    _open_for_change(user, [(series, version)])
    audit.record(user, "removed the series", series, before=audit.values_of(series, *FIELDS))
    series.delete()
    invalidation.void_in([series.underlying_id], by=user)


@exclusive()
def delist_series(user: User, series: Series, *, version: int, day: date | None) -> None:
    """End a series before its expiry: from `day` on it is left alone. No day takes a delisting back."""
    require_role(user, Role.PRODUCT_MANAGER, to="delist a series")
    series.refresh_from_db()
    require_version(series, version)
    if day == series.delisted_on:
        return
    rows = Series.objects.filter(lineage=series.lineage)
    adjusted = rows.aggregate(day=Max("adjustment__event__ex_date"))["day"]
    if day and adjusted and day <= adjusted:
        raise Refusal(
            f"{series} was adjusted with effect from {day_in_words(adjusted)}. Choose a later day.", field="day"
        )
    if series.delisted_on:
        since = [event for event in _published(series.underlying_id) if event.order[0] >= series.delisted_on]
        if event := next((event for event in since if _would_adjust(event, series, delisted_on=day)), None):
            raise Refusal(
                f"{series} was left out of {_described(event)}, as it was delisted. "
                "Start a correction of that event first.",
                field="day",
            )
    before = audit.values_of(series, "delisted_on")
    rows.update(delisted_on=day, version=version + 1)
    audit.record(user, "delisted the series", series, before=before, after={"delisted_on": day})
    invalidation.void_in(set(rows.values_list("underlying", flat=True)), by=user)


def _open_for_change(user: User, read: Sequence[tuple[Series, int]]) -> list[Series]:
    """Each series as it is now, if that is still the version that was read."""
    require_role(user, Role.PRODUCT_MANAGER, to="change a series")
    current = Series.objects.in_bulk([series.pk for series, _ in read])
    refuse_if(f"{series} has been removed." for series, _ in read if series.pk not in current)
    refuse_if(_in_a_notice(list(current.values())))
    for series, version in read:
        require_version(current[series.pk], version)
    return [current[series.pk] for series, _ in read]


def _in_a_notice(rows: list[Series]) -> list[str]:
    """Names the first of them that a notice has adjusted."""
    by_lineage = {row.lineage: row for row in rows}
    for some in in_batches(list(by_lineage)):
        if made := Series.objects.filter(lineage__in=some).exclude(notice_number="").first():
            series = by_lineage[made.lineage]
            return [f"{series} stands in notice {made.notice_number}, so only a correction can change it."]
    return []


def _change(user: User, underlying: Underlying, changed: list[tuple[Series, Listing]]) -> None:
    tickers = underlying.ticker_codes
    pairs = []
    for row, listing in changed:
        new = unsaved_series(underlying, replace(listing, listed_on=listing.listed_on or row.listed_on), tickers)
        if any(getattr(new, name) != getattr(row, name) for name in FIELDS):
            pairs.append((row, new))
    if not pairs:
        return
    if renamed := [new for row, new in pairs if new.name != row.name]:
        _check_names_are_free(underlying, renamed)
    isins.check_unused([new.isin for row, new in pairs if new.isin not in ("", row.isin)], field="isin")
    rows = [row for row, _ in pairs]
    before = _for_the_record(rows)
    for row, new in pairs:
        for name in (*FIELDS, "ticker"):
            setattr(row, name, getattr(new, name))
        row.valid_from, row.version = new.listed_on, row.version + 1
    _check_none_was_passed_by(underlying, rows)
    written = [*FIELDS, "ticker", "valid_from", "version"]
    # An upsert: bulk_update builds a CASE for each field, which takes several times as long.
    Series.objects.bulk_create(rows, batch_size=500, update_conflicts=True, unique_fields=["id"], update_fields=written)
    audit.record(user, "changed series", underlying, before=before, after=_for_the_record(rows))
    invalidation.void_in([underlying.pk], by=user)


def _for_the_record(rows: Sequence[Series]) -> dict[str, str]:
    def terms(row: Series) -> list[object]:
        days = [row.expiry and f"expires {row.expiry}", row.listed_on and f"listed {row.listed_on}"]
        return [f"{row.get_type_display()} {row.price:f} x {row.contract_size:f}", row.isin, *days]

    return {row.name: ", ".join(map(str, filter(None, terms(row)))) for row in rows}


def _check_none_was_passed_by(underlying: Underlying, rows: Sequence[Series]) -> None:
    """A series that no notice has adjusted must not be one that a published adjustment should have covered."""
    for event in _published(underlying.pk):
        for row in rows:
            if _would_adjust(event, row, delisted_on=row.delisted_on):
                raise Refusal(
                    f"{row} would have been adjusted for {_described(event)}, which was published without it. "
                    "Start a correction of that event first. If these are its terms after the adjustment, "
                    "give the ex-date as its listing day.",
                    field="listed_on",
                )


def _published(underlying_id: int) -> list[Event]:
    """The share's published results that are not being corrected."""
    events = Event.objects.filter(underlying=underlying_id, state=Event.State.ADJUSTED).exclude(calculation=None)
    large = ("calculation__inputs", "calculation__result", "calculation__series_ids")
    return list(events.select_related("calculation").defer(*large))


def _would_adjust(event: Event, row: Series, *, delisted_on: date | None) -> bool:
    assert event.ex_date
    assert event.calculation
    day = event.ex_date
    if not ((row.listed_on or date.min) < day <= (row.expiry or date.max) and day < (delisted_on or date.max)):
        return False
    outcome = calculations.working_of(event.calculation).result.outcome
    return not isinstance(outcome, NoAdjustment) or (row.type == Series.Type.GROSS_RETURN and bool(outcome.deduction))


def _described(event: Event) -> str:
    return f"the {event.name} of {day_in_words(event.order[0])}"


def _check_names_are_free(underlying: Underlying, rows: Sequence[Series]) -> None:
    name, times = Counter(row.name for row in rows).most_common(1)[0]
    if times > 1:
        raise Refusal(f"{name} is given {times} times.", field="name")
    # A year digit comes round again, so a name is free once its last bearer has expired.
    today = clock.today()
    bearers = dict(
        Series.objects.filter(underlying=underlying)
        .newest()
        .exclude(delisted_on__lte=today)
        .order_by("pk")
        .values_list("name", "expiry")
    )
    for row in rows:
        if row.name in bearers:
            expiry = bearers[row.name]
            if expiry is None or row.expiry is None or expiry.year == row.expiry.year:
                raise Refusal(f"{row.name} is already listed.", field="name")
