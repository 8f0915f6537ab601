"""From the files handed in to their tables, without the rows that are not data."""

import re
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Generic

from adjustments.intake import limits
from adjustments.intake.grids import Grid, grids_in
from adjustments.intake.headings import Header, NoTable, find_header
from adjustments.intake.layouts import Layout, folded
from adjustments.intake.questions import IGNORE, Options, UnknownColumns
from adjustments.intake.report import Report, Row, quoted, some
from adjustments.intake.sieve import Sieve
from adjustments.intake.sources import Progress, Source, TextFile, Workbook, unpack
from adjustments.intake.table import Table
from adjustments.intake.text import SEPARATOR_LINE
from common.refusal import Refusal

OTHER_SHARE = "Another share"
TOTALS = "Totals row"
ISIN_SHAPE = re.compile("[A-Z]{2}[A-Z0-9]{9}[0-9]")
_TOTAL = re.compile(
    r"(grand |sub)?(total|totals|totalt|totaal|sum|summa|summe|i ?alt|yhteensä|vwap|average|snitt)( ?\(.*\))?[:.]?",
    re.IGNORECASE,
)
_TOTAL_STARTS = frozenset("GSTIYVAgstiyva")


def read_tables(
    sources: Sequence[Source],
    layout: Layout,
    options: Options,
    report: Report,
    progress: Progress | None = None,
    *,
    isin: str = "",
    most_rows: int = 0,
    most_kept: int = 0,
) -> Iterator[Table]:
    """Each table that has rows. With `isin`, rows of other shares are counted and not kept."""
    if unknown := set(options.columns.values()) - {*layout.labels, IGNORE}:
        raise Refusal(
            f"A list of {layout.what} has no column called {quoted(min(unknown))}. It has {some(layout.labels, 20)}.",
            field="columns",
        )
    collector = _Collector(options, report, isin, most_rows or limits.LIST_ROWS, most_kept or limits.LIST_ROWS)
    empty = []
    for file in unpack(sources, report, progress):
        found = False
        for grid, header in _headed_grids(file, layout, options, report):
            found = True
            report.headings = report.headings or header.described()
            if table := collector.table(grid, header):
                yield table
        if not found:
            empty.append(file.name)
    if not collector.rows:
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
    for grid in grids_in(file):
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


class _Collector:
    def __init__(self, options: Options, report: Report, isin: str, most_rows: int, most_kept: int) -> None:
        self.options = options
        self.report = report
        self.isin = isin
        self.most_rows = most_rows
        self.most_kept = most_kept
        self.rows = 0
        self.kept = 0

    def table(self, grid: Grid, header: Header) -> Table:
        places = header.places
        isin_place = places.get("isin") if self.isin else None
        width = max(place for place, text in enumerate(header.headings) if text) + 1
        # The first cell rides along, so that even one column comes back as a tuple.
        pick = itemgetter(*places.values(), 0)
        lines: list[int] = []
        picked: list[tuple[str, ...]] = []
        units: dict[str, str] = {}
        others = seen = 0
        for line, cells in grid.rows(header.separator, header.line, _sieve(header, self.isin)):
            seen += 1
            if self.rows + seen + grid.passed_over > self.most_rows:
                break
            if (
                line == grid.unfinished_line
                and isin_place is not None
                and 1 < len(cells) < width
                and cells[0][:1].isdigit()
            ):
                raise Refusal(f"{grid.name} ends in the middle of line {line}. Fetch or save it again.")
            cell = cells[isin_place].strip().upper() if isin_place is not None and isin_place < len(cells) else ""
            if cell and cell != self.isin and ISIN_SHAPE.fullmatch(cell):
                others += 1
                continue
            if not (cell and cell == self.isin):
                if not any(map(str.strip, cells)):
                    continue
                if cells in header.rows_below[:1] and _is_units(cells, header):
                    units = {name: cells[at].strip(" ()[]").upper() for name, at in places.items() if at < len(cells)}
                    self.report.leave_out("Row of units", f"{grid.name}, line {line}")
                    continue
                if reason := _why_not_data(cells, header):
                    self.report.leave_out(reason, f"{grid.name}, line {line}: {quoted(' '.join(cells).strip())}")
                    continue
            if len(cells) < width:
                cells = cells + [""] * (width - len(cells))
            elif len(cells) > width:
                _check_overflow(grid, header, line, cells, width)
            lines.append(line)
            picked.append(pick(cells))
            if self.kept + len(lines) > self.most_kept:
                raise Refusal(f"{grid.name} has more than {self.most_kept:,} rows to read, which is the limit.")
        if self.rows + seen + grid.passed_over > self.most_rows:
            raise Refusal(f"{grid.name} has more than {self.most_rows:,} rows, which is the limit.")
        self.rows += len(lines) + others + grid.passed_over
        self.kept += len(lines)
        self.report.leave_out(OTHER_SHARE, count=others + grid.passed_over)
        columns = {name: _column(picked, index, header) for index, name in enumerate(places)}
        return Table(grid.name, header, self.options, lines, columns, units)


def _sieve(header: Header, isin: str) -> Sieve | None:
    if not (isin and header.separator and "isin" in header.places):
        return None
    full_rows = [row for row in header.rows_below if len(row) > header.places["isin"]]
    widths = [{len(row[place]) for row in full_rows} for place in range(header.places["isin"])]
    return Sieve(header.separator, isin, [seen.pop() if len(seen) == 1 else None for seen in widths])


def _column(rows: list[tuple[str, ...]], index: int, header: Header) -> list[str]:
    cells = map(itemgetter(index), rows)
    # A workbook's cells come stripped, and stripping again would make a stored number plain text.
    return list(map(str.strip, cells) if header.separator else cells)


def _check_overflow(grid: Grid, header: Header, line: int, cells: list[str], width: int) -> None:
    """Cells beyond the headings mean that the row has slid, so that its figures stand in the wrong columns."""
    start = width if header.separator == "," else len(header.cells)
    if extra := next((cell for cell in cells[start:] if cell.strip()), ""):
        raise Refusal(
            f"{grid.name}, line {line}: {quoted(extra)} stands beyond the last heading. A value with "
            f"{quoted(header.separator)} in it, such as a decimal comma, needs quotation marks around it."
        )


def _is_units(cells: list[str], header: Header) -> bool:
    text = "".join(cells)
    needed = [header.places[name] for names in header.layout.needs for name in names if name in header.places]
    has_figures = any(column.holds != "text" for column in header.layout.columns)
    lacks_name = needed[0] >= len(cells) or not folded(cells[needed[0]])
    return not any(map(str.isdigit, text)) and max(map(len, cells)) <= 12 and (has_figures or lacks_name)


def _why_not_data(cells: list[str], header: Header) -> str:
    filled = [text for cell in cells if (text := cell.strip())]
    first = filled[0]
    if first[0] in _TOTAL_STARTS and _TOTAL.fullmatch(first) and not _names_something(filled[1:]):
        return TOTALS
    if first.lstrip("\ufeff") == header.cells[0].strip() and cells[1:] == header.cells[1:]:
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
