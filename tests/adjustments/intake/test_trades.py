import gzip
from datetime import date, time
from decimal import Decimal
from itertools import permutations

import pytest

from adjustments.intake.questions import Options, Question, UnknownColumns
from adjustments.intake.share_filter import Share
from adjustments.intake.trades import read_trades
from common.refusal import Refusal
from tests.files import ISIN, OTHER_ISIN, post_trade, post_trades, sources, workbook, zipped

SHARE = Share("SEK", ISIN, ["ERICB"], "XSTO")
DAY = date(2026, 3, 19)


def read(*contents, of=SHARE, day=DAY, **options):
    return read_trades(sources(*contents), of, day, Options(**options))


def left_out(trades):
    return {reason: entry.count for reason, entry in trades.report.left_out.items()}


def test_only_the_shares_standing_order_book_trades_of_the_day_count():
    trades = read(
        post_trades(
            post_trade(1, "10.00", 100, at="08:00:00", system="PATS"),
            post_trade(2, "99.00", 100, isin=OTHER_ISIN),
            post_trade(3, "99.00", 100),
            post_trade(3, "99.00", 100, published="10:05:00", flags="CANC"),
            post_trade(4, "", 100, system=""),
            post_trade(5, "1.00", 100, currency="EUR", venue="XHEL"),
            post_trade(6, "99.00", 100, day="2026-03-18"),
            post_trade(7, "11.00", 200, at="16:29:40", flags="ALGO"),
        )
    )
    assert (trades.vwap, trades.count, trades.volume) == (Decimal("10.66666667"), 2, 300)
    assert (trades.first.time(), trades.last.time()) == (time(9), time(17, 29, 40))
    assert [(point.price, point.volume) for point in trades.points] == [(10, 100), (11, 200)]
    assert left_out(trades) == {
        "Another share": 1,
        "Another currency": 1,
        "Another day": 1,
        "Cancelled": 2,
        "Reported off the order book": 1,
    }
    assert trades.report.warnings == []


def test_a_tie_in_the_ninth_decimal_goes_up():
    # (1.00 x 1,999,999 + 1.01) / 2,000,000 = 1.000000005
    assert read("Price,Volume\n1.00,1999999\n1.01,1\n").vwap == Decimal("1.00000001")


def test_an_amended_trade_counts_as_amended_in_whatever_order_the_files_come():
    rows = [
        post_trade(1, "50.00", 100),
        post_trade(1, "50.00", 100, published="10:05:00", flags="CANC"),
        post_trade(1, "12.00", 100, published="10:05:00", flags="ALGO,AMND"),
    ]
    assert {read(*map(post_trades, order)).vwap for order in permutations(rows)} == {12}


def test_an_amended_trade_can_then_be_cancelled():
    amended = post_trade(1, "12.00", 100, published="10:05:00", flags="AMND")
    cancelled = post_trade(1, "", "", published="10:09:00", flags="CANC", system="")
    assert read(post_trades(cancelled, post_trade(1, "50.00", 100), amended, post_trade(2, "10.00", 1))).vwap == 10


def test_a_trade_counts_once_however_many_files_hold_it_with_or_without_ids():
    published = post_trades(post_trade(1, "10.00", 100), post_trade(2, "10.00", 100), post_trade(3, "13.00", 100))
    own = "Time,Price,Volume\n" + "2026-03-19 11:00:00,10,100\n" * 2 + "2026-03-19 11:00:00,13,100\n"
    for files in [(published, published), (own, own), (own, published, own)]:
        trades = read(*files)
        assert (trades.vwap, trades.count) == (11, 3)


def test_two_different_trades_with_one_id_are_refused():
    with pytest.raises(Refusal, match=r"Two different trades have the id .*line 3.*line 4"):
        read(post_trades(post_trade("1E+15", "10.00", 100), post_trade("1E+15", "11.00", 100)))


def test_a_trade_published_again_without_a_flag_is_warned_of():
    trades = read(post_trades(post_trade(1, "10.00", 100), post_trade(1, "10.00", 100, published="10:09:00")))
    assert trades.count == 1
    assert "published again" in trades.report.warnings[0]


def test_without_ids_a_cancelled_row_is_left_out_unless_it_may_concern_another():
    head = "Price,Volume,Status\n10,100,OK\n"
    assert read(head + "20,100,Makulerad\n").vwap == 10
    with pytest.raises(Refusal, match="line 3 is marked as cancelled, but has no trade id"):
        read(head + "10,100,Cancelled\n")


