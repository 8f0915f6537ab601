"""A share-for-share merger: `new` of the acquirer's shares for every `held`."""

from dataclasses import dataclass

from adjustments.core.alternative import Alternative
from adjustments.core.rules import Rules
from adjustments.core.terms import NewForHeld
from adjustments.core.underlying import Underlying
from adjustments.core.validation import check_ticker


@dataclass(frozen=True)
class Merger(NewForHeld):
    kind = "merger"
    rule_names = {"merger": "Merger"}

    ticker: str

    def __post_init__(self) -> None:
        super().__post_init__()
        check_ticker(self.ticker)

    @property
    def name(self) -> str:
        return "merger"

    @property
    def new_ticker(self) -> str:
        return self.ticker

    def alternatives(self, underlying: Underlying, rules: Rules) -> tuple[Alternative, ...]:
        new, held = self.share_symbols()
        return (
            Alternative(
                key="ratio",
                method="ratio",
                rule_key="merger",
                references=rules.cite("merger"),
                formula=held / new,
                direction="unchanged" if self.new == self.held else "up" if self.new < self.held else "down",
                moves_to=self.ticker,
            ),
        )
