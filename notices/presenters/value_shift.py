"""How much value the published rule moves where a dividend shares its ex-date with an unlisted spin-off or rights.

The rule takes the right's value R from the VWAP V: A = (V - R) / V. But the dividend D leaves the share that day too,
so a contract keeps its value at (V - D - R) / (V - D), which is (V x A - D) / (V - D). With V = 100, D = 10 and R = 20,
a series that the dividend left at 90 x 111 becomes 72 x 139 by the rule, and 70 x 143 by that.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from adjustments import core
from adjustments.core.figures import round_half_up, unrounded
from adjustments.core.outcomes import Change
from adjustments.models import Event
from adjustments.services import calculations, inputs
from common.refusal import Refusal
from notices.models import Notice

MOST_SERIES = 3


@dataclass(frozen=True)
class Example:
    name: str
    price: Decimal
    contract_size: Decimal
    neutral_price: Decimal
    neutral_contract_size: Decimal


@dataclass(frozen=True)
class ValueShift:
    event: Event
    dividend: Decimal
    factor: Decimal
    neutral_factor: Decimal
    series: list[Example]


def value_shifts(notice: Notice) -> list[ValueShift]:
    if not notice.is_open or notice.stage != Notice.Stage.RESULT:
        return []
    return [shift for event in notice.events_in_order() for shift in _of(event)]


def _of(event: Event) -> Iterator[ValueShift]:
    result = calculations.result_of(event)
    if not (result and result.factor and result.vwap_cum and result.alternative.key in ("valuations", "vwap_ex")):
        return
    request = calculations.request_of(event)
    added_back = Fraction(getattr(request.terms, "same_day_dividend", None) or 0)
    # Without it, VWAPex has fallen by the dividend too, which is a warning of its own.
    dividend = added_back if result.alternative.key == "vwap_ex" else _paid_that_day(event) or added_back
    vwap = Fraction(result.vwap_cum)
    assert result.alternative.formula
    left = vwap * result.alternative.formula.evaluate() - dividend
    if not dividend or left <= 0:
        return
    factor = round_half_up(left / (vwap - dividend), request.rules.factor_decimals)
    if factor in (0, result.factor):
        return
    change = Change(Fraction(factor))
    examples = [
        Example(
            row.old.name,
            row.price,
            row.contract_size,
            round_half_up(change.price(row.old.price), request.price_decimals),
            round_half_up(change.size(row.old.contract_size), request.rules.size_decimals),
        )
        for row in [row for row in result.series if row.changed][:MOST_SERIES]
    ]
    yield ValueShift(event, unrounded(dividend), result.factor, factor, examples)


def _paid_that_day(event: Event) -> Fraction:
    """By the other events of the ex-date, as far as that is known in the share's currency."""
    paid = Fraction()
    for other in event.same_day():
        result = calculations.result_of(other)
        try:
            way = result.alternative if result else core.alternatives(inputs.terms_request(other))[0]
        except Refusal:
            continue
        if not other.is_called_off and way.gross_return_deduction and way.gross_return_deduction.is_known:
            paid += way.gross_return_deduction.evaluate()
    return paid
