"""Finds a grid's separator and its row of headings, below any title rows."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from adjustments.core.figures import quote
from adjustments.intake import limits
from adjustments.intake.grids import Grid
from adjustments.intake.layouts import Layout, as_chosen
from adjustments.intake.questions import IGNORE, REPEATABLE, Heading, Options, UnknownColumns
from adjustments.intake.report import some
from adjustments.intake.text import SEPARATOR_LINE
from common.refusal import Refusal


class NoTable(Refusal):
    """A sheet or a file with no headings in it."""


@dataclass(frozen=True)
class Header:
    layout: Layout
    separator: str
    line: int
    cells: list[str]
    headings: list[str]
    candidates: dict[str, list[int]]
    rows_below: list[list[str]]
    rows_above: list[list[str]]

    @cached_property
    def places(self) -> dict[str, int]:
        """A column that repeats is "flags", then "flags 2"."""
        return {
            f"{name} {number}" if number > 1 else name: place
            for name, places in self.candidates.items()
            for number, place in enumerate(places, 1)
        }

    @cached_property
    def title(self) -> list[str]:
        """The lines above the headings."""
        return [" ".join(" ".join(cells).split())[: limits.CELL_CHARACTERS] for cells in self.rows_above]

    def unread(self, options: Options) -> list[int]:
        """The places of the columns that are neither read nor set aside by a person."""
        settled = {as_chosen(heading) for heading, name in options.columns.items() if name == IGNORE}
        read = set(self.places.values())
        return [
            at for at, text in enumerate(self.headings) if text and at not in read and as_chosen(text) not in settled
        ]

    def described(self, asked: Collection[int] = ()) -> list[Heading]:
        names = {
            place: name
            for name, places in self.candidates.items()
            for place in places
            if len(places) == 1 or name in REPEATABLE
        }
        full_rows = [row for row in self.rows_below if len(row) > 1 or len(self.headings) == 1]
        return [
            Heading(
                text,
                names.get(place, IGNORE),
                [row[place][:40] for row in full_rows[:3] if place < len(row)],
                place in asked,
            )
            for place, text in enumerate(self.headings)
            if text
        ]


def find_header(grid: Grid, layout: Layout, options: Options) -> Header | None:
    """None for a grid with nothing in it."""
    headers = []
    is_empty = True
    for separator, head in grid.heads():
        rows = [(line, cells) for line, cells in head if _has_content(cells)]
        is_empty = is_empty and not rows
        for header in _possible_headers(grid, separator, rows, layout, options):
            # Five known headings leave no doubt, and a day's zip has hundreds of files to get through.
            if len(header.candidates) >= 5 and not header.layout.missing(header.candidates):
                return _without_ties(grid, _with_unheaded(header, options))
            headers.append(header)
    if is_empty:
        return None
    if complete := [header for header in headers if not header.layout.missing(header.candidates)]:
        header = max(complete, key=lambda header: (len(header.candidates), _fit(header), len(header.cells)))
        # "Series" above the real headings is a title, although it would do for a list of names alone.
        if len(header.candidates) > 1 or _fit(header) >= max(_fit(other) for other in headers):
            return _without_ties(grid, _with_unheaded(header, options))
    raise _unknown(grid, [header for header in headers if header.layout is layout], layout)


def _has_content(cells: list[str]) -> bool:
    return any(map(str.strip, cells)) and not ("=" in cells[0] and SEPARATOR_LINE.match(",".join(cells)))


def _possible_headers(
    grid: Grid, separator: str, rows: list[tuple[int, list[str]]], layout: Layout, options: Options
) -> Iterator[Header]:
    for index, (line, cells) in enumerate(rows[: limits.TITLE_ROWS + 1]):
        if len(cells) > limits.COLUMNS:
            raise Refusal(f"{grid.name} has {len(cells):,} columns, and the limit is {limits.COLUMNS}.")
        if _looks_like_data(cells, layout):
            continue
        headings = _distinct(cells)
        below = [row for _, row in rows[index + 1 :]]
        above = [row for _, row in rows[:index]]
        for each in (layout, *layout.others):
            yield Header(each, separator, line, cells, headings, each.match(headings, options.columns), below, above)


def _looks_like_data(cells: list[str], layout: Layout) -> bool:
    with_figures = [cell for cell in cells if re.search(r"\d.*\d|^\W*\d+\W*$", cell[:40])]
    for each in (layout, *layout.others):
        if each.recognise:
            with_figures = [cell for cell in with_figures if not each.recognise(cell)]
    return 3 * len(with_figures) >= sum(map(bool, cells))


def _with_unheaded(header: Header, options: Options) -> Header:
    """Names the columns that have values and no heading. Beyond the last heading, that is if no row has slid."""
    width = max(place for place, text in enumerate(header.headings) if text) + 1
    rows = [list(map(str.strip, row)) for row in header.rows_below if len(row) >= width and row != header.cells]
    longer = [row for row in rows if any(row[width:])]
    is_usual = 2 * len(longer) > len(rows) and len({len(row) for row in longer}) == 1
    if is_usual and len(longer[0]) <= limits.COLUMNS and not _may_have_slid(header, longer):
        width = len(longer[0])
    elif header.separator != ",":
        width = len(header.headings)
    headings = [
        text or (f"Column {place + 1}" if any(row[place] for row in rows if place < len(row)) else "")
        for place, text in enumerate((header.headings + [""] * width)[:width])
    ]
    return replace(header, headings=headings, candidates=header.layout.match(headings, options.columns))


def _may_have_slid(header: Header, rows: list[list[str]]) -> bool:
    """The extra cell could be a row number at the start, or half of a number with a comma in it."""
    starts = [row[0] for row in rows]
    if header.places.get("id") != 0 and any(
        starts == [str(first + row) for row in range(len(rows))] for first in (0, 1)
    ):
        return True
    return header.separator == "," and all(
        re.search(r",-?\d{1,3},\d{3}[.,]" if re.search(r",-?\d+\.\d+,", text) else r",-?\d+,\d+,", text)
        for text in (f",{','.join(row)}," for row in rows)
    )


def _distinct(cells: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    headings = []
    for cell in cells:
        text = " ".join("".join(filter(_is_visible, cell[: limits.CELL_CHARACTERS])).split())
        seen[text.casefold()] += 1
        count = seen[text.casefold()]
        headings.append(f"{text} #{count}" if text and count > 1 else text)
    return headings


def _is_visible(character: str) -> bool:
    return character.isprintable() or character.isspace()


def _fit(header: Header) -> int:
    """How many of the columns below have a heading, if the rows below are as wide as this one."""
    alike = [row for row in header.rows_below[:10] if len(row) == len(header.cells)]
    return sum(map(bool, header.headings)) if alike else 0


def _without_ties(grid: Grid, header: Header) -> Header:
    for name, places in header.candidates.items():
        if len(places) > 1 and name not in REPEATABLE:
            tied = " and ".join(quote(header.headings[place]) for place in places[:5])
            message = f"In {grid.name}, {tied} could each be the {header.layout.labels[name]}. Say which one is."
            raise UnknownColumns(message, header.layout.labels, header.described(places))
    return header


def _unknown(grid: Grid, headers: list[Header], layout: Layout) -> Refusal:
    header = max(headers, key=lambda header: (_fit(header), len(header.candidates)), default=None)
    if header is None or not (_fit(header) or header.candidates):
        needed = "; ".join(layout.missing({}))
        return NoTable(f"{grid.name} has no row of headings. A list of {layout.what} needs headings for: {needed}.")
    return UnknownColumns(
        f"{grid.name} has no column that Exdate knows as the {' or the '.join(layout.missing(header.candidates))}. "
        f"Its headings are {some((quote(text) for text in header.headings if text), 15)}. "
        f"If it is a list of {layout.what}, say which column is which.",
        layout.labels,
        header.described(),
    )
