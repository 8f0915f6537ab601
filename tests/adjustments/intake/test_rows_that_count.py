"""Which rows of a list of trades count, whatever the vendor or the language. All figures are illustrative."""

from datetime import date, time
from decimal import Decimal

import pytest

from adjustments.intake import limits
from adjustments.intake.prices import read_prices
from adjustments.intake.questions import Options, UnknownColumns
from adjustments.intake.series import read_series
from adjustments.intake.share_filter import Share
from adjustments.intake.trades import read_market, read_trades
from common.refusal import Refusal
from tests.files import ISIN, OTHER_ISIN, post_trade, post_trades, sources, workbook, zipped

SHARE = Share("SEK", ISIN, ["ERICB", "Ericsson"], "XSTO")
DAY = date(2026, 3, 19)


def read(*contents, **options):
    return read_trades(sources(*contents), SHARE, DAY, Options(**options))


def two_trades(heading, counted, other):
    """The VWAP is 100 if only the first counts, and 101 if both do."""
    return f"Time;Price;Volume;{heading}\n2026-03-19 17:29:00;100;5;{counted}\n2026-03-19 17:29:30;102;5;{other}\n"


@pytest.mark.parametrize(
    ("heading", "counted", "other"),
    [
        ("#RIC", "ERICb.ST", "SKFb.ST"),
        ("RIC", "ERICb.ST", "ERICb.CHI"),
        ("Security", "ERICB SS Equity", "ERICB GR Equity"),
        ("cancelled", "false", "true"),
        ("isCancelled", "0", "1"),
        ("Makulerad", "Nej", "Ja"),
        ("Kansellert", "", "X"),
        ("Annulleret", "Nej", "Ja"),
        ("Peruttu", "Ei", "Kyllä"),
        ("Makuleringsdatum", "", "2026-03-19"),
        ("Status", "Ej makulerad", "Makulerad"),
        ("Flags;Status", "ALGO;OK", "ALGO;Mitätöity"),
        ("matchedOnMarket", "true", "false"),
        ("Off book", "N", "Y"),
        ("MmtNegotiationIndicator", "-", "OILQ"),
        ("MmtNegotiationIndicator", "-", "N"),
        ("MmtBenchMarkIndicator", "-", "RFPT"),
        ("Venue", "XSTO", "DSTO"),
        ("Venue", "XSTO", "MSTO"),
        ("Venue", "XSTO", "CEUX"),
        ("Venue", "Nasdaq Stockholm", "Stockholm Nordic@Mid"),
        ("Trade type", "Auction", "Dark Trade"),
        ("Trade type", "Exchange Continuous", "OffBook On Exchange"),
        ("Avslutstyp", "Automatisk", "Utanför orderboken"),
        ("Type", "TRADE", "BEST_BID"),
        ("Type", "Trade", "Quote"),
        ("Tyyppi", "Kauppa", "Ostotarjous"),
        ("Type", "Trade", "Subtotal"),
    ],
)
def test_a_known_column_leaves_its_rows_out_without_a_question_or_a_warning(heading, counted, other):
    trades = read(two_trades(heading, counted, other))
    assert (trades.vwap, trades.report.warnings) == (100, [])


@pytest.mark.parametrize(
    ("counted", "other", "column"),
    [
        ("", "Cancelled", "flags"),
        ("Aktiv", "Annulleret", "flags"),
        ("TRADE", "ASK", "type"),
        ("Lit", "Dark", "flags"),
        ("false", "true", "cancelled"),
        ("ERIC B", "VOLV B", "share"),
        (ISIN, OTHER_ISIN, "isin"),
        ("XSTO", "BATE", "venue"),
        ("SEK", "EUR", "currency"),
    ],
)
def test_an_unknown_column_that_seems_to_tell_rows_apart_is_asked_about(counted, other, column):
    content = two_trades("Zed", counted, other)
    with pytest.raises(UnknownColumns, match='the column "Zed"') as asked:
        read(content)
    assert [heading.text for heading in asked.value.headings if heading.is_asked] == ["Zed"]
    assert read(content, columns={"Zed": column}).vwap == 100
    assert read(content, columns={"Zed": "ignore"}).vwap == 101


