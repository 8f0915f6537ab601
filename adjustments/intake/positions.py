"""A member's positions or trades."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from adjustments.core.validation import ISIN_SHAPE
from adjustments.intake import codes
from adjustments.intake.layouts import ISIN, PRICE, SERIES, VOLUME, Column, Layout
from adjustments.intake.loading import read_tables
from adjustments.intake.questions import NO_OPTIONS, Options
from adjustments.intake.report import Listing, Report
from adjustments.intake.sources import Source
from adjustments.intake.table import Table

POSITIONS = Layout(
    "positions",
    (
        Column("name", "series name", SERIES),
        Column("isin", "series' ISIN", f"series isin | {ISIN}"),
        Column(
            "contracts",
            "number of contracts",
            "contracts, number of contracts, no of contracts, antal kontrakt, antall kontrakter, antal kontrakter,"
            " kontrakter, sopimukset, sopimusten määrä | position, net position, net, posisjon, positio, innehav,"
            f" beholdning | lots, {VOLUME}",
            "whole",
        ),
        Column("long", "contracts bought", "long, bought, köpta, kjøpt, købt, ostettu", "whole"),
        Column("short", "contracts sold", "short, sold, written, sålda, solgt, myyty", "whole"),
        Column(
            "side", "side", "side, buy/sell, b/s, long/short, direction, köp/sälj, kjøp/salg, køb/salg, osto/myynti"
        ),
        Column("price", "trade price", f"trade price, avslutspris, handelskurs, kauppahinta | {PRICE}", "figure"),
        Column("account", "account", "account, account number, client, konto, kund, kunde, depå, tili, asiakas"),
        Column("reference", "reference", "reference, ref, referens, referanse, viite | trade id, trade number | id"),
    ),
    needs=(["name", "isin"], ["contracts", "long", "short"]),
)
_SIDES = {
    1: "buy, b, bought, long, l, köp, kjøp, køb, k, osto",
    -1: "sell, s, sold, short, written, sälj, salg, myynti",
}


@dataclass(frozen=True)
class Position:
    # At least one of these two is given.
    name: str
    isin: str
    # A whole number, below zero for a short position.
    contracts: Decimal
    price: Decimal | None
    account: str
    reference: str
    where: str


def read_positions(sources: Sequence[Source], options: Options = NO_OPTIONS) -> Listing[Position]:
    """Every row, in order. Two like rows are two trades."""
    report = Report()
    positions = []
    for table in read_tables(sources, POSITIONS, options, report):
        names, isins = table.read("name", codes.series_name), table.read("isin", codes.isin)
        table.required(
            "name" if "name" in table else "isin", [name or isin for name, isin in zip(names, isins, strict=True)]
        )
        columns = zip(
            _contracts(table),
            table.figures("price", missing=("0", "0.00", "0,00")),
            table.texts("account"),
            table.texts("reference"),
            strict=True,
        )
        for row, values in enumerate(columns):
            name, isin = names[row], isins[row]
            if not isin and ISIN_SHAPE.fullmatch(name) and _is_isin(name):
                name, isin = "", name
            positions.append(Position(name, isin, *values, where=table.where(row)))
    return Listing(positions, report)


def _is_isin(code: str) -> bool:
    """A column of series may name some by ISIN. ABB6M23Y6500 has the shape too, but hardly its run of digits."""
    return code[-6:].isdigit()


def _contracts(table: Table) -> list[Decimal]:
    if "contracts" not in table:
        longs, shorts = _whole(table, "long"), _whole(table, "short")
        return [(long or Decimal()) - abs(short or Decimal()) for long, short in zip(longs, shorts, strict=True)]
    counts = table.required("contracts", _whole(table, "contracts"))
    for row, side in enumerate(table.choices("side", _SIDES, "buy or sell")):
        if side == 1 and counts[row] < 0:
            raise table.refusal(row, "contracts", "is below zero, but the side says bought")
        if side == -1:
            counts[row] = -abs(counts[row])
    return counts


def _whole(table: Table, column: str) -> list[Decimal | None]:
    counts = table.figures(column, signed=True)
    for row, count in enumerate(counts):
        if count and count % 1:
            raise table.refusal(row, column, "is not a whole number of contracts")
    return [count if count is None else Decimal(int(count)) for count in counts]
