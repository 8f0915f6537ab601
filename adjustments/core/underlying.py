"""The share that contracts are written on, as far as a calculation knows it."""

from dataclasses import dataclass

from adjustments.core import validation
from adjustments.core.calendars import MARKETS


@dataclass(frozen=True)
class Underlying:
    currency: str
    ticker: str = ""
    isin: str = ""
    market: str = ""
    full_dividend_adjustment: bool = False

    def __post_init__(self) -> None:
        validation.check_currency(self.currency)
        validation.check_optional_codes(self.ticker, self.isin)
        if self.market != "":
            validation.check_choice(self.market, MARKETS, "market", "The market")
        validation.check_flag(self.full_dividend_adjustment, "full_dividend_adjustment")
