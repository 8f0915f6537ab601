"""Brokers' lists of holdings and transactions. All accounts and figures are illustrative."""

from collections import Counter
from datetime import date
from decimal import Decimal

import pytest

from adjustments.intake.position_rows import NOT_A_SERIES
from adjustments.intake.positions import read_positions
from adjustments.intake.prices import read_prices
from adjustments.intake.questions import Options, UnknownColumns
from adjustments.intake.share_filter import Share
from adjustments.intake.sources import Source
from common.refusal import Refusal
from tests.files import ISIN, sources

ABOUT = "Statement,Header,Field Name,Field Value\n" + "Statement,Data,Note,Words\n" * 120
OPEN = (
    "Open Positions,Header,DataDiscriminator,Asset Category,Symbol,Quantity\n"
    "Open Positions,Data,Summary,Stocks,XYZ,300\n"
    "Open Positions,Total,,Stocks,,\n"
    "Open Positions,Header,DataDiscriminator,Asset Category,Symbol,Open,Quantity\n"
    "Open Positions,Data,Summary,Equity and Index Options,XYZ6L50,-,5\n"
    "Open Positions,Data,Lot,Equity and Index Options,XYZ6L50,2026-01-05,5\n"
)
TRADED = (
    "Trades,Header,DataDiscriminator,Asset Category,Symbol,Quantity,T. Price\n"
    "Trades,Data,Order,Equity and Index Options,XYZ6L50,-2,1.5\n"
    "Trades,Data,Trade,Equity and Index Options,XYZ6L50,-2,1.5\n"
    "Trades,Data,ClosedLot,Equity and Index Options,XYZ6L50,2,1.2\n"
    "Trades,SubTotal,,Equity and Index Options,XYZ6L50,-2,\n"
    "Trades,Total,,Equity and Index Options,,,\n"
)


def net(listing):
    sums = Counter()
    for row in listing.rows:
        sums[row.name] += row.contracts
    return dict(sums)


def read(content, **options):
    return read_positions(sources(content), Options(**options))


@pytest.mark.parametrize(
    ("headings", "bought", "sold"),
    [
        ("Transaktionstyp;Värdepapper;Antal;Makuleringsdatum", "KÖPT", "SÅLT"),
        ("Transaksjonstype;Verdipapir;Antall;Makuleringsdato", "KJØPT", "SALG"),
        ("Transaktionstype;Værdipapirer;Antal;Makuleringsdato", "KØBT", "SOLGT"),
        ("Tapahtumatyyppi;Arvopaperi;Määrä;Mitätöintipäivä", "OSTO", "MYYNTI"),
        ("Typ av transaktion;Värdepapper/beskrivning;Antal;Makulerad", "Köp", "Sälj"),
        ("Transaction type;Security;Quantity;Cancelled", "BOT", "SLD"),
    ],
)
def test_sales_count_against_purchases_and_payments_and_cancelled_rows_do_not(headings, bought, sold):
    rows = (
        f"{bought};XYZ6L50;7;\n{sold};XYZ6L50;2;\n{bought};XYZ6L50;90;2026-03-02\nInsättning;;0;\nUtdelning;XYZ B;9;\n"
    )
    assert net(read(f"{headings}\n{rows}")) == {"XYZ6L50": 5}


def test_a_row_without_its_side_is_warned_of_and_one_without_its_section_is_refused():
    assert "taken as bought" in read("Series,Contracts,Side\nXYZ6L50,7,\n").report.warnings[0]
    with pytest.raises(Refusal, match='the section "Trade" has no headings'):
        read(ABOUT + TRADED.replace("Trades,Data,Order", "Trade,Data,Order"))


def test_a_transaction_in_a_series_that_is_neither_purchase_nor_sale_is_refused():
    with pytest.raises(Refusal, match='"LÖSEN" is not buy or sell'):
        read("Transaktionstyp;Värdepapper;Antal\nLÖSEN;XYZ6L50;7\n")


