"""Rights to another type of security: valued by market participants, or else by the fall in the share's price."""

from dataclasses import dataclass
from decimal import Decimal

from adjustments.core.alternative import Alternative
from adjustments.core.figures import check_figure, check_optional_amount, fixed
from adjustments.core.formula import RIGHT_VALUE, VWAP_CUM, VWAP_EX, symbol
from adjustments.core.rules import Rules
from adjustments.core.terms import Terms
from adjustments.core.underlying import Underlying
from common.refusal import Refusal


@dataclass(frozen=True)
class OtherRights(Terms):
    kind = "other_rights"
    rule_names = {"other_rights": "Rights to other securities"}
    amounts = ("same_day_dividend",)

    same_day_dividend: Decimal | None = None
    vwap_ex_interval: tuple[Decimal, Decimal] | None = None

    def __post_init__(self) -> None:
        check_optional_amount(self.same_day_dividend, "same_day_dividend", "The dividend with the same ex-date")
        if self.vwap_ex_interval is None:
            return
        if len(self.vwap_ex_interval) != 2:
            raise Refusal("The interval for VWAPex needs both a low and a high end.", field="vwap_ex_interval")
        low, high = self.vwap_ex_interval
        check_figure(low, "vwap_ex_interval", "The interval's low end", may_be_zero=True)
        check_figure(high, "vwap_ex_interval", "The interval's high end")
        if low > high:
            raise Refusal(
                f"The interval's low end, {fixed(low)}, is above its high end, {fixed(high)}.", field="vwap_ex_interval"
            )

    @property
    def name(self) -> str:
        return "distribution of rights"

    def alternatives(self, underlying: Underlying, rules: Rules) -> tuple[Alternative, ...]:
        return by_factor("other_rights", rules, self.same_day_dividend, self.vwap_ex_interval)


def by_factor(
    rule_key: str, rules: Rules, same_day_dividend: Decimal | None, interval: tuple[Decimal, Decimal] | None = None
) -> tuple[Alternative, Alternative]:
    """The two ways to value a right that has no market price."""
    price_after, dividend, observed = VWAP_EX, None, "The VWAP on the ex-date"
    if same_day_dividend:
        dividend = symbol("same_day_dividend", "D", "", "the dividend with the same ex-date", same_day_dividend)
        price_after, observed = VWAP_EX + dividend, "The VWAP on the ex-date, with the dividend added back,"
    return (
        Alternative(
            key="valuations",
            method="ratio",
            rule_key=rule_key,
            references=rules.cite(rule_key),
            formula=(VWAP_CUM - RIGHT_VALUE) / VWAP_CUM,
            payout=RIGHT_VALUE,
            reason_if_no_fall="The valuations give the right no value.",
        ),
        Alternative(
            key="vwap_ex",
            method="ratio",
            rule_key=rule_key,
            references=rules.cite(rule_key),
            formula=price_after / VWAP_CUM,
            suspension=True,
            timing="ex_date",
            payout=dividend,
            vwap_ex_interval=interval,
            reason_if_no_fall=f"{observed} is not below that of the bank day before.",
        ),
    )