@pytest.mark.parametrize(
    "content",
    [
        two_trades("Trade was cancelled", "0", "1"),
        two_trades("Valid", "1", "0"),
        two_trades("Orderbok", "LME B", "SKF B"),
        two_trades("Exchange", "STO", "CHIX"),
        two_trades("Zed", "SKFb.ST", "SKFb.ST"),
        "Zed;Price;Volume\nLME;100;1\nLME;101;1\nSKF;150;1\nSKF;151;1\n",
        "Zed;Price;Volume\n2026-03-18;100;1\n2026-03-19;101;1\n",
        "Time;Price;Volume\n09:00;100;1;Cancelled\n09:01;100;1;OK\n",
    ],
)
def test_so_is_one_that_shows_it_by_its_heading_or_its_pattern(content):
    with pytest.raises(UnknownColumns, match="so it may tell"):
        read(content)


@pytest.mark.parametrize(
    ("heading", "one", "other"),
    [
        ("Buyer", "ERICB", "OTC"),
        ("Side", "Buy", "Sell"),
        ("Aggressor", "Bid", "Ask"),
        ("Algo", "true", "false"),
        ("Bid price", "99.9", "101.9"),
        ("Class", "A", "C"),
        ("Domain", "Market Price", "Market Price"),
        ("Market", "XSTO", "XSTO"),
        ("Settlement date", "2026-03-23", "2026-03-24"),
        ("Source", "Auto trade", "Auto trade"),
        ("Trade was cancelled", "0", "0"),
    ],
)
def test_an_ordinary_column_raises_no_question_and_is_named_as_not_read(heading, one, other):
    trades = read(two_trades(heading, one, other))
    assert (trades.vwap, trades.report.unread, trades.report.warnings) == (101, [heading], [])


def test_what_a_column_says_of_rows_that_do_not_count_raises_no_question():
    assert read(two_trades("Status;Note", "OK;", "Cancelled;Cancelled by the member")).vwap == 100


def test_among_quotes_an_unknown_type_is_left_out_with_a_warning():
    trades = read("Type,Price,Size\nTRADE,100,1\nBID,99,5\nHIGH,104,1\n")
    assert (trades.vwap, '"HIGH" were left out' in trades.report.warnings[0]) == (100, True)


