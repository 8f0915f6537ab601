"""A repayment of capital or a redemption of shares: adjusted for as an extraordinary dividend."""

from dataclasses import dataclass
from decimal import Decimal

from adjustments.core.alternative import Alternative
from adjustments.core.figures import check_figure, check_optional_amount
from adjustments.core.formula import symbol
from adjustments.core.kinds.dividend import extraordinary_payment
from adjustments.core.rules import Rules
from adjustments.core.terms import Terms
from adjustments.core.underlying import Underlying
from adjustments.core.validation import check_currency


@dataclass(frozen=True)
class CapitalRepayment(Terms):
    kind = "capital_repayment"
    rule_names = {"capital_repayment": "Capital repayment or share redemption"}
    amounts = ("amount", "ordinary")

    amount: Decimal
    ordinary: Decimal | None = None
    currency: str | None = None

    def __post_init__(self) -> None:
        check_figure(self.amount, "amount", "The amount repaid")
        check_optional_amount(self.ordinary, "ordinary", "The ordinary dividend")
        if self.currency is not None:
            check_currency(self.currency)

    @property
    def name(self) -> str:
        return "capital repayment"

    def alternatives(self, underlying: Underlying, rules: Rules) -> tuple[Alternative, ...]:
        amount = symbol("amount", "C", "", "the amount repaid per share", self.amount)
        return (extraordinary_payment(self, amount, self.ordinary, "capital_repayment", underlying, rules),)
