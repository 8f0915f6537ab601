"""A table as CSV and as XLSX. A cell that is text stays text, and a Decimal keeps its decimals."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

Cell = str | Decimal | None

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_SPREADSHEET_DIGITS = 15
_WIDEST_COLUMN = 70


@dataclass(frozen=True)
class Table:
    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def figure(text: str) -> Decimal | None:
    return Decimal(text) if text else None


def write_csv(table: Table) -> bytes:
    output = io.StringIO()
    csv.writer(output).writerows(map(_csv_cell, row) for row in (table.headings, *table.rows))
    text = output.getvalue()
    # Excel reads å, ä and ö right only after a byte order mark. Without such letters, programs are spared it.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def write_xlsx(tables: Iterable[Table], *, title: str, created: datetime) -> bytes:
    """A sheet for each table. The same arguments give the same bytes."""
    import xlsxwriter  # Only a download needs it, and every process imports this module.

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": " ".join(title.split())[:250], "created": created})
        for table in tables:
            _write_sheet(workbook, table)
    return output.getvalue()


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return format(cell, "f")
    text = cell or ""
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r", "\n")) else text


def _write_sheet(workbook: Any, table: Table) -> None:
    sheet = workbook.add_worksheet(table.name)
    heading = workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#F1F4F8"})
    text = workbook.add_format({"num_format": "@"})
    numbers: dict[int, Any] = {}
    widths = [len(name) + 2 for name in table.headings]
    sheet.write_row(0, 0, table.headings, heading)
    for row, cells in enumerate(table.rows, 1):
        for column, cell in enumerate(cells):
            shown = format(cell, "f") if isinstance(cell, Decimal) else cell or ""
            widths[column] = max(widths[column], len(shown))
            # A spreadsheet would drop the last digits of a longer figure, so that one is written as text.
            if isinstance(cell, Decimal) and len(cell.as_tuple().digits) <= _SPREADSHEET_DIGITS:
                decimals = len(shown.partition(".")[2])
                if decimals not in numbers:
                    numbers[decimals] = workbook.add_format({"num_format": f"0.{'0' * decimals}".rstrip(".")})
                sheet.write_number(row, column, cell, numbers[decimals])
            elif shown:
                _write_text(sheet, row, column, shown, text)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table.rows), len(table.headings) - 1)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    # XlsxWriter takes a string inside <r> and </r> for its own markup, and would write it unescaped.
    sheet.write_string(row, column, f"{text} " if text.startswith("<r>") else text, style)
