from adjustments.core import Alternative
from notices.wording.events.base import EventWording
from notices.wording.sentences import sentences


class OtherRights(EventWording):
    sentences = sentences(
        other_rights=("Rights to other securities", "a distribution to shareholders of rights to {security}"),
        same_day_dividend=(
            "Rights or spin-off: a dividend beside it",
            "A dividend of {amount} per share has the same ex-date.",
        ),
        added_back=(
            "Rights or spin-off: the dividend is added back",
            "Where VWAPex is used the dividend is added back to it, so that it is not counted twice.",
        ),
        enough_valuations=(
            "Rights or spin-off: enough valuations",
            "At least {minimum} market participants give a valuation of the right.",
        ),
        few_valuations=(
            "Rights or spin-off: too few valuations",
            "Fewer than {minimum} market participants give a valuation of the right.",
        ),
    )

    def phrase(self) -> str:
        return self.say("other_rights", security=self.context.event.other_company or "another type of security")

    def details(self) -> list[str]:
        dividend = self.terms.same_day_dividend
        return [self.say("same_day_dividend", amount=self.context.amount(dividend))] if dividend else []

    def remarks(self) -> list[str]:
        uses_vwap_ex = any(way.key == "vwap_ex" for way in self.context.alternatives)
        return [self.say("added_back")] if self.terms.same_day_dividend and uses_vwap_ex else []

    def conditions(self, way: Alternative) -> list[str]:
        key = "enough_valuations" if way.key == "valuations" else "few_valuations"
        return [self.say(key, minimum=str(self.context.rules.minimum_valuations))]
