from datetime import date
from decimal import Decimal

import pytest

from adjustments.intake.positions import read_positions
from adjustments.intake.prices import read_prices
from adjustments.intake.series import UNKNOWN_SIZE, read_isins, read_series
from adjustments.intake.share_filter import Share
from adjustments.intake.underlyings import read_underlyings
from common.refusal import Refusal
from tests.files import ISIN, OTHER_ISIN, sources

TICKERS = {"MHG": "NOK", "MHGN": "NOK", "8TRA": "SEK"}


def series(content, **details):
    return read_series(sources(content), TICKERS, **details)


def test_names_alone_give_ticker_type_and_strike_and_never_an_adjusted_size():
    content = "OptionName,\nMHG6C150,\nmhgn6o23y97.50,\n8TRA6X200,\nMHG6C140.25X,\nMHG6C130Y,\nORK6C80,\n"
    listing = series(content, known_sizes={"MHG6C130Y": Decimal(104)})
    assert [(row.name, row.ticker, row.type, row.price, row.contract_size) for row in listing.rows] == [
        ("MHG6C150", "MHG", "call", 150, 100),
        ("MHGN6O23Y97.50", "MHGN", "put", Decimal("97.50"), 100),
        ("8TRA6X200", "8TRA", "put", 200, 100),
        ("MHG6C130Y", "MHG", "call", 130, 104),
    ]
    assert set(listing.report.left_out) == {UNKNOWN_SIZE, "Another underlying"}
    assert "taken to have 100" in listing.report.warnings[0]


def test_an_options_premium_is_not_taken_for_its_strike_and_a_future_has_its_price():
    listing = series("Series,Type,Strike,Price,Size\nMHG6C150,Option,,4.25,100\nMHG6O,Future,,151.35,102\n")
    assert [(row.type, row.price) for row in listing.rows] == [("call", 150), ("future", Decimal("151.35"))]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("MHG6C150,Call,2026-03-20,15,100", '"15" is not the strike in the name MHG6C150'),
        ("MHG6C150,Put,2026-03-20,150,100", "makes it a call"),
        ("MHG6C150,Call,2026-04-17,150,100", "not in the month and year"),
        ("MHG6C150,Call,2026-03-20,150,", 'line 3, column "Size": the cell is empty'),
        ("MHG6C150,Call,2026-03-20,150,100.5", "not a whole number"),
        ("MHG6C1S0,Call,2026-03-20,150,100", '"MHG6C1S0" is not a series name'),
        ("MHG6O,Future,2026-03-20,,100", "MHG6O has no strike or price"),
        ("MHG6C100,Call,2026-03-20,100,102", "listed twice with different values"),
    ],
)
def test_a_series_that_contradicts_itself_is_refused(row, cause):
    with pytest.raises(Refusal, match=cause):
        series(f"Series,Type,Expiry,Strike,Size\nMHG6C100,Call,2026-03-20,100,100\n{row}\n")


def test_a_list_of_another_shares_series_is_refused():
    with pytest.raises(Refusal, match="No row gives a series on MHG"):
        series("Series\nORK6C80\n")


def test_new_isins_go_by_the_new_name_and_are_checked():
    head = "Series,ISIN,New series,New ISIN\n"
    [row] = read_isins(sources(f"{head}ABC6C100,{OTHER_ISIN},ABC6C95X,{ISIN.lower()}\n")).rows
    assert (row.name, row.isin) == ("ABC6C95X", ISIN)
    with pytest.raises(Refusal, match='"SE0000108657" is not a valid ISIN'):
        read_isins(sources(f"{head},,ABC6C95X,SE0000108657\n"))
    with pytest.raises(Refusal, match="is also given to ABC6C95X"):
        read_isins(sources(f"{head},,ABC6C95X,{ISIN}\n,,ABC6C90X,{ISIN}\n"))


def test_underlyings_are_read_below_notes_and_a_company_may_be_called_total():
    content = (
        "Namn;Kortnamn;Marknad;Valuta;100 % dividend adjustment\nEuropean Equities\n06 Feb 2023\n"
        "Örnen AB;ORN B;Nasdaq Stockholm;sek;\nTotal;TOT, TOTN;Oslo Børs;NOK;ja\nTotal;2\n"
    )
    listing = read_underlyings(sources(content.encode("cp1252")))
    assert [
        (row.company, row.tickers, row.market, row.currency, row.full_dividend_adjustment) for row in listing.rows
    ] == [
        ("Örnen AB", ("ORNB",), "XSTO", "SEK", None),
        ("Total", ("TOT", "TOTN"), "XOSL", "NOK", True),
    ]
    with pytest.raises(Refusal, match='"Paris" is not one of the markets'):
        read_underlyings(sources(content.replace("Oslo Børs", "Paris")))


def test_a_daily_price_is_the_average_or_else_the_close():
    content = "sep=;\nDate;Closing price;Average price;\n2026-03-18;12,10;12,079;\n2026-03-17;12,14;;\n2026-03-16;0;;\n"
    rows = read_prices(sources(content), Share("EUR")).rows
    assert [(row.day, row.price) for row in rows] == [
        (date(2026, 3, 17), Decimal("12.14")),
        (date(2026, 3, 18), Decimal("12.079")),
    ]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Serie;Antal;Pris;Konto\nABC6C100;−1 500;4,25;Kund 1\n", ("ABC6C100", "", -1500, Decimal("4.25"), "Kund 1")),
        (f"ISIN,Contracts,Side\n{ISIN},5,Sell\n", ("", ISIN, -5, None, "")),
        (f"Instrument,Position\n{ISIN},0\n", ("", ISIN, 0, None, "")),
        ("Series,Long,Short\nABB6M23Y6500,7,2\n", ("ABB6M23Y6500", "", 5, None, "")),
    ],
)
def test_positions_are_signed_and_named_by_series_or_isin(content, expected):
    [row] = read_positions(sources(content)).rows
    assert (row.name, row.isin, row.contracts, row.price, row.account) == expected


@pytest.mark.parametrize(
    ("row", "cause"),
    [("ABC6C100,1.5,", "whole number of contracts"), ("ABC6C100,-1,Buy", "side says bought"), (",1,", "cell is empty")],
)
def test_a_position_that_makes_no_sense_is_refused(row, cause):
    with pytest.raises(Refusal, match=cause):
        read_positions(sources(f"Series,Contracts,Side\n{row}\n"))
