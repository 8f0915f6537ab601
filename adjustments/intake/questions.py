"""What a file cannot say for itself: the questions that a reader asks, and the options that answer them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from common.refusal import Refusal

DECIMAL_MARKS = {"point": "A point, as in 1,234.50", "comma": "A comma, as in 1.234,50"}
DATE_ORDERS = {"day-first": "Day first, as in 31/01/2026", "month-first": "Month first, as in 01/31/2026"}
TIME_ZONES = {"local": "The market's own time", "utc": "UTC"}
IGNORE = "ignore"
# Any number of a file's columns can be one of these.
REPEATABLE = {"flags", "cancelled", "off_book", "status"}


@dataclass(frozen=True)
class Options:
    """Answers. Each settles only what the file leaves open."""

    decimal_mark: str = ""
    date_order: str = ""
    time_zone: str = ""
    share: str = ""
    # Heading -> the name of a column in the layout, or IGNORE.
    columns: Mapping[str, str] = field(default_factory=dict)
    # The first day of trading of new series for which the file gives none.
    listed_on: date | None = None


NO_OPTIONS = Options()


def columns_from(pairs: Iterable[str]) -> dict[str, str]:
    """As the command and the API take them: "Px=price"."""
    columns = {}
    for pair in pairs:
        heading, _, column = pair.rpartition("=")
        if not heading:
            raise Refusal(f'Give a heading and its meaning, such as "Px=price", not "{pair}".', field="columns")
        columns[heading] = column
    return columns


class Question(Refusal):
    """The file can be read in more than one way. Read it again with `option` set to a key of `choices`."""

    def __init__(self, message: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(message, field=option)
        self.option = option
        self.choices = dict(choices)


@dataclass(frozen=True)
class Heading:
    text: str
    column: str
    examples: Sequence[str]
    # The question is about this one, so leaving it unused is an answer too.
    is_asked: bool = False


class UnknownColumns(Question):
    """Read again with `Options.columns` saying which of `choices` each heading is."""

    def __init__(self, message: str, choices: Mapping[str, str], headings: Sequence[Heading]) -> None:
        super().__init__(message, "columns", choices)
        self.headings = list(headings)
