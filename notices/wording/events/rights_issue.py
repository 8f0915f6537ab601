from notices.wording.events.base import EventWording
from notices.wording.sentences import sentences


class RightsIssue(EventWording):
    sentences = sentences(
        rights_issue=("Rights issue", "a rights issue of {new} for every {held} held, at {price} per new share"),
        rights_issue_dividend=(
            "Rights issue: a dividend disadvantage",
            "The new shares do not carry the coming dividend of {amount}, which is added to the issue price.",
        ),
    )

    def phrase(self) -> str:
        new, held = self.context.shares(self.terms.new, "new"), self.context.every(self.terms.held)
        return self.say("rights_issue", new=new, held=held, price=self.context.amount(self.terms.issue_price))

    def details(self) -> list[str]:
        dividend = self.terms.dividend_disadvantage
        return [self.say("rights_issue_dividend", amount=self.context.amount(dividend))] if dividend else []