@pytest.mark.parametrize(
    ("heading", "first", "second", "column", "contracts"),
    [
        ("Händelse", "Köp", "Sälj", "side", 5),
        ("Type", "Buy", "Sell", "side", 5),
        ("Way", "B", "S", "side", 5),
        ("O/M", "O", "M", "side", 5),
        ("Action", "Buy to Open", "STC", "side", 5),
        ("Row", "Summary", "Lot", "level", 7),
        ("Row", "Trade", "Subtotal", "level", 7),
        ("Note", "", "Cancelled", "status", 7),
    ],
)
def test_an_unknown_column_that_changes_the_count_is_asked_about(heading, first, second, column, contracts):
    content = f"Series;Contracts;{heading}\nXYZ6L50;7;{first}\nXYZ6L50;2;{second}\n"
    with pytest.raises(UnknownColumns, match=f'the column "{heading}"'):
        read(content)
    assert net(read(content, columns={heading: column})) == {"XYZ6L50": contracts}


@pytest.mark.parametrize(
    ("content", "contracts"),
    [
        (ABOUT + OPEN, 5),
        (ABOUT + TRADED, -2),
        (ABOUT + TRADED + OPEN, 5),
        ("Symbol,Quantity,LevelOfDetail\nXYZ6L50,2,LOT\nXYZ6L50,3,LOT\n", 5),
        ("Konto;Serie;Antal\n1;XYZ6L50;2\n2;XYZ6L50;3\nSumma;XYZ6L50;5\n;Summa XYZ6L50;5\n", 5),
        ("Series;Contracts;Way\nXYZ6L50;7;Buy\nXYZ6L50;-2;Sell\n", 5),
        ("Series;Contracts;Type\nXYZ6L50;5;Call\n", 5),
    ],
    ids=range(7),
)
def test_each_contract_counts_once(content, contracts):
    assert net(read(content)) == {"XYZ6L50": contracts}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Series;Qty\nXYZ6L50;5\nShort positions\nXYZ6X50;2\n", "the rows below"),
        ("Utfärdade optioner\nSeries;Qty\nXYZ6X50;2\n", "a minus sign"),
        ("Date;Series;Position\n2026-03-18;XYZ6L50;5\n2026-03-19;XYZ6L50;5\n", "would be added up"),
    ],
)
def test_what_stands_above_or_beside_the_rows_is_not_passed_over(content, cause):
    with pytest.raises(Refusal, match=cause):
        read(content)


def test_funds_and_shares_are_left_out_and_named_without_a_column_for_the_type():
    others = {"Mölle B": "40", "Räntefond 2030": "15,3603", "Sum Global": "2", "8TRA": "10", "ETF OMXS30": "1"}
    rows = "".join(f"{name};{count};\n" for name, count in others.items())
    listing = read(f"Namn;Antal;ISIN\n{rows}XYZ6L50;5;\nKöpoption XYZ dec 50;3;{ISIN}\n")
    assert [(row.isin, row.contracts) for row in listing.rows] == [("", 5), (ISIN, 3)]
    assert listing.report.left_out[NOT_A_SERIES].examples == [
        f"{name} (line {line})" for line, name in enumerate(others, 2)
    ]
    with pytest.raises(Refusal, match=r"No row is a position .*Mölle B"):
        read(f"Namn;Antal;ISIN\n{rows}")


@pytest.mark.shared
@pytest.mark.parametrize(("number", "calls"), [(1, 6), (2, 10), (3, 10), (4, 10), (5, 10)])
def test_the_outside_position_files_give_their_net_contracts(samples, number, calls):
    listing = read_positions([Source.at(samples / f"cases/more/files/positions-0{number}.csv")])
    assert net(listing) == {"ABC6L100": calls, "ABC6X90": -6}
    if number == 5:
        assert len(listing.report.left_out[NOT_A_SERIES].examples) == 3


@pytest.mark.shared
def test_the_outside_price_files_give_their_closes_or_are_another_shares(samples):
    def prices(number):
        source = Source.at(samples / f"cases/more/files/prices-0{number}.csv")
        return [(row.day, row.price) for row in read_prices([source], Share("NOK", "NO0010096985")).rows]

    closes = {16: "150.30", 17: "151.10", 18: "151.90"}
    assert prices(2) == [(date(2026, 3, day), Decimal(close)) for day, close in closes.items()]
    with pytest.raises(Refusal, match="another share: it names NO0010063308"):
        prices(1)
