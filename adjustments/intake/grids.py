"""Rows of cells, from text, from a workbook's sheets or from a JSON list."""

import json
import re
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import chain, islice

from adjustments.intake import limits
from adjustments.intake.numbers import Stored
from adjustments.intake.prefilter import Sieve
from adjustments.intake.sources import DAMAGE, TextFile, Workbook, damaged
from adjustments.intake.text import Batches, Rows, TextGrid, batched, decoded
from adjustments.intake.workbook_size import check_extent
from common.refusal import Refusal

_JSON_START, _JSON_NEXT = re.compile(r"\s*\[\s*(?={)"), re.compile(r"\s*,\s*(?={)")


class CellGrid:
    """Rows that come already split into cells."""

    passed_over = 0
    unfinished_line = 0

    def __init__(self, name: str, rows: Rows) -> None:
        self.name = name
        self._head = list(islice(rows, limits.HEAD_ROWS))
        self._rest = rows

    def heads(self) -> Iterator[tuple[str, list[tuple[int, list[str]]]]]:
        yield "", self._head

    def batches(self, separator: str, after: int, sieve: Sieve | None = None) -> Batches:
        return batched(row for row in chain(self._head, self._rest) if row[0] > after)


Grid = TextGrid | CellGrid


def all_rows(grid: Grid, separator: str) -> Rows:
    for lines, rows in grid.batches(separator, 0):
        yield from ((line, list(map(_text, cells))) for line, cells in zip(lines, rows, strict=True))


def grids_in(file: TextFile | Workbook, from_xml: Callable[[str, Iterator[str]], Grid] | None) -> Iterator[Grid]:
    if isinstance(file, Workbook):
        yield from _sheets(file)
        return
    pieces = decoded(file)
    first = next(pieces, "")
    pieces = chain([first], pieces)
    if re.match(r'\s*(\[\s*[{\]]|\{\s*["}])', first):
        yield CellGrid(file.name, _json_rows(file.name, pieces))
    elif not re.match(r"\s*<[?!a-zA-Z]", first) or re.match(r"<\w+>[,;]<", first):
        yield TextGrid(file.name, pieces)
    elif from_xml and not re.search("<(!doctype )?html", first[:1000], re.IGNORECASE):
        yield from_xml(file.name, pieces)
    else:
        raise Refusal(f"{file.name} is a web page or XML, not a table. Save the list as XLSX or CSV.")


def _sheets(file: Workbook) -> Iterator[CellGrid]:
    # Loaded here, so that a CSV does not wait for it.
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        check_extent(file)
        file.stream.seek(0)
        book = CalamineWorkbook.from_filelike(file.stream)
        names = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
        ]
        for name in names:
            cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            rows = ((line, [_text(cell) for cell in row]) for line, row in enumerate(cells, 1))
            yield CellGrid(f"{file.name}, sheet {name}" if len(names) > 1 else file.name, rows)
    except (CalamineError, *DAMAGE) as error:
        raise damaged(file.name, error) from None


def _json_rows(name: str, pieces: Iterator[str]) -> Rows:
    """The text is gone through twice, first for its keys: all its records at once would take thirty times its size."""
    kept, size = [], 0
    for piece in pieces:
        kept.append(piece.encode())
        if (size := size + len(piece)) > limits.JSON_BYTES:
            raise Refusal(f"{name} is larger than {limits.megabytes(limits.JSON_BYTES)}, the limit for JSON.")
    keys: dict[str, None] = {}
    for number, record in enumerate(_json_records(name, map(bytes.decode, kept))):
        keys |= dict.fromkeys(record)
        if len(keys) > limits.COLUMNS or number >= limits.SHARE_TRADES:
            raise Refusal(f"{name} is past the limit of {limits.COLUMNS} keys or {limits.SHARE_TRADES:,} records.")
    yield 0, list(map(_text, keys))
    for number, record in enumerate(_json_records(name, map(bytes.decode, kept)), 1):
        yield number, [_text(record.get(key)) for key in keys]


def _json_records(name: str, pieces: Iterator[str]) -> Iterator[dict[str, object]]:
    decoder = json.JSONDecoder(parse_float=Stored, parse_int=Stored, parse_constant=str)
    text, at, before = "", 0, _JSON_START
    while True:
        while len(text) - at < limits.LINE_CHARACTERS and (piece := next(pieces, "")):
            text, at = text[at:] + piece, 0
        if not (found := before.match(text, at)):
            break
        try:
            record, at = decoder.raw_decode(text, found.end())
        except (ValueError, RecursionError) as error:
            raise Refusal(f"{name} is not valid JSON: {getattr(error, 'msg', 'it is nested too deeply')}.") from None
        yield record
        before = _JSON_NEXT
    if "".join(text[at:].split()) != ("[]" if before is _JSON_START else "]") or any(map(str.strip, pieces)):
        raise Refusal(f"{name} is not a list of records in JSON, such as the Riksbank publishes, or is cut short.")


def _text(cell: object) -> str:
    match cell:
        case Stored():
            return cell
        case str():
            return cell.encode(errors="replace").decode().strip()
        case None:
            return ""
        case bool():
            return str(cell).lower()
        case int() | float():
            # A spreadsheet keeps 15 digits; the rest is binary noise.
            return Stored(format(Decimal(format(cell, ".15g")), "f"))
        case datetime() | date() | time():
            return cell.isoformat()
        case timedelta():
            return str(cell)
    return json.dumps(cell)
