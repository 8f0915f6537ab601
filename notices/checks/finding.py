import hashlib
from dataclasses import dataclass, field

from common.messages import Message
from notices.models import Explanation


@dataclass(frozen=True)
class Finding:
    """An error blocks the notice. A warning blocks it until someone records a reason."""

    cause: Message
    is_error: bool = False
    # Where it is fixed: "paragraph", "people", "telephone", "terms", "conditions", "market_data" or "series".
    topic: str = ""
    explanation: Explanation | None = None
    event_id: int | None = field(default=None, compare=False)  # the event at fault, where it is one
    share: str = ""  # that event's, in a notice on several

    @property
    def message(self) -> str:
        return f"{self.share}: {self.cause}" if self.share else str(self.cause)

    @property
    def key(self) -> str:
        """A reason is given for this code and these values, so it lapses when a figure changes."""
        return Message(self.cause.code, "", {**self.cause.values, "": self.share}).key

    @property
    def keys(self) -> tuple[str, str]:
        """With the one under which release 1.0.0 stored a reason, which was made from the words."""
        return self.key, hashlib.sha256(self.message.encode()).hexdigest()[:16]

    @property
    def blocks(self) -> bool:
        return self.is_error or self.explanation is None

    @property
    def refusal(self) -> str:
        return self.message if self.is_error else f"A warning needs a reason: {self.message}"


def error(code: str, topic: str, template: str, /, **values: object) -> Finding:
    return Finding(Message(code, template, values), is_error=True, topic=topic)


def warning(code: str, topic: str, template: str, /, **values: object) -> Finding:
    return Finding(Message(code, template, values), topic=topic)
