"""Asks about a column that was not read, where it looks as if it decides which rows count."""

from collections.abc import Callable, Collection
from dataclasses import replace

from adjustments.core.figures import quote
from adjustments.intake.layouts import folded
from adjustments.intake.marks import Mark, is_marked, mark_of, why_void, yes_or_no
from adjustments.intake.questions import UnknownColumns
from adjustments.intake.report import Report, some
from adjustments.intake.table import Table, Unread
from common.refusal import Refusal

# Given a heading and its column, what the column seems to tell, and the values that suggest it. None if nothing.
Doubt = Callable[[str, Unread], tuple[str, list[str]] | None]

# Brokers' and clients' codes can spell anything, such as a ticker or OTC.
_PARTIES = (
    "buyer, seller, broker, member, counterparty, client, trader, initiator, aggressor, aggressor side, buyer id,"
    " seller id, köpare, säljare, mäklare, kjøper, selger, megler, køber, sælger, mægler, ostaja, myyjä, välittäjä,"
    " venue of publication"
)
_HARMLESS = {folded(heading) for heading in _PARTIES.split(",")}


def ask_about_unread(table: Table, *doubts: Doubt) -> None:
    """Give it only the rows that would count: what a column says of the others changes nothing."""
    for place, column in table.unread.items():
        heading = table.header.headings[place]
        for doubt in () if folded(heading) in _HARMLESS else doubts:
            if found := doubt(heading, column):
                raise question_about(table, place, *found)


def question_about(table: Table, place: int, tells: str, values: list[str]) -> UnknownColumns:
    header = table.header
    headings = [replace(each, examples=values[:3]) if each.is_asked else each for each in header.described([place])]
    return UnknownColumns(
        f"In {table.name}, the column {quote(header.headings[place])} has {some(map(quote, values), 4)}, "
        f"so it may tell {tells}. Say what it holds, or that it is not to be used.",
        header.layout.labels,
        headings,
    )


def refuse_subheadings(table: Table, matters: Callable[[str], object]) -> None:
    for line, text in table.subheadings():
        if matters(text):
            raise Refusal(
                f"{table.name}, line {line}: {quote(text)} seems to say something of the rows below it. "
                "Put that in a column, or take out the rows that should not count."
            )


def marked(marks: Collection[Mark]) -> Doubt:
    """Words such as "cancelled" among the values, or in the heading of a column that says yes."""

    def doubt(heading: str, column: Unread) -> tuple[str, list[str]] | None:
        values = column.distinct()
        found = [value for value in values if not value[:1].isdigit() and mark_of(value) in marks]
        if not found and (mark := mark_of(heading)) in marks and mark not in {Mark.QUOTE, Mark.TOTAL}:
            # A day of publication or of expiry is on every row, and a day of cancellation is not.
            found = [value for value in values if (_says_so if mark is Mark.CANCELLED else yes_or_no)(value)]
        return ("which rows count", found) if found else None

    return doubt


def in_force(table: Table, report: Report) -> Table:
    """A list with STATUS_COLUMNS, without its cancelled and delisted rows."""
    table = table.without(why_void(table), report)
    ask_about_unread(table, marked({Mark.CANCELLED, Mark.ENDED}))
    return table


def _says_so(cell: str) -> bool:
    try:
        return is_marked(cell)
    except ValueError:
        return True
