"""Whether the VWAP, the amounts and the exchange rate are believable. Every limit here is a default of ours."""

from collections.abc import Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from fractions import Fraction

from adjustments import core
from adjustments.core.figures import round_half_up
from adjustments.models import Event, MarketValue
from adjustments.services import calculations, inputs, market_data
from common import clock
from common.refusal import Refusal
from notices.checks.finding import Finding, error, warning

Kind = MarketValue.Kind

PRICE_MOVE = Fraction(15, 100)  # from a price of the last two weeks
OLD_PRICE_MOVE = Fraction(50, 100)  # from one of the last year
PAYOUT_SHARE = (Fraction(1, 1000), Fraction(25, 100))
RATE_MOVE = Fraction(40, 100)
# Stockholm time; the earliest that a whole day's VWAP is expected.
CLOSE = {"XSTO": time(17, 30), "XHEL": time(17, 30), "XCSE": time(17, 0), "XOSL": time(16, 30)}

# Units per euro, in round figures. They tell a rate from its inverse or its hundredfold, and are never calculated with.
PER_EURO = {
    "EUR": Fraction(1),
    "SEK": Fraction(10),
    "NOK": Fraction(10),
    "DKK": Fraction(15, 2),
    "USD": Fraction(6, 5),
    "GBP": Fraction(4, 5),
    "CHF": Fraction(6, 5),
    "CAD": Fraction(3, 2),
    "ISK": Fraction(140),
    "JPY": Fraction(140),
}


def findings(event: Event, *, terms_only: bool = False) -> list[Finding]:
    try:
        request = inputs.terms_request(event) if terms_only else calculations.request_of(event)
    except Refusal as refusal:
        return [Finding(refusal.cause, is_error=True, topic="terms")]
    found = list(_payout(event, request))
    if not terms_only:
        found += [*_wrong_day(event, request), *_too_early(event, request), *_vwaps(event, request), *_rate(request)]
        found += _other_fixing(event, request)
    return found


def _wrong_day(event: Event, request: core.Request) -> Iterator[Finding]:
    for value in inputs.entered_values(event):
        if value.kind in core.needs(request) and not inputs.fits(value, request):
            words = (
                "{kind}: {value} is in {currency} and of {day}, but the event needs one in {needed} "
                "and of {needed_day}. It is not used: replace or remove it."
            )
            day = core.market_data_day(request, value.kind) or "a day not yet known"
            given = {
                "kind": value.get_kind_display(),
                "value": value.value,
                "currency": value.currency,
                "day": value.day,
            }
            needed = inputs.currency_of(value.kind, request)
            yield error("wrong_day", "market_data", words, **given, needed=needed, needed_day=day)


def _too_early(event: Event, request: core.Request) -> Iterator[Finding]:
    """A VWAP entered at noon, to see the indicative factor, must not become the final one by being forgotten."""
    close = CLOSE[event.underlying.market]
    for value in inputs.usable_values(event, request):
        if value.kind in (Kind.VWAP_CUM, Kind.VWAP_EX) and value.entered_at < clock.at(value.day, close):
            entered = f"{value.entered_at.astimezone(clock.STOCKHOLM):%H:%M}"
            words = "The VWAP {vwap} was entered at {time} on its own day, before the close."
            yield warning("vwap_before_close", "market_data", words, vwap=value.value, time=entered)


def _last_price(event: Event, day: date) -> tuple[date, Decimal] | None:
    """The newest price of the share up to that day, unless an adjustment since then makes it useless."""
    prices = event.underlying.prices.filter(day__lte=day).values_list("day", "price")[:1]
    others = event.others_in_share()
    vwaps = MarketValue.objects.filter(event__in=others, kind=Kind.VWAP_CUM, is_replaced=False, day__lte=day)
    known = [*prices, *vwaps.order_by("-day").values_list("day", "value")[:1]]
    if not known or (last := max(known))[0] < day - timedelta(days=365):
        return None
    since = [each.pk for each in others if each.state == Event.State.ADJUSTED and last[0] < each.order[0] <= day]
    factors = Event.objects.filter(pk__in=since).values_list("calculation__factor", flat=True)
    return None if any(factor and abs(factor - 1) > PRICE_MOVE for factor in factors) else last