def test_the_unread_columns_of_every_file_are_named():
    assert read(two_trades("One", 1, 2), two_trades("Two", 1, 2)).report.unread == ["One", "Two"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (two_trades("Number of orders", 3, 4), "pre-trade file"),
        ("Pre-trade data\n" + two_trades("Side", "Buy", "Sell"), "pre-trade file"),
        (two_trades("Type", "BID", "ASK"), "a quote, not a trade: 2"),
        (two_trades("Venue", "DSTO", "DSTO"), "in a dark book: 2"),
        (two_trades("Cancelled", "no", "perhaps"), "is not yes or no"),
        (f"Intraday\n{OTHER_ISIN}\n" + two_trades("Buyer", "A", "B"), f"another share: it names {OTHER_ISIN}"),
        (workbook(Trades=[["ISIN", OTHER_ISIN], ["Price", "Volume"], [100, 1]]), "another share"),
        (zipped({f"{OTHER_ISIN}.csv": "Price,Volume\n100,1\n"}), "another share"),
        ("Symbol: VOLV B\nPrice,Volume\n100,1\n", 'rows for "VOLV B"'),
        ("Avslut för Volvo (VOLV B)\nPrice,Volume\n100,1\n", 'rows for "VOLV B"'),
        ("Price,Volume\nERIC B\n100,1\nVOLV B\n130,1\n", '"VOLV B" seems to say something of the rows below'),
        ("Price,Volume\n100,1\nMakulerade avslut\n130,1\n", "line 3: .* the rows below"),
        ("Prices in EUR\nPrice,Volume\n100,1\n", "They are in EUR"),
        ("Kurser i öre\nPrice,Volume\n100,1\n", "whole currency units"),
        ("Trade date: 2026-03-18\nTime,Price,Volume\n09:00,100,1\n", "They are from 2026-03-18"),
        ("Price;Volume\n1;100;5\n2;102;5\n", "beyond the last heading"),
        ("Price,Volume\n100.5,1,500\n102.5,2,500\n", "beyond the last heading"),
        ("Price,Volume\n100.5,15,1507.5\n100.5,15,1507.5\n102.5,2,500,256250.0\n", "beyond the last heading"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_file_of_something_else_is_refused(content, cause):
    with pytest.raises(Refusal, match=cause):
        read(content)


@pytest.mark.parametrize(
    "content",
    [
        f"Ericsson B ({ISIN})\nExported 2026-03-20\nPrice,Volume\n100,1\n",
        "Symbol: ERIC B\nCurrency: SEK\nPrice,Volume\n100,1\n",
        zipped({"a.csv": f"{ISIN}\nPrice,Volume\n100,1\n", "b.csv": f"{OTHER_ISIN}\nPrice,Volume\n50,1\n"}),
        'Price;"Nb of shares"\n100;7;700\n100;8;800\n',
        "Price,Volume\n100.0,7,700.00\n100.0,1500,150000.00\n",
        "Price,Volume,\n100.0,7,ENS\n",
        "Bid,Ask,Price,Volume\n99,101,,\n99,101,100,7\n",
    ],
    ids=range(7),
)
def test_a_title_of_the_right_share_and_a_last_column_without_a_heading_are_no_obstacle(content):
    assert read(content).vwap == 100


@pytest.mark.parametrize(
    "cells",
    ["20260319T090001,", "20260319090001,", "20260319 090001.000,", "20260319T080001Z,", "1773907201000,"]
    + [f"{clock},20260319" for clock in ("090001", "90001", "090001000")],
)
def test_compact_times_are_read(cells):
    first = read(f"Time,{'Note' if cells.endswith(',') else 'Date'},Price,Volume\n{cells},100,1\n").first
    assert (first.date(), first.time()) == (DAY, time(9, 0, 1))


def test_a_long_list_gives_the_same_in_parts(monkeypatch):
    rows = [post_trade(number, 100 + number % 2, 1) for number in range(1, 2002)]
    own = "Time,Price,Volume\n" + "2026-03-19 10:00:00,100,1\n" * 6000
    monkeypatch.setattr(limits, "TABLE_ROWS", 100)
    trades = read(post_trades(*rows, post_trade(1, 101, 1, flags="CANC")))
    assert (trades.vwap, trades.count, read(own).count) == (Decimal("100.5"), 2000, 6000)


def test_several_shares_are_read_in_one_pass():
    content = post_trades(
        post_trade(1, "10.00", 1),
        post_trade(2, "20.01", 1, isin=OTHER_ISIN),
        post_trade(3, "11.00", 3),
        post_trade(4, "20.02", 1, isin=OTHER_ISIN),
        post_trade(5, "x", 1, isin="SE0000108657"),
    )
    shares = [(SHARE, 8), (Share("SEK", OTHER_ISIN), 2), (Share("NOK", "NO0010096985"), 8)]
    (one, other, absent), report = read_market(sources(content), shares, DAY)
    assert (one.vwap, other.vwap, report.left_out["Another share"].count) == (Decimal("10.75"), Decimal("20.02"), 1)
    assert "no trades in NO0010096985" in absent.message
    with pytest.raises(Refusal, match="no column of ISINs"):
        read_market(sources("Price,Volume\n1,1\n"), shares, DAY)


def test_daily_prices_heed_their_title_and_pass_over_an_unheaded_column():
    rows = "Date;Last;Close\n19/03/2026;10;11;10.5\n18/03/2026;12;13;12.5\n"
    assert [row.price for row in read_prices(sources(f"{ISIN}\n{rows}"), SHARE).rows] == [13, 11]
    with pytest.raises(Refusal, match="another share"):
        read_prices(sources(f"{OTHER_ISIN}\n{rows}"), SHARE)


def test_a_delisted_series_is_left_out_or_asked_about():
    rows = "\nABC6L100,100,Active\nABC6L110,100,Delisted\n"
    assert [row.name for row in read_series(sources("Series,Size,Status" + rows), {"ABC": "SEK"}).rows] == ["ABC6L100"]
    with pytest.raises(UnknownColumns, match="which rows count"):
        read_series(sources("Series,Size,Phase" + rows), {"ABC": "SEK"})
