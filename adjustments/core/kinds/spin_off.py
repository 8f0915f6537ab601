"""A spin-off: `new` shares in another company for every `held`."""

from dataclasses import dataclass
from decimal import Decimal

from adjustments.core.alternative import Alternative
from adjustments.core.figures import check_optional_amount
from adjustments.core.kinds.other_rights import by_factor
from adjustments.core.rules import Rules
from adjustments.core.terms import NewForHeld
from adjustments.core.underlying import Underlying
from adjustments.core.validation import check_flag, check_ticker


@dataclass(frozen=True)
class SpinOff(NewForHeld):
    kind = "spin_off"
    rule_names = {"spin_off_basket": "Spin-off, basket", "spin_off_factor": "Spin-off, by factor"}
    amounts = ("same_day_dividend",)

    ticker: str
    listed: bool | None = None  # On or soon after the ex-date. None while that is unknown.
    same_day_dividend: Decimal | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_ticker(self.ticker)
        if self.listed is not None:
            check_flag(self.listed, "listed")
        check_optional_amount(self.same_day_dividend, "same_day_dividend", "The dividend with the same ex-date")

    @property
    def name(self) -> str:
        return "spin-off"

    @property
    def new_ticker(self) -> str:
        return self.ticker

    @property
    def undecided(self) -> tuple[str, ...]:
        return ("listed",) if self.listed is None else ()

    def alternatives(self, underlying: Underlying, rules: Rules) -> tuple[Alternative, ...]:
        new, held = self.share_symbols()
        basket = Alternative(
            key="basket",
            method="basket",
            rule_key="spin_off_basket",
            references=rules.cite("spin_off_basket"),
            suspension=True,
            timing="set_by_desk",
            direction="unchanged",
            basket_ratio=new / held,
        )
        unlisted = by_factor("spin_off_factor", rules, self.same_day_dividend)
        if self.listed is None:
            return (basket, *unlisted)
        return (basket,) if self.listed else unlisted
