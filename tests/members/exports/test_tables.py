import csv
import io
from datetime import UTC, datetime
from decimal import Decimal

import openpyxl

from members.exports.tables import Table, write_csv, write_xlsx
from tests.exchange import an_isin

FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t1"]
TEXTS = ["8TRA", "1E5", "0012", "2026-12-18", 'a,"b"\nc', "Växjö", "https://example.com", "{=A1}"]


def workbook_cells(cells):
    table = Table("Cells", ["cell"], [[cell] for cell in cells])
    content = write_xlsx([table], title="Cells", created=datetime(2026, 3, 19, tzinfo=UTC))
    return list(openpyxl.load_workbook(io.BytesIO(content)).active["A"][1:])


def test_no_text_becomes_a_formula_in_csv_and_figures_are_fixed_point():
    content = write_csv(Table("Cells", ["cell"], [[*FORMULAS, *TEXTS, Decimal("-0.50"), Decimal("1E-8"), None]]))
    assert content.startswith("\N{BYTE ORDER MARK}".encode())
    _, row = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
    assert row == [*(f"'{text}" for text in FORMULAS), *TEXTS, "-0.50", "0.00000001", ""]
    assert write_csv(Table("Cells", ["a"], [["b"]])) == b"a\r\nb\r\n"


def test_text_stays_text_in_a_workbook():
    cells = workbook_cells(FORMULAS + TEXTS)
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in FORMULAS + TEXTS]
    assert workbook_cells(["<r>&</r>"])[0].value.strip() == "<r>&</r>"


def test_a_figure_keeps_its_decimals_in_a_workbook_and_a_long_one_its_digits():
    cells = workbook_cells(map(Decimal, ["0.9500000", "100", "-1.50", "123456789.12345678"]))
    assert [(cell.value, cell.number_format) for cell in cells] == [
        (0.95, "0.0000000"),
        (100, "0"),
        (-1.5, "0.00"),
        ("123456789.12345678", "@"),
    ]


def test_a_list_of_isins_after_a_split_claims_no_figures(exchange, reader):
    event, isin = exchange.event(terms={"kind": "split", "before": "1", "after": "2"}), an_isin()
    exchange.adjust(event)
    notice = exchange.give_isins(event, {"ABC6L50X": isin})
    (line,) = csv.DictReader(io.StringIO(reader.get(notice.file_url("csv")).text))
    (row,) = reader.get(notice.file_url("json")).json()["events"][0]["series"]
    assert (line["new_isin"], line["contracts_multiplier"]) == (isin, "")
    assert (row["new_isin"], row["contracts_multiplier"]) == (isin, None)
