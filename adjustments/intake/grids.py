"""Rows of cells, from text, from a workbook's sheets or from a JSON list."""

import json
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import chain, islice

from adjustments.intake import limits
from adjustments.intake.numbers import Stored
from adjustments.intake.prefilter import Sieve
from adjustments.intake.sources import DAMAGE, TextFile, Workbook, damaged
from adjustments.intake.text import Rows, TextGrid, decoded
from adjustments.intake.workbook_size import check_extent
from common.refusal import Refusal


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

    def rows(self, separator: str, after: int, sieve: Sieve | None = None) -> Rows:
        return (row for row in chain(self._head, self._rest) if row[0] > after)


Grid = TextGrid | CellGrid


def grids_in(file: TextFile | Workbook) -> Iterator[Grid]:
    if isinstance(file, Workbook):
        yield from _sheets(file)
        return
    blocks = decoded(file)
    first = next(blocks, "")
    blocks = chain([first], blocks)
    if re.match(r'\s*(\[\s*[{\]]|\{\s*["}])', first):
        yield CellGrid(file.name, _json_rows(file.name, blocks))
    elif re.match(r"\s*<[?!a-zA-Z]", first):
        raise Refusal(f"{file.name} is a web page or XML, not a table. Save the list as XLSX or CSV.")
    else:
        yield TextGrid(file.name, blocks)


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


def _json_rows(name: str, blocks: Iterator[str]) -> Rows:
    text = ""
    for block in blocks:
        text += block
        if len(text) > limits.JSON_BYTES:
            raise Refusal(f"{name} is larger than {limits.megabytes(limits.JSON_BYTES)}, the limit for JSON.")
    try:
        records = json.loads(text, parse_float=Stored, parse_int=Stored, parse_constant=str)
    except (ValueError, RecursionError) as error:
        raise Refusal(f"{name} is not valid JSON: {error}.") from None
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise Refusal(f"{name} is JSON, but not a list of records such as the Riksbank publishes.")
    keys = list(dict.fromkeys(chain.from_iterable(records)))
    yield 0, keys
    for number, record in enumerate(records, 1):
        yield number, [_text(record.get(key)) for key in keys]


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
