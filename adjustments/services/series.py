"""Listing series, and mending or ending them. Only a published notice adjusts one: see adjusting.py."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Max

from accounts import audit
from accounts.models import Role, User
from accounts.roles import lacks_role, require_role
from adjustments import core
from adjustments.core.names import SeriesName, read_name
from adjustments.models import Adjustment, Event, Series, Underlying
from adjustments.services import changes, isins
from common import clock
from common.refusal import Refusal, refuse_if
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
    name = _read(listing, tickers or underlying.ticker_codes)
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
        raise Refusal(f"The year digit and month letter of {name} do not fit the expiry {expiry}.", field="expiry")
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
    Series.objects.bulk_create(rows, batch_size=500)
    after = {row.name: f"{row.price:f} x {row.contract_size:f} {row.isin}".strip() for row in rows}
    audit.record(user, "listed series", underlying, after=after)
    changes.void_in([underlying.pk], by=user)
    return rows


def why_not_change_series(user: User, series: Series) -> list[str]:
    reasons = lacks_role(user, Role.PRODUCT_MANAGER, to="change a series")
    if notice := Series.objects.filter(lineage=series.lineage).exclude(notice_number="").first():
        reasons.append(f"{series} stands in notice {notice.notice_number}, so only a correction can change it.")
    return reasons


def change_series(user: User, series: Series, listing: Listing, *, version: int) -> Series:
    """Mend a series that no notice has adjusted."""
    return change_many_series(user, [(series, listing, version)])[0]


@exclusive()
def change_many_series(user: User, changed: Sequence[tuple[Series, Listing, int]]) -> list[Series]:
    """Each series with its new listing and the version that it was read at. All or none."""
    homes = {series.underlying_id for series, _, _ in changed}
    underlyings = Underlying.objects.prefetch_related("tickers").in_bulk(homes)
    rows = [
        _change(user, underlyings[series.underlying_id], _open_for_change(user, series, version), listing)
        for series, listing, version in changed
    ]
    changes.void_in(homes, by=user)
    return rows


@exclusive()
def remove_series(user: User, series: Series, *, version: int) -> None:
    """Delete a series that was entered by mistake."""
    _open_for_change(user, series, version)
    audit.record(user, "removed the series", series, before=audit.values_of(series, *FIELDS))
    series.delete()
    changes.void_in([series.underlying_id], by=user)


@exclusive()
def delist_series(user: User, series: Series, *, version: int, day: date | None) -> None:
    """End a series before its expiry: from `day` on it is left alone. No day takes a delisting back."""
    require_role(user, Role.PRODUCT_MANAGER, to="delist a series")
    series.refresh_from_db()
    require_version(series, version)
    rows = Series.objects.filter(lineage=series.lineage)
    adjusted = rows.aggregate(day=Max("adjustment__event__ex_date"))["day"]
    if day and adjusted and day <= adjusted:
        raise Refusal(f"{series} was adjusted with effect from {adjusted}. Choose a later day.", field="day")
    if passed_by := _adjusted_without(series, until=day):
        raise Refusal(
            f"{series} was left out of the {passed_by.name} of {passed_by.ex_date}, as it was delisted. "
            "Start a correction of that event first.",
            field="day",
        )
    before = audit.values_of(series, "delisted_on")
    rows.update(delisted_on=day, version=version + 1)
    audit.record(user, "delisted the series", series, before=before, after={"delisted_on": day})
    changes.void_in(set(rows.values_list("underlying", flat=True)), by=user)


def _adjusted_without(series: Series, *, until: date | None) -> Event | None:
    """A published adjustment that the series would have had, had it been delisted only then."""
    if series.delisted_on is None:
        return None
    events = Event.objects.filter(underlying=series.underlying_id, state=Event.State.ADJUSTED)
    if series.type != Series.Type.GROSS_RETURN:
        events = events.exclude(calculation__method="none")
    missed = events.filter(ex_date__gte=series.delisted_on, ex_date__lt=until or date.max)
    return missed.filter(ex_date__lte=series.expiry or date.max).first()


def _open_for_change(user: User, series: Series, version: int) -> Series:
    require_role(user, Role.PRODUCT_MANAGER, to="change a series")
    current = Series.objects.filter(pk=series.pk).first()
    if current is None:
        raise Refusal(f"{series} has been removed.")
    refuse_if(why_not_change_series(user, current))
    require_version(current, version)
    return current


def _change(user: User, underlying: Underlying, series: Series, listing: Listing) -> Series:
    new = unsaved_series(underlying, listing)
    new.listed_on = new.listed_on or series.listed_on
    if new.name != series.name:
        _check_names_are_free(underlying, [new])
    if new.isin and new.isin != series.isin:
        isins.check_unused([new.isin], field="isin")
    before = audit.values_of(series, *FIELDS)
    for name in (*FIELDS, "ticker"):
        setattr(series, name, getattr(new, name))
    series.valid_from = series.listed_on
    series.version += 1
    series.save()
    audit.record(user, "changed the series", series, before=before, after=audit.values_of(series, *FIELDS))
    return series


def _read(listing: Listing, tickers: Sequence[str]) -> SeriesName:
    """The longest ticker is tried first, so that MHGN7C150 is not read as MHG's."""
    for ticker in sorted(tickers, key=len, reverse=True):
        try:
            return read_name(listing.name, ticker, listing.type)
        except Refusal:
            continue
    return read_name(listing.name, tickers[0], listing.type)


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