def test_euronexts_zipped_file_is_read():
    head = (
        "(c) Terms of use, and so on\nTradingDateTime,PublicationDateTime,MifidInstrumentID,MifidPrice,MifidQuantity,"
        "MifidCurrency,MmtMarketMechanism,MmtModificationIndicator,Venue,TradeUniqueIdentifier\n"
    )
    rows = [("10.5000", 1, "-", "A"), ("20.0000", 4, "-", "B"), ("30.0000", 1, "-", "C"), ("30.0000", 1, "CANC", "C")]
    at = '"2026-03-19T15:20:00.000000Z"'
    body = "".join(f'{at},{at},"{ISIN}","{p}","280.0","NOK","{m}","{f}","XOSL","{i}"\n' for p, m, f, i in rows)
    trades = read(zipped({"Trades.csv": head + body}), of=Share("NOK", ISIN, market="XOSL"))
    assert (trades.vwap, trades.volume) == (Decimal("10.5"), 280)


def test_a_days_zip_may_hold_gzipped_files_empty_minutes_and_clutter():
    files = {
        "day/0900.csv.gz": gzip.compress(post_trades(post_trade(1, "10.000", 100)).encode()),
        "day/0901.csv": post_trades(),
        "day/0902.csv": post_trades(post_trade(2, "12.000", 100, at="16:00:00")),
        "day/0903.csv": "",
        "__MACOSX/day/._0902.csv": b"\0\5\26\7",
    }
    trades = read(zipped(files))
    assert (trades.vwap, trades.report.files) == (11, 4)
    assert trades.report.warnings == ["Nothing is in day/0903.csv in file1.csv. Check that no download failed."]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (post_trades(post_trade(1, "10", 1, day="2026-03-18")), "on 2026-03-19.*from 2026-03-18"),
        (post_trades(post_trade(1, "10", 1, isin=OTHER_ISIN)), f"no trades in {ISIN}"),
        (post_trades(post_trade(1, "10", 1, currency="EUR")), "in SEK. They are in EUR"),
        (post_trades(post_trade(1, "10", 1, system="")), "off the order book: 1"),
        (post_trades(post_trade(1, "10", 1, system="ZZZZ")), 'line 3, column "Trading system": "ZZZZ"'),
        (post_trades(post_trade(1, "10", 1), post_trade(2, "10", 1, isin="")), "line 4, .*the cell is empty"),
        (post_trades(post_trade(1, "10", 1), post_trade(2, "10", 1234)[:60]), "ends in the middle of line 4"),
        ("Price (EUR),Volume\n10,1\n", "is in EUR, not in SEK"),
        ("Price,Volume\n10,1\n\n1O,1\n", 'line 4, column "Price": "1O" is not a number'),
        ("Price,Volume\n10,-1\n", 'column "Volume": "-1" is not above zero'),
        ("Price,Volume\n0,1\n", 'column "Price": "0" is not above zero'),
        ("Price,Volume\n10,1.5\n", "not a whole number of shares"),
        ("Price,Volume\n10,50,100\n", 'line 2: "100" stands beyond the last heading'),
        ("Price,Volume\n10,1\n10;1\n", 'line 3, column "Price": "10;1"'),
        ('Price,Volume,Note\n10,1,"open\n11,1,\n', "line 2: a quotation mark is opened"),
        ("10.5,100\n10.6,200\n", "no row of headings"),
    ],
)
def test_a_wrong_file_or_row_is_refused_with_its_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("content", "option", "answer", "vwap"),
    [
        ("Pris;Antal\n1,234;10\n", "decimal_mark", "comma", "1.234"),
        ("Pris;Antal\n1,234;10\n", "decimal_mark", "point", "1234"),
        ("Price,Volume\n10,1.000\n20,1\n", "decimal_mark", "point", "15"),
        ("Date,Price,Volume\n03/04/2026,10,1\n04/03/2026,20,1\n", "date_order", "month-first", "10"),
        ("Time,Price,Volume\n2026-03-03 23:30,10,1\n2026-03-04 10:00,20,1\n", "time_zone", "utc", "15"),
        ("Time,Price,Volume\n2026-03-03 23:30,10,1\n2026-03-04 10:00,20,1\n", "time_zone", "local", "20"),
        ("Symbol,Price,Volume\nLME B,10,1\nVOLV B,20,1\n", "share", "LME B", "10"),
    ],
)
def test_what_is_ambiguous_is_asked_and_the_answer_settles_it(content, option, answer, vwap):
    with pytest.raises(Question) as asked:
        read(content, day=date(2026, 3, 4))
    assert asked.value.option == option
    assert answer in asked.value.choices
    assert read(content, day=date(2026, 3, 4), **{option: answer}).vwap == Decimal(vwap)


