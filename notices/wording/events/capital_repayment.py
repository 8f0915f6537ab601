from notices.wording.events.dividend import Dividend
from notices.wording.sentences import sentences


class CapitalRepayment(Dividend):
    sentences = sentences(
        capital_repayment=("Capital repayment", "a capital repayment of {amount} per share"),
        capital_repayment_dividend=(
            "Capital repayment: an ordinary dividend beside it",
            "An ordinary dividend of {amount} per share has the same ex-date.",
        ),
    )

    def phrase(self) -> str:
        return self.say("capital_repayment", amount=self.context.amount(self.terms.amount))

    def details(self) -> list[str]:
        dividend = self.terms.ordinary
        return [self.say("capital_repayment_dividend", amount=self.context.amount(dividend))] if dividend else []
