"""A position or trade as it will stand after an adjustment."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from adjustments import core
from adjustments.core.contracts import change_of
from adjustments.core.figures import check_figure, round_half_up
from adjustments.core.names import OPTION_TYPES, read_name
from adjustments.core.outcomes import Change
from adjustments.intake.positions import Position
from common.refusal import Refusal
from notices.document import SeriesRow, Shares, shares_in_words
from notices.wording.formats import padded

MONEY_DECIMALS = 2


@dataclass(frozen=True, kw_only=True)
class Holding:
    """Prices are an option's exercise price, and a forward's or future's trade price."""

    position: Position
    status: str  # "adjusted", "unchanged" or "not_found"
    note: str = ""
    currency: str = ""
    type: str = ""
    old_name: str
    old_isin: str
    old_price: Decimal | None = None
    old_size: Decimal | None = None
    new_name: str = ""
    new_isin: str = ""
    new_contracts: Decimal | None = None
    new_price: Decimal | None = None
    new_size: Decimal | None = None
    deliverable: Shares = ()
    # What rounding adds to price × size × contracts, and how much of that comes from the price.
    rounding_difference: Decimal | None = None
    price_rounding: Decimal | None = None

    @property
    def old_contracts(self) -> Decimal:
        return self.position.contracts

    @property
    def deliverable_in_words(self) -> str:
        return shares_in_words(self.deliverable)


def is_on(name: str, ticker: str) -> bool:
    try:
        read_name(name, ticker)
    except Refusal:
        return False
    return True


def not_found(position: Position, note: str) -> Holding:
    return Holding(position=position, status="not_found", note=note, old_name=position.name, old_isin=position.isin)


@dataclass(frozen=True)
class Adjuster:
    """One event's calculation, applied to positions one by one."""

    request: core.Request
    result: core.Result

    def holding(self, position: Position, row: SeriesRow, note: str = "") -> Holding:
        old_price, new_price = self._prices(position, row)
        contracts = position.contracts * Decimal(row.contracts_multiplier)
        difference = price_part = None
        if row.changed and old_price is not None and new_price is not None:
            difference, price_part = self._rounding(row, old_price, new_price, contracts)
        elif row.changed:
            note = f"Give the trade price to get the new one. {note}".strip()
        return Holding(
            position=position,
            status="adjusted" if row.changed else "unchanged",
            note=note,
            currency=self.request.underlying.currency,
            type=row.type,
            old_name=row.old_name,
            old_isin=row.old_isin or position.isin,
            old_price=old_price,
            old_size=Decimal(row.old_size),
            new_name=row.new_name,
            new_isin=row.new_isin if row.changed else row.old_isin or position.isin,
            new_contracts=contracts,
            new_price=new_price,
            new_size=Decimal(row.new_size),
            deliverable=row.deliverable,
            rounding_difference=difference,
            price_rounding=price_part,
        )

    def _prices(self, position: Position, row: SeriesRow) -> tuple[Decimal | None, Decimal | None]:
        """The price in an option's line is its premium, which no adjustment touches."""
        if row.type in OPTION_TYPES:
            return Decimal(row.old_price), Decimal(row.new_price)
        if position.price is None:
            return None, None
        price = Decimal(padded(position.price, self.request.price_decimals))  # A spreadsheet gives 100.10 as 100.1.
        if not row.changed:
            return price, price
        check_figure(price, "price", "The price")
        change = self._change(row)
        return price, round_half_up(change.price(price), self.request.price_decimals) if change else price

    @cached_property
    def _in_baskets(self) -> dict[str, core.Series]:
        return {series.name: series for series in self.request.series if series.basket_shares}

    def _change(self, row: SeriesRow) -> Change | None:
        series = self._in_baskets.get(row.old_name) or core.Series(
            Decimal(row.old_price), Decimal(row.old_size), type=row.type
        )
        return change_of(self.request, self.result.outcome, series)

    def _rounding(self, row: SeriesRow, old: Decimal, new: Decimal, contracts: Decimal) -> tuple[Decimal, Decimal]:
        change = self._change(row) or Change()
        exact_price, exact_size, size = change.price(old), change.size(Decimal(row.old_size)), Fraction(row.new_size)
        difference = (Fraction(new) * size - exact_price * exact_size) * Fraction(contracts)
        price_part = (Fraction(new) - exact_price) * size * Fraction(contracts)
        return round_half_up(difference, MONEY_DECIMALS), round_half_up(price_part, MONEY_DECIMALS)
