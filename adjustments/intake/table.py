"""A table's cells by column, read as figures, dates and text. A refusal names the line, column and value."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import compress
from operator import itemgetter
from typing import TypeVar

from adjustments.core.figures import quote
from adjustments.intake import limits
from adjustments.intake.dates import day_and_time, orders_shown
from adjustments.intake.headings import Header
from adjustments.intake.layouts import folded, split_unit
from adjustments.intake.numbers import MISSING, Ambiguous, Stored, currencies_meant, figure, marks_shown
from adjustments.intake.questions import DATE_ORDERS, DECIMAL_MARKS, Options, Question
from adjustments.intake.report import Report
from common.refusal import Refusal

Value = TypeVar("Value")
_PLAIN = re.compile(r"[0-9]{1,12}(?:\.(?:[0-9]{1,2}|[0-9]{4,8}))?")
_QUESTIONS = {
    "decimal_mark": ("Which decimal mark does the file use?", DECIMAL_MARKS),
    "date_order": ("Does the file put the day or the month first?", DATE_ORDERS),
}


@dataclass(frozen=True)
class Unread:
    """A column that was not read, in a byte a row: the index of its value, if it is among the first that it has."""

    values: list[str]
    codes: bytes

    def only(self, rows: Sequence[int]) -> "Unread":
        if len(self.values) == 1:
            return Unread(self.values, bytes(len(rows)))
        return Unread(self.values, bytes(map(self.codes.__getitem__, rows)))

    def distinct(self) -> list[str]:
        return [value for code, value in enumerate(self.values) if code in self.codes]

    def cells(self) -> list[str]:
        return [self.values[code] if code < len(self.values) else "" for code in self.codes]


@dataclass(frozen=True)
class Table:
    """A list's rows, or some thousands of them."""

    name: str
    header: Header
    options: Options
    lines: list[int]
    cells: dict[str, list[str]]
    units: Mapping[str, str]
    # By place.
    unread: dict[int, Unread]
    # Lines of words among the rows, by line number. One may head the rows below it.
    notes: dict[int, str]
    # Whether the list has other rows in another table.
    is_part: bool = False

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    def __len__(self) -> int:
        return len(self.lines)

    def only(self, rows: Sequence[int]) -> "Table":
        if len(rows) == len(self):
            return self
        cells = {name: _picked(cells, rows) for name, cells in self.cells.items()}
        unread = {place: column.only(rows) for place, column in self.unread.items()}
        return replace(self, lines=_picked(self.lines, rows), cells=cells, unread=unread)

    def without(self, reasons: Sequence[str], report: Report) -> "Table":
        """Leaves out each row that has a reason."""
        if not any(reasons):
            return self
        for row in compress(range(len(self)), reasons):
            report.leave_out(reasons[row], self.where(row))
        return self.only([row for row, reason in enumerate(reasons) if not reason])

    def subheadings(self) -> Iterator[tuple[int, str]]:
        """The short notes that have rows below them, each with its line."""
        last = self.lines[-1] if self.lines else 0
        return ((line, text) for line, text in self.notes.items() if line < last and len(text.split()) <= 4)

    def each(self, column: str) -> list[str]:
        """The columns of a kind that may repeat."""
        return [name for name in self.cells if name.partition(" ")[0] == column]

    def where(self, row: int) -> str:
        return f"{self.name}, {'line' if self.header.line else 'record'} {self.lines[row]}"

    def heading(self, column: str) -> str:
        return self.header.headings[self.header.places[column]]

    def unit(self, column: str) -> str:
        """What the heading, or a row of units below it, says that the column is in."""
        return (split_unit(self.heading(column))[1] or self.units.get(column, "")) if column in self else ""

    def refusal(self, row: int, column: str, complaint: str) -> Refusal:
        cell = self.cells[column][row]
        value = f"{quote(cell)} {complaint}" if cell else "the cell is empty"
        return Refusal(f"{self.where(row)}, column {quote(self.heading(column))}: {value}.")

    def read(self, column: str, reader: Callable[[str], Value], *, asks: str = "") -> list[Value]:
        """Each cell through `reader`, which raises ValueError to complain. An absent column reads as empty."""
        if column not in self:
            return [reader("")] * len(self)
        cells = self.cells[column]

        def row_of(cell: str) -> int:
            return next(row for row, each in enumerate(cells) if each is cell)

        def value(cell: str) -> Value:
            try:
                return reader(cell)
            except Ambiguous as error:
                question, choices = _QUESTIONS[asks]
                message = f"{self.refusal(row_of(cell), column, str(error))} {question}"
                raise Question(message, asks, choices) from None
            except ValueError as error:
                raise self.refusal(row_of(cell), column, str(error)) from None

        # Each different cell is read once. In a workbook, though, the number 1.234 and the text "1.234" differ.
        if self.header.separator:
            known = {cell: value(cell) for cell in dict.fromkeys(cells)}
            return [*known.values()] * len(cells) if len(known) == 1 else list(map(known.__getitem__, cells))
        return list(map(lru_cache(maxsize=None, typed=True)(value), cells))

    def required(self, column: str, values: Sequence[Value | None]) -> list[Value]:
        present = [value for value in values if value is not None and value != ""]
        if len(present) < len(values):
            row = next(row for row, value in enumerate(values) if value is None or value == "")
            raise self.refusal(row, column, f"stands where the {self.header.layout.labels[column]} should be")
        return present

    def texts(self, column: str) -> list[str]:
        return self.read(column, _text)

    def choices(self, column: str, meanings: Mapping[Value, str], expected: str) -> list[Value | None]:
        """`meanings` gives, for each value, the words for it with commas between."""
        known = {folded(word): value for value, words in meanings.items() for word in words.split(",")}

        def choice(cell: str) -> Value | None:
            if folded(cell) not in known and cell.lower() not in MISSING:
                raise ValueError(f"is not {expected}")
            return known.get(folded(cell))

        return self.read(column, choice)

    def figures(
        self, column: str, *, currency: str = "", signed: bool = False, missing: Iterable[str] = ()
    ) -> list[Decimal | None]:
        """Numbers above zero unless `signed`, and whole if the column holds whole numbers. None where there is none."""
        if column not in self:
            return [None] * len(self)
        if currency and (meant := currencies_meant(self.unit(column))) and currency not in meant:
            heading = quote(self.heading(column))
            raise Refusal(f"In {self.name}, the column {heading} is in {self.unit(column)}, not in {currency}.")
        whole = not signed and self.holds(column) == "whole"
        if not whole and all(plain := list(map(_plain_figure, self.cells[column]))):
            return plain
        blanks = {*MISSING, *missing}
        mark: str | None = None

        def number(cell: str) -> Decimal | None:
            nonlocal mark
            if cell.lower() in blanks:
                return None
            try:
                value = figure(cell, mark or "", currency)
            except Ambiguous:
                mark = self._decimal_mark(cell, column)
                value = figure(cell, mark, currency)
            if value <= 0 and not signed:
                raise ValueError("is not above zero")
            if whole and value % 1:
                raise ValueError("is not a whole number")
            return Decimal(int(value)) if whole else value

        return self.read(column, number, asks="decimal_mark")

    def days(self, column: str) -> list[date | None]:
        order = self.date_order(column)

        def day(cell: str) -> date | None:
            if cell.lower() in MISSING:
                return None
            if not (found := day_and_time(cell, order)[0]):
                raise ValueError("is not a date")
            return found

        return self.read(column, day, asks="date_order")

    def date_order(self, column: str) -> str:
        shown = orders_shown(self.cells.get(column, ()))
        return shown.pop() if len(shown) == 1 else self.options.date_order

    def holds(self, column: str) -> str:
        return next(each.holds for each in self.header.layout.columns if each.name == column.partition(" ")[0])

    def _decimal_mark(self, doubtful: str, its_column: str) -> str:
        """What the file's other numbers show; failing that the answer given, or what its format implies."""
        shown: set[str] = set()
        for column, place in self.header.places.items():
            if self.holds(column) != "text":
                near_top = [row[place].strip() for row in self.header.rows_below if _is_full(row, self.header)]
                cells = {cell for cell in (*self.cells[column], *near_top) if type(cell) is not Stored}
                shown |= marks_shown(cells, whole=self.holds(column) == "whole")
        if len(shown) == 1:
            return shown.pop()
        if self.options.decimal_mark:
            return self.options.decimal_mark
        # Commas between the cells go with decimal points, but hardly anyone writes a count as 25.000.
        points_by_format = self.is_regulatory or (self.header.separator == "," and self.holds(its_column) == "figure")
        return "point" if points_by_format and not shown and "." in doubtful else ""

    @property
    def is_regulatory(self) -> bool:
        """MiFID post-trade files are written with decimal points and in UTC."""
        return any(
            folded(text) in {"instrumentidentificationcode", "mifidinstrumentid"} for text in self.header.headings
        )


def _picked(values: list[Value], rows: Sequence[int]) -> list[Value]:
    return list(itemgetter(*rows)(values)) if len(rows) > 1 else [values[row] for row in rows]


@lru_cache(maxsize=1 << 15)
def _plain_figure(cell: str) -> Decimal | None:
    """As exchanges write them. Three decimals are left to the full reading, since they may be thousands."""
    return Decimal(cell) if _PLAIN.fullmatch(cell) else None


def _is_full(row: Sequence[str], header: Header) -> bool:
    # Cells of a workbook's head may be Stored, and stripping would hide that.
    return bool(header.separator) and len(row) == len(header.cells)


def _text(cell: str) -> str:
    if len(cell) > limits.CELL_CHARACTERS:
        raise ValueError(f"is longer than {limits.CELL_CHARACTERS} characters")
    text = " ".join(unicodedata.normalize("NFC", cell).replace("\u200b", "").replace("\ufeff", "").split())
    if any(unicodedata.category(character) == "Cc" for character in text):
        raise ValueError("holds a control character")
    return text
