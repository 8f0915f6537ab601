"""How Exdate says no. Plain Python, so that the calculation and the file readers can use it."""

from collections.abc import Iterable


class Refusal(Exception):
    """Input or an action that is not accepted. The message is whole sentences, fit to show to the user."""

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field


class NotAllowed(Refusal):
    """This person may not do it, whatever they enter."""


class Stale(Refusal):
    """The write was based on a version that someone else has since changed."""


def refuse_if(reasons: Iterable[str]) -> None:
    """Enforce the reasons that a `why_not_...` function gives."""
    if message := " ".join(reasons):
        raise Refusal(message)
