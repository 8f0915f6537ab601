"""How Exdate says no. Plain Python, so that the calculation and the file readers can use it."""

from collections.abc import Iterable
from datetime import date
from typing import Self

from common.messages import Message


class Refusal(Exception):
    """Input or an action that is not accepted. The message is whole sentences, fit to show to the user.

    Where a caller must tell it from others, or word it otherwise, give it a `code`, and `values` for its braces.
    """

    def __init__(self, message: str, *, field: str | None = None, code: str = "refused", **values: object) -> None:
        self.cause = Message(code, message, values)
        self.message, self.field = self.cause.text(date.isoformat), field
        super().__init__(self.message)

    def for_people(self) -> Self:
        """With its days as the pages print them, where a program gets them as JSON has them."""
        self.message = str(self.cause)
        self.args = (self.message,)
        return self


class NotAllowed(Refusal):
    """This person may not do it, whatever they enter."""


class Stale(Refusal):
    """The write was based on a version that someone else has since changed."""


def refuse_if(reasons: Iterable[str]) -> None:
    """Enforce the reasons that a `why_not_...` function gives."""
    if message := " ".join(reasons):
        raise Refusal(message)
