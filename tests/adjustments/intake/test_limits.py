import gzip
from datetime import date

import pytest

from adjustments.intake import limits
from adjustments.intake.series import read_series
from adjustments.intake.share_filter import Share
from adjustments.intake.sources import Source
from adjustments.intake.trades import read_trades
from common.refusal import Refusal
from tests.files import ISIN, OTHER_ISIN, post_trade, post_trades, sources, workbook, zipped

TRADES = b"Price,Volume\n" + b"10.5,100\n" * 50
BOOK = workbook(Trades=[["Price", "Volume"], *[[10.5, 100]] * 50])


def read(content):
    return read_trades(sources(content), Share("SEK", ISIN), date(2026, 3, 19))


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        ("FILE_BYTES", 100, TRADES),
        ("UNPACKED_BYTES", 300, gzip.compress(TRADES)),
        ("UNPACKED_BYTES", 300, zipped({"a.csv": TRADES})),
        ("HELD_BYTES", 300, BOOK),
        ("SHEET_CELLS", 100, BOOK),
        ("FILES", 2, zipped(dict.fromkeys("abc", TRADES))),
        ("SHARE_TRADES", 49, TRADES),
        ("TRADE_ROWS", 49, post_trades(post_trade(1, 10, 1), post_trade(2, 10, 1, isin=OTHER_ISIN) * 49)),
        ("COLUMNS", 1, TRADES),
        ("LINE_CHARACTERS", 10, TRADES),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isupper() else "",
)
def test_a_file_that_reads_within_a_limit_is_refused_past_it(monkeypatch, limit, value, content):
    assert read(content).count
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(Refusal, match="limit"):
        read(content)


def test_a_list_has_its_own_limit_on_rows(monkeypatch):
    monkeypatch.setattr(limits, "LIST_ROWS", 1)
    with pytest.raises(Refusal, match="more than 1 rows"):
        read_series(sources("Series\nABC6L100\nABC6L110\n"), {"ABC": "SEK"})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            workbook(Trades={0: ["Price", "Volume"], 1_000_000: [None] * 16_000 + [1]}),
            "row 1,000,001 and column 16,001",
        ),
        (
            zipped({"xl/workbook.xml": "", "xl/s.xml": "<row>" + "<c><v>1</v></c>" * 9 + '<row r="999999"><c>'}),
            "row 999,999",
        ),
        (workbook(Trades=[["x" * 32_000] * 200] * 160), "more text in its cells"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(TRADES)))), "packed more than 3 times"),
        (gzip.compress(TRADES)[:-12], "damaged or cut short"),
        (zipped({"a.csv": TRADES})[:-30], "damaged or cut short"),
        (zipped({"xl/workbook.xml": "<"}), "damaged or cut short"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "Save it as XLSX or CSV"),
        (TRADES.decode().encode("utf-16")[:-1], "not valid Unicode"),
        (b"%PDF-1.7", "is a PDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Excel workbook"),
        (bytes(range(256)), "is not text"),
        (b"<!DOCTYPE html><p>Sign in", "web page"),
        (b'{"error": "no"}', "not a list of records"),
        (b"[" + b'{"a":[' * 5000, "not valid JSON"),
        (b"", "is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_table_is_refused_for_what_it_is(content, cause):
    with pytest.raises(Refusal, match=cause):
        read(content)


def test_a_path_and_a_stream_read_as_the_bytes_do(tmp_path):
    path = tmp_path / "trades.xlsx"
    path.write_bytes(BOOK)
    with path.open("rb") as stream:
        for source in (Source.at(path), Source("trades", stream)):
            assert read_trades([source], Share("SEK"), None).volume == 5000
    with pytest.raises(Refusal, match=r"gone\.csv cannot be opened"):
        read_trades([Source.at(tmp_path / "gone.csv")], Share("SEK"), None)


def test_a_workbooks_other_sheets_are_named_and_passed_over():
    trades = read(workbook(About=[["Made by the desk"]], Trades=[["Price", "Volume"], [10.5, 100]], Empty=[]))
    assert trades.volume == 100
    assert "sheet About is not a list of trades" in trades.report.warnings[0]
