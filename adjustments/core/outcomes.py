"""What an event comes to: one type for each method, which knows what it does to a contract and to a holding."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import ClassVar, NamedTuple

from adjustments.core.alternative import Alternative
from adjustments.core.formula import Formula
from adjustments.core.terms import Terms
from common.refusal import Refusal


class Change(NamedTuple):
    """A contract's new price is the old × `scale` − `deduction`. `contracts` of the new stand for each of the old."""

    scale: Fraction = Fraction(1)
    deduction: Fraction = Fraction(0)
    contracts: int = 1

    def price(self, old: Decimal) -> Fraction:
        return Fraction(old) * self.scale - self.deduction

    def size(self, old: Decimal) -> Fraction:
        return Fraction(old) / (self.scale * self.contracts)


@dataclass(frozen=True)
class Ratio:
    method: ClassVar[str] = "ratio"
    factor: Decimal  # rounded
    contracts_multiplier: Decimal = Decimal(1)
    moves_to: str = ""  # the acquirer's ticker
    deduction: Formula | None = None  # off a gross return price, in place of the factor

    def change(self, type: str) -> Change | None:
        by_factor = Change(Fraction(self.factor), contracts=int(self.contracts_multiplier))
        return _deducted(self.deduction, type) or by_factor

    def holding(self, ticker: str, shares: Decimal) -> dict[str, Fraction]:
        return {self.moves_to or ticker: Fraction(shares) / Fraction(self.factor)}


@dataclass(frozen=True)
class Basket:
    method: ClassVar[str] = "basket"
    deduction: ClassVar[None] = None
    ticker: str
    per_share: Fraction

    def change(self, type: str) -> Change | None:
        return None

    def holding(self, ticker: str, shares: Decimal) -> dict[str, Fraction]:
        if self.ticker == ticker:
            raise Refusal(f"The new share needs a ticker other than the old share's, {ticker}.", field="ticker")
        return {ticker: Fraction(shares), self.ticker: Fraction(shares) * self.per_share}


@dataclass(frozen=True)
class NoAdjustment:
    method: ClassVar[str] = "none"
    reason: str
    deduction: Formula | None = None  # gross return prices move all the same

    def change(self, type: str) -> Change | None:
        return _deducted(self.deduction, type)

    def holding(self, ticker: str, shares: Decimal) -> dict[str, Fraction]:
        return {ticker: Fraction(shares)}


Outcome = Ratio | Basket | NoAdjustment
METHODS = (Ratio.method, Basket.method, NoAdjustment.method)


def outcome_of(terms: Terms, way: Alternative, factor: Decimal | None, reason: str) -> Outcome:
    """`reason` says why no factor is applied, where none is."""
    if way.basket_ratio:
        return Basket(terms.new_ticker, way.basket_ratio.evaluate())
    if factor is None or reason:
        return NoAdjustment(reason, way.gross_return_deduction)
    return Ratio(factor, way.contracts_multiplier, way.moves_to, way.gross_return_deduction)


def known(amount: Formula) -> Fraction:
    if not amount.is_known:
        raise Refusal("A gross return price needs the exchange rate.", field="fx_rate")
    return amount.evaluate()


def _deducted(deduction: Formula | None, type: str) -> Change | None:
    return Change(deduction=known(deduction)) if deduction and type == "gross_return" else None