@pytest.mark.parametrize(
    ("content", "vwap"),
    [
        ("Pris;Antal\n1,234;1\n1,24;1\n", "1.237"),
        ("Pris;Antal\n1,234;1.500\n", "1.234"),
        ("Price,Volume\n1.234,1\n", "1.234"),
        (workbook(Trades=[["Price", "Volume"], [1.234, 1]]), "1.234"),
        ("Symbol,Price,Volume\nERIC B,10,1\nVOLV B,20,1\n", "10"),
        ("Price,Volume\n10,1\n20,3\n30,4\n", "17.5"),
        ("Time,Price,Volume\n09:00,10,1\n09.01.05,20,3\n,17.5,4\n", "17.5"),
        ("Price,Volume\n(SEK),(st)\n10,1\nPrice,Volume\n20,3\nAll prices are delayed.\n", "17.5"),
    ],
)
def test_the_files_own_clues_settle_what_they_can(content, vwap):
    assert read(content).vwap == Decimal(vwap)


def test_a_workbooks_stored_numbers_say_nothing_about_its_text():
    with pytest.raises(Question, match=r'line 3, column "Price": "1.234"'):
        read(workbook(Trades=[["Price", "Volume"], [1.234, 1], ["1.234", 1]]))


def test_unknown_headings_are_asked_about_with_examples():
    content = "Report\nPx;Lots;Broker\n10,5;100;ENS\n"
    with pytest.raises(UnknownColumns) as asked:
        read(content)
    assert [(each.text, each.examples) for each in asked.value.headings] == [
        ("Px", ["10,5"]),
        ("Lots", ["100"]),
        ("Broker", ["ENS"]),
    ]
    assert read(content, columns={"px": "price", "Lots": "volume"}).vwap == Decimal("10.5")


def test_two_columns_that_could_both_be_the_price_are_asked_about():
    content = "Price,Price,Volume\n10,20,1\n"
    with pytest.raises(UnknownColumns, match="could each be the price"):
        read(content)
    assert read(content, columns={"Price #2": "price"}).vwap == 20


def test_a_file_without_dates_or_with_half_a_day_is_warned_of():
    assert "does not say which day" in read("Price,Volume\n10,1\n").report.warnings[0]
    assert "last trade is at 11:00" in read(post_trades(post_trade(1, "10", 1))).report.warnings[0]


def test_with_no_day_given_the_file_must_hold_only_one():
    assert read(post_trades(post_trade(1, "10", 1)), day=None).day == DAY
    with pytest.raises(Refusal, match="several days"):
        read(post_trades(post_trade(1, "10", 1), post_trade(2, "10", 1, day="2026-03-18")), day=None)


def test_progress_rises_to_one():
    parts = []
    content = post_trades(*(post_trade(number, "10", 1) for number in range(1, 2000)))
    read_trades(sources(content, content), SHARE, DAY, progress=parts.append)
    assert len(parts) > 4
    assert parts == sorted(parts)
    assert parts[-1] == 1


@pytest.mark.parametrize(
    ("flags", "vwap", "warnings"),
    [
        ("ALGO,NLIQ", "10", []),
        ("PRIC", "10", []),
        ("Void", "10", []),
        ("ALGO", "15", []),
        ("DUPL", "15", ['Trades marked "DUPL" were counted. Check that they are order-book trades.']),
    ],
)
def test_a_flag_leaves_a_trade_out_or_is_known_to_be_harmless_or_is_warned_of(flags, vwap, warnings):
    late = {"at": "16:29:00"}
    off_book = post_trade(3, "99.00", 100, system="", flags="LRGS")
    trades = read(post_trades(post_trade(1, "10", 100, **late), post_trade(2, "20", 100, flags=flags), off_book))
    assert (trades.vwap, trades.report.warnings) == (Decimal(vwap), warnings)


def test_trades_from_another_market_than_the_shares_are_warned_of():
    content = post_trades(post_trade(1, "10.00", 100, at="16:29:00", currency="NOK", venue="ONSE"))
    [warning] = read(content, of=Share("NOK", ISIN, market="XOSL")).report.warnings
    assert warning.startswith("The trades are from ONSE, and the share's market is XOSL.")