def _vwaps(event: Event, request: core.Request) -> Iterator[Finding]:
    vwap, vwap_ex = request.market_data.vwap_cum, request.market_data.vwap_ex
    day = core.market_data_day(request, Kind.VWAP_CUM)
    if vwap and day and (last := _last_price(event, day)):
        move = Fraction(vwap) / Fraction(last[1]) - 1
        if abs(move) > (PRICE_MOVE if day - last[0] <= timedelta(days=14) else OLD_PRICE_MOVE):
            side = "above" if move > 0 else "below"
            words = "The VWAP {vwap} is {move} {side} the last known price, {price} on {day}."
            values = {"vwap": vwap, "move": _percent(abs(move)), "side": side, "price": last[1], "day": last[0]}
            yield warning("vwap_far_from_last_price", "market_data", words, **values)
    if vwap and vwap_ex and abs(Fraction(vwap_ex) / Fraction(vwap) - 1) > OLD_PRICE_MOVE:
        words = "The ex-date's VWAP {vwap_ex} is far from that of the day before, {vwap}."
        yield warning("vwap_ex_far", "market_data", words, vwap_ex=vwap_ex, vwap=vwap)


def _payout(event: Event, request: core.Request) -> Iterator[Finding]:
    price = request.market_data.vwap_cum
    if price is None and (last := _last_price(event, event.ex_date or event.press_release_date)):
        price = last[1]
    payout = core.alternatives(request)[0].payout
    usual = _usual_rate(request)
    rate = request.market_data.fx_rate or (usual and round_half_up(usual, 8))
    if payout and rate:
        payout = payout.with_values({Kind.FX_RATE.value: rate})
    if not price or payout is None or not payout.is_known:
        return
    share = payout.evaluate() / Fraction(price)
    if not PAYOUT_SHARE[0] <= share <= PAYOUT_SHARE[1]:
        words = (
            "The payment comes to {share} of the share's price, {currency} {price}. Check the currency, "
            "and that the amount is in whole units, such as kronor and not öre."
        )
        yield warning(
            "odd_payout", "terms", words, share=_percent(share), currency=request.underlying.currency, price=price
        )


def _other_fixing(event: Event, request: core.Request) -> Iterator[Finding]:
    for value in inputs.usable_values(event, request):
        if value.kind == Kind.FX_RATE:
            yield from (Finding(cause, topic="market_data") for cause in market_data.other_fixing(event, value.source))


def _usual_rate(request: core.Request) -> Fraction | None:
    ours, theirs = PER_EURO.get(request.underlying.currency), PER_EURO.get(request.terms.currency or "")
    return ours / theirs if ours and theirs else None


def _rate(request: core.Request) -> Iterator[Finding]:
    rate, usual = request.market_data.fx_rate, _usual_rate(request)
    if rate is None or usual is None or _is_near(Fraction(rate), usual):
        return
    slips = {
        "looks inverted": 1 / Fraction(rate),
        "looks a hundred times too high, like a quote per 100": Fraction(rate) / 100,
        "looks a hundred times too low": Fraction(rate) * 100,
    }
    slip = next((words for words, fixed in slips.items() if _is_near(fixed, usual)), "is far from the usual")
    words = f"The exchange rate {{rate}} {slip}. It should be in {{ours}} per one {{theirs}}."
    yield warning(
        "odd_rate", "market_data", words, rate=rate, ours=request.underlying.currency, theirs=request.terms.currency
    )


def _is_near(rate: Fraction, usual: Fraction) -> bool:
    return 1 - RATE_MOVE <= rate / usual <= 1 / (1 - RATE_MOVE)


def _percent(share: Fraction) -> str:
    return f"{round_half_up(share * 100, 0 if share >= Fraction(1, 10) else 3):f} %"
