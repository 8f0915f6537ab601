from notices.wording.events.base import EventWording
from notices.wording.sentences import sentences


class Split(EventWording):
    sentences = sentences(
        split=("Split", "a split of every {before} into {after}"),
        split_reverse=("Reverse split", "a reverse split of every {before} into {after}"),
        split_redemption=("Split with redemption", "{split}, with a redemption of {amount} per old share"),
    )
    examples = {
        "split": {"before": "1", "after": "2"},
        "reverse": {"before": "10", "after": "1"},
        "redemption": {"before": "10", "after": "1", "redemption": "4"},
    }

    def phrase(self) -> str:
        before, after = self.context.every(self.terms.before), self.context.shares(self.terms.after)
        split = self.say("split_reverse" if self.terms.is_reverse else "split", before=before, after=after)
        if not self.terms.redemption:
            return split
        return self.say("split_redemption", split=split, amount=self.context.amount(self.terms.redemption))
