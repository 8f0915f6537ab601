"""What can be said before calculating: how an event will be adjusted for, and what that still needs."""

from datetime import date

from adjustments.core.alternative import Alternative
from adjustments.core.calendars import previous_bank_day
from adjustments.core.request import Request

_FIGURES = ("vwap_cum", "vwap_ex", "fx_rate")


def alternatives(request: Request) -> tuple[Alternative, ...]:
    """Every way that the terms leave open. Market data plays no part."""
    return request.terms.alternatives(request.underlying, request.rules)


def chosen(request: Request) -> Alternative | None:
    """The alternative that applies, given the valuations so far; None while the terms are undecided."""
    if request.terms.undecided:
        return None
    enough = len(request.market_data.valuations) >= request.rules.minimum_valuations
    return next(each for each in alternatives(request) if enough or not _rests_on_valuations(each))


def needs(request: Request) -> tuple[str, ...]:
    """The inputs that count, present or not. While the terms are undecided, those of every alternative."""
    open_ways = alternatives(request)
    applying = chosen(request)
    used = {key for each in ([applying] if applying else open_ways) for key in _symbol_keys(request, each)}
    valuations = ("valuations",) if any(map(_rests_on_valuations, open_ways)) else ()
    return (*request.terms.undecided, *(key for key in _FIGURES if key in used), *valuations)


def missing(request: Request) -> tuple[str, ...]:
    """The inputs without which `calculate` refuses. Valuations are never among them: too few lead to VWAPex."""
    return request.terms.undecided or tuple(
        key for key in needs(request) if key in _FIGURES and getattr(request.market_data, key) is None
    )


def market_data_day(request: Request, key: str) -> date | None:
    """The day that this input is taken from; None without an ex-date."""
    return request.ex_date if key == "vwap_ex" else _eve(request)


def recalculation_date(request: Request, alternative: Alternative) -> date | None:
    """None without an ex-date, and where the desk sets the day."""
    if alternative.timing == "set_by_desk":
        return None
    return request.ex_date if alternative.timing == "ex_date" else _eve(request)


def has_gross_return(request: Request) -> bool:
    return any(each.type == "gross_return" and not each.expires_before(request.ex_date) for each in request.series)


def _eve(request: Request) -> date | None:
    if request.ex_date is None:
        return None
    return previous_bank_day(request.underlying.market, request.ex_date, request.closed_days)


def _rests_on_valuations(alternative: Alternative) -> bool:
    return any(symbol.key == "right_value" for symbol in alternative.symbols)


def _symbol_keys(request: Request, alternative: Alternative) -> set[str]:
    formulas = (alternative.formula, alternative.gross_return_deduction if has_gross_return(request) else None)
    return {symbol.key for formula in formulas if formula for symbol in formula.symbols}
