from abc import ABC, abstractmethod
from typing import Any, ClassVar

from adjustments.core import Alternative
from notices.wording.context import Context
from notices.wording.sentences import Sentence


class EventWording(ABC):
    sentences: ClassVar[tuple[Sentence, ...]]
    # Made-up terms for the house style's preview, by name. They should use each of the sentences.
    examples: ClassVar[dict[str, dict[str, Any]]] = {}

    def __init__(self, context: Context) -> None:
        self.context, self.terms, self.say = context, context.terms, context.say

    @abstractmethod
    def phrase(self) -> str:
        """The terms, to follow "The board has proposed"."""

    def details(self) -> list[str]:
        """Terms that need a sentence of their own."""
        return []

    def remarks(self) -> list[str]:
        """What the rules say of this kind."""
        return []

    def conditions(self, way: Alternative) -> list[str]:
        """When that alternative applies."""
        return []
