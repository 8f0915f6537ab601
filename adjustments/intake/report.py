"""What a reader understood, for the preview."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from adjustments.intake import limits
from adjustments.intake.questions import IGNORE, Heading

Row = TypeVar("Row")
_EXAMPLES = 5
_WARNINGS = 30


@dataclass
class LeftOut:
    count: int = 0
    examples: list[str] = field(default_factory=list)


@dataclass
class Report:
    files: int = 0
    # The first table's headings, and what each was taken for.
    headings: list[Heading] = field(default_factory=list)
    # The headings that were not read, of every table.
    unread: list[str] = field(default_factory=list)
    left_out: dict[str, LeftOut] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def leave_out(self, reason: str, example: str = "", count: int = 1, *, examples: int = _EXAMPLES) -> None:
        if count:
            entry = self.left_out.setdefault(reason, LeftOut())
            entry.count += count
            if example and len(entry.examples) < examples:
                entry.examples.append(example)

    def note_headings(self, headings: list[Heading]) -> None:
        self.headings = self.headings or headings
        unread = (heading.text for heading in headings if heading.column == IGNORE)
        self.unread = list(dict.fromkeys([*self.unread, *unread]))[: limits.COLUMNS]

    def warn(self, message: str) -> None:
        if len(self.warnings) < _WARNINGS and message not in self.warnings:
            self.warnings.append(message)


@dataclass(frozen=True)
class Listing(Generic[Row]):
    rows: list[Row]
    report: Report


def some(values: Iterable[object], most: int = 8) -> str:
    """A few of these values for a message, and how many more there are."""
    texts = [str(value) for value in values]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more
