"""From an event's records to the request that the core calculates."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from uuid import UUID

from adjustments import core
from adjustments.models import Composition, Event, MarketValue, Series, Settlement, Ticker, Underlying
from adjustments.services import register, rulebook
from common.memo import memoize
from common.refusal import Refusal


@dataclass(frozen=True)
class Inputs:
    request: core.Request
    series: list[Series]
    baskets: list[Composition]
    market_values: list[MarketValue]


def terms_request(event: Event) -> core.Request:
    """The terms and the rules alone, which is all that an announcement rests on."""
    share = _share(event.underlying)
    closed_days = rulebook.closed_days(share.market)
    if event.state != Event.State.OPEN or event.is_called_off:
        # Its ex-date no longer moves, so closing that day must not keep it from being corrected or withdrawn.
        closed_days -= {event.ex_date}
    try:
        return core.Request(
            share, event.parsed_terms, rulebook.rules_for(event), event.ex_date, closed_days=closed_days
        )
    except Refusal as refusal:
        raise refusal.for_people() from None


def outline(event: Event) -> core.Request:
    """Enough to tell what is needed and to find the factor: of the series, only gross return ones bear on that."""
    request = terms_request(event)
    series: tuple[core.Series, ...] = ()
    if any(way.gross_return_deduction for way in core.alternatives(request)):
        series = gross_return_series(event)
    return replace(request, market_data=_market_data(usable_values(event, request)), series=series)


def gather(event: Event) -> Inputs:
    request, rows = terms_request(event), register.series_before(event)
    overrides = {settlement.lineage: settlement for settlement in event.settlements.all()}
    ticker, values = request.terms.new_ticker, usable_values(event, request)
    destinations = Ticker.objects.filter(code=ticker).values_list("underlying", flat=True) if ticker else ()
    day = event.ex_date or event.press_release_date
    request = replace(
        request,
        market_data=_market_data(values),
        series=tuple(_series(row, overrides.get(row.lineage)) for row in rows),
        basket_tickers={name.contract_size: name.ticker for name in event.basket_names.all()} if ticker else {},
        taken_names=register.names_in_use([event.underlying_id, *destinations], day, apart_from=rows),
    )
    needed = core.needs(request)
    values = [value for value in values if value.kind in needed]
    return Inputs(replace(request, market_data=_market_data(values)), rows, register.baskets_before(event), values)


def computed_terms(event: Event, lineages: Collection[UUID]) -> dict[UUID, str]:
    """What the rules alone give for these series, in words. Empty while the event cannot be calculated."""
    rows = [row for row in register.series_before(event) if row.lineage in lineages]
    try:
        result = core.calculate(replace(outline(event), series=tuple(_series(row, None) for row in rows)))
    except Refusal:
        return {}
    return {
        row.lineage: f"{new.name} at {new.price:f}, size {new.contract_size:f}"
        for row, new in zip(rows, result.series, strict=True)
    }


def usable_values(event: Event, request: core.Request) -> list[MarketValue]:
    """The market data that still fits. When an ex-date moves or a currency changes, what was entered lapses."""
    return [value for value in entered_values(event) if fits(value, request)]


def entered_values(event: Event) -> list[MarketValue]:
    current = MarketValue.objects.filter(event=event.pk or 0, is_replaced=False)
    return memoize(("market data", event.pk), lambda: list(current), MarketValue)


def fits(value: MarketValue, request: core.Request) -> bool:
    if value.currency != currency_of(value.kind, request):
        return False
    return value.day == core.market_data_day(request, value.kind)


def currency_of(kind: str, request: core.Request) -> str:
    foreign = request.terms.currency if kind == MarketValue.Kind.FX_RATE else None
    return foreign or request.underlying.currency


def _share(underlying: Underlying) -> core.Underlying:
    return core.Underlying(
        currency=underlying.currency,
        ticker=underlying.ticker,
        isin=underlying.isin,
        market=underlying.market,
        full_dividend_adjustment=underlying.full_dividend_adjustment,
    )


def gross_return_series(event: Event) -> tuple[core.Series, ...]:
    def find() -> tuple[core.Series, ...]:
        return tuple(_series(row, None) for row in register.series_before(event, of_type=Series.Type.GROSS_RETURN))

    return memoize(("gross return", event.underlying_id, event.order, event.press_release_date), find, Series)


def _market_data(values: list[MarketValue]) -> core.MarketData:
    single = {value.kind: value.value for value in values}
    return core.MarketData(
        vwap_cum=single.get(MarketValue.Kind.VWAP_CUM),
        vwap_ex=single.get(MarketValue.Kind.VWAP_EX),
        fx_rate=single.get(MarketValue.Kind.FX_RATE),
        valuations=tuple(value.value for value in values if value.kind == MarketValue.Kind.VALUATION),
    )


def _series(row: Series, settlement: Settlement | None) -> core.Series:
    return core.Series(
        price=row.price,
        contract_size=row.contract_size,
        name=row.name,
        isin=row.isin,
        expiry=row.expiry,
        type=row.type,
        ticker=row.ticker,
        settled_name=settlement.name if settlement else "",
        settled_price=settlement.price if settlement else None,
        settled_size=settlement.contract_size if settlement else None,
    )
