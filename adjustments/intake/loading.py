"""From the files handed in to their tables, without the rows that are not data."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import repeat
from operator import itemgetter
from typing import Generic

from adjustments.core.figures import quote
from adjustments.core.validation import ISIN_SHAPE
from adjustments.intake import limits
from adjustments.intake.grids import Grid, grids_in
from adjustments.intake.headings import Header, NoTable, find_header
from adjustments.intake.layouts import Layout, folded
from adjustments.intake.marks import Mark
from adjustments.intake.prefilter import Sieve
from adjustments.intake.questions import IGNORE, Options, UnknownColumns
from adjustments.intake.report import Report, Row, some
from adjustments.intake.sources import Progress, Source, TextFile, Workbook, unpack
from adjustments.intake.table import Table, Unread
from adjustments.intake.text import SEPARATOR_LINE
from common.refusal import Refusal

OTHER_SHARE = "Another share"
_TOTAL = re.compile(
    r"(grand |sub)?(total|totals|totalt|totaal|sum|summa|summe|i ?alt|yhteensä|vwap|average|snitt)( ?\(.*\))?[:.]?",
    re.IGNORECASE,
)
_MOST_VALUES = 255
_SELDOM_ALIKE = {"id", "time", "published"}


def read_tables(
    sources: Sequence[Source],
    layout: Layout,
    options: Options,
    report: Report,
    progress: Progress | None = None,
    *,
    isins: Collection[str] = (),
    most_rows: int = 0,
    most_kept: int = 0,
) -> Iterator[Table]:
    """Each list that has rows, a long one in parts. With `isins`, rows of other shares are counted and not kept."""
    if unknown := set(options.columns.values()) - {*layout.labels, IGNORE}:
        raise Refusal(
            f"A list of {layout.what} has no column called {quote(min(unknown))}. It has {some(layout.labels, 20)}.",
            field="columns",
        )
    collector = _Collector(
        options, report, set(isins) - {""}, most_rows or limits.LIST_ROWS, most_kept or limits.LIST_ROWS
    )
    empty = []
    for file in unpack(sources, report, progress):
        found = False
        for grid, header in _headed_grids(file, layout, options, report):
            found = True
            report.note_headings(header.described())
            yield from filter(None, collector.tables(grid, header))
        if not found:
            empty.append(file.name)
    if not (collector.kept or OTHER_SHARE in report.left_out):
        names = some(source.name for source in sources)
        raise Refusal(f"There are no {layout.what} in {names}: it is empty, or has headings and no rows.")
    if empty:
        report.warn(f"Nothing is in {some(empty)}. Check that no download failed.")


def _headed_grids(
    file: TextFile | Workbook, layout: Layout, options: Options, report: Report
) -> Iterator[tuple[Grid, Header]]:
    """A workbook may have other sheets beside the list."""
    failures: dict[str, Refusal] = {}
    found = False
    for grid in grids_in(file, layout.from_xml):
        grid = layout.reshape(grid) if layout.reshape else grid
        try:
            header = find_header(grid, layout, options)
        except (NoTable, UnknownColumns) as failure:
            failures[grid.name] = failure
            continue
        if header:
            found = True
            yield grid, header
    if failures and not found:
        raise max(failures.values(), key=lambda failure: isinstance(failure, UnknownColumns))
    for name in failures:
        report.warn(f"{name} is not a list of {layout.what} that Exdate recognises, and was not read.")


class _Stripped(dict[str, str]):
    """One string for all like cells, which saves memory and makes every later pass over them quicker."""

    def __missing__(self, cell: str) -> str:
        self[cell] = stripped = cell.strip()
        return stripped


class _Columns:
    """Rows on their way to becoming a table."""

    def __init__(self, header: Header, options: Options) -> None:
        self.header = header
        self.lines: list[int] = []
        self.cells: dict[str, list[str]] = {name: [] for name in header.places}
        self.strippers: dict[str, Callable[[str], str]] = {
            name: str.strip if name in _SELDOM_ALIKE else _Stripped().__getitem__ for name in header.places
        }
        self.values: dict[int, dict[str, int]] = {place: {} for place in header.unread(options)}
        self.codes = {place: bytearray() for place in self.values}

    def add(self, lines: list[int], columns: list[tuple[str, ...]]) -> None:
        self.lines += lines
        for name, place in self.header.places.items():
            # A workbook's cells come stripped, and stripping again would make a stored number plain text.
            self.cells[name] += map(self.strippers[name], columns[place]) if self.header.separator else columns[place]
        for place, values in self.values.items():
            cells = columns[place]
            if cells[0] in values and cells.count(cells[0]) == len(cells):
                self.codes[place] += bytes([values[cells[0]]]) * len(cells)
                continue
            for cell in dict.fromkeys(cells) if len(values) < _MOST_VALUES else ():
                if len(values) < _MOST_VALUES:
                    values.setdefault(cell, len(values))
            self.codes[place].extend(map(values.get, cells, repeat(_MOST_VALUES)))

    def take(
        self, name: str, options: Options, units: dict[str, str], notes: dict[int, str], *, is_part: bool
    ) -> Table:
        unread = {
            place: Unread([cell.strip()[: limits.CELL_CHARACTERS] for cell in values], bytes(self.codes[place]))
            for place, values in self.values.items()
        }
        return Table(name, self.header, options, self.lines, self.cells, units, unread, notes, is_part)


class _Collector:
    """Keeps the rows that are data, and holds all the files together to the limits."""

    def __init__(self, options: Options, report: Report, isins: set[str], most_rows: int, most_kept: int) -> None:
        self.options = options
        self.report = report
        self.isins = isins
        self.most_rows = most_rows
        self.most_kept = most_kept
        self.rows = 0
        self.kept = 0
        self.notes: dict[int, str] = {}

    def tables(self, grid: Grid, header: Header) -> Iterator[Table]:
        isin_place = header.places.get("isin") if self.isins else None
        width = max(place for place, text in enumerate(header.headings) if text) + 1
        gathered = _Columns(header, self.options)
        units: dict[str, str] = {}
        seen, is_part, self.notes = 0, False, {}
        for lines, rows in grid.batches(header.separator, header.line, _sieve(header, self.isins)):
            seen += len(rows)
            is_plainly_ours = (
                isin_place is not None
                and set(map(len, rows)) == {width}
                and self.isins.issuperset(map(itemgetter(isin_place), rows))
            )
            if not is_plainly_ours:
                lines, rows = self._data(grid, header, lines, rows, width, units)
            self.kept += len(rows)
            self._check_limits(grid, seen)
            if rows and len(gathered.lines) >= limits.TABLE_ROWS:
                yield gathered.take(grid.name, self.options, units, self.notes, is_part=True)
                gathered, is_part = _Columns(header, self.options), True
            if rows:
                gathered.add(lines, list(zip(*rows, strict=True)))
        self.rows += seen + grid.passed_over
        self.report.leave_out(OTHER_SHARE, count=grid.passed_over)
        yield gathered.take(grid.name, self.options, units, self.notes, is_part=is_part)

    def _data(
        self, grid: Grid, header: Header, lines: list[int], rows: list[list[str]], width: int, units: dict[str, str]
    ) -> tuple[list[int], list[list[str]]]:
        isin_place = header.places.get("isin") if self.isins else None
        kept_lines, kept = [], []
        for line, cells in zip(lines, rows, strict=True):
            if isin_place is not None and _is_another_shares(grid, line, cells, width, isin_place, self.isins):
                self.report.leave_out(OTHER_SHARE)
            elif (isin_place is not None and len(cells) == width and cells[isin_place] in self.isins) or self._is_data(
                grid, header, line, cells, units
            ):
                kept_lines.append(line)
                kept.append(cells if len(cells) == width else _fitted(grid, header, line, cells, width))
        return kept_lines, kept

    def _is_data(self, grid: Grid, header: Header, line: int, cells: list[str], units: dict[str, str]) -> bool:
        """A row of units is put into `units`."""
        if not any(map(str.strip, cells)):
            return False
        if cells in header.rows_below[:1] and _is_units(cells, header):
            units.update(
                {name: cells[at].strip(" ()[]").upper() for name, at in header.places.items() if at < len(cells)}
            )
            reason = "Row of units"
        else:
            reason = _why_not_data(cells, header)
        if reason and sum(map(bool, map(str.strip, cells))) == 1 and len(self.notes) < limits.HEAD_ROWS:
            self.notes[line] = "".join(cells).strip()[: limits.CELL_CHARACTERS]
        if reason:
            self.report.leave_out(reason, f"{grid.name}, line {line}: {quote(' '.join(cells).strip())}")
        return not reason

    def _check_limits(self, grid: Grid, seen: int) -> None:
        if self.rows + seen + grid.passed_over > self.most_rows:
            raise Refusal(f"{grid.name} has more than {self.most_rows:,} rows, which is the limit.")
        if self.kept > self.most_kept:
            raise Refusal(f"{grid.name} has more than {self.most_kept:,} rows to read, which is the limit.")


def _is_another_shares(grid: Grid, line: int, cells: list[str], width: int, place: int, isins: set[str]) -> bool:
    # Whoever's the last row is, a download that broke off there has lost the rest of the day.
    if line == grid.unfinished_line and 1 < len(cells) < width and cells[0][:1].isdigit():
        raise Refusal(f"{grid.name} ends in the middle of line {line}. Fetch or save it again.")
    cell = cells[place].strip().upper() if place < len(cells) else ""
    return cell not in isins and bool(ISIN_SHAPE.fullmatch(cell))


def _sieve(header: Header, isins: set[str]) -> Sieve | None:
    if not (isins and header.separator and "isin" in header.places):
        return None
    full_rows = [row for row in header.rows_below if len(row) > header.places["isin"]]
    widths = [{len(row[place]) for row in full_rows} for place in range(header.places["isin"])]
    return Sieve(header.separator, isins, [seen.pop() if len(seen) == 1 else None for seen in widths])


def _fitted(grid: Grid, header: Header, line: int, cells: list[str], width: int) -> list[str]:
    """Cells beyond the headings mean that the row has slid, so that its figures stand in the wrong columns."""
    start = len(header.headings)
    if extra := next((cell for cell in cells[start:] if cell.strip()), ""):
        raise Refusal(
            f"{grid.name}, line {line}: {quote(extra)} stands beyond the last heading. A value with "
            f"{quote(header.separator)} in it, such as a decimal comma, needs quotation marks around it."
        )
    return cells[:width] + [""] * (width - len(cells))


def _is_units(cells: list[str], header: Header) -> bool:
    text = "".join(cells)
    needed = [header.places[name] for names in header.layout.needs for name in names if name in header.places]
    has_figures = any(column.holds != "text" for column in header.layout.columns)
    lacks_name = needed[0] >= len(cells) or not folded(cells[needed[0]])
    return not any(map(str.isdigit, text)) and max(map(len, cells)) <= 12 and (has_figures or lacks_name)


def _why_not_data(cells: list[str], header: Header) -> str:
    filled = [text for cell in cells if (text := cell.strip())]
    first = filled[0]
    if _TOTAL.fullmatch(first) and not _names_something(filled[1:]):
        return Mark.TOTAL.value
    if first.lstrip("\ufeff") == header.cells[0].strip() and filled[1:] == [
        *filter(None, map(str.strip, header.cells[1:]))
    ]:
        return "Headings repeated"
    if first.startswith(("# ", "```")) or (len(filled) == 1 and _is_note(first)):
        return "Note"
    return ""


def _names_something(cells: list[str]) -> bool:
    """Total is a company too, and its row has a ticker or an ISIN."""
    return any(
        re.fullmatch(r"[A-Z][A-Z0-9 ,;/]+", cell) and not re.fullmatch("SEK|NOK|DKK|EUR", cell) for cell in cells
    )


def _is_note(text: str) -> bool:
    """Words. A row that was saved with another separator is not a note, and must not be dropped as one."""
    if SEPARATOR_LINE.match(text.lstrip("\ufeff")) or not any(map(str.isdigit, text)):
        return True
    return " " in text and bool(re.search("[a-z]{2}", text)) and not re.search(r"[;\t|]|,\d", text)


class Distinct(Generic[Row]):
    """Rows by what names them. One that comes again counts once; one that comes again with other values is refused."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self._seen: dict[str, tuple[Row, str]] = {}

    def add(self, name: str, row: Row, where: str) -> None:
        first, first_place = self._seen.setdefault(name, (row, where))
        if first != row:
            raise Refusal(f"{name} is listed twice with different values: {first_place}, and {where}.")
        if first is not row:
            self.report.leave_out("Repeats a row", where)

    @property
    def rows(self) -> list[Row]:
        return [row for row, _ in self._seen.values()]
