"""A member's positions or trades."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from adjustments.core.figures import quote
from adjustments.core.validation import ISIN_SHAPE
from adjustments.intake import codes, limits
from adjustments.intake.layouts import ISIN, PRICE, SERIES, VOLUME, Column, Layout, folded
from adjustments.intake.loading import read_tables
from adjustments.intake.marks import STATUS_COLUMNS, why_void
from adjustments.intake.position_rows import SIDES, ask_about_signs, at_one_level, only_series, whole_numbers
from adjustments.intake.questions import NO_OPTIONS, Options
from adjustments.intake.report import Listing, Report, some
from adjustments.intake.sources import Source
from adjustments.intake.statements import as_one_list
from adjustments.intake.table import Table
from common.refusal import Refusal

POSITIONS = Layout(
    "positions",
    (
        Column(
            "name",
            "series name",
            f"{SERIES}, kortnavn, security, värdepapper, värdepapper/beskrivning, verdipapir, værdipapir, værdipapirer,"
            " arvopaperi | product, produkt, description",
        ),
        Column("isin", "series' ISIN", f"series isin | {ISIN}"),
        Column("contract_id", "contract's id", "contract id"),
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
            "side",
            "side",
            "side, buy/sell, b/s, long/short, direction, köp/sälj, kjøp/salg, køb/salg, osto/myynti | transaction type,"
            " transaktionstyp, typ av transaktion, transaksjonstype, transaktionstype, tapahtumatyyppi",
        ),
        Column(
            "price", "trade price", f"trade price, t. price, avslutspris, handelskurs, kauppahinta | {PRICE}", "figure"
        ),
        Column(
            "account",
            "account",
            "account, account number, client, konto, kund, kunde, depå, tili, asiakas"
            " | kontonummer, portefølje, depot, salkku",
        ),
        Column("reference", "reference", "reference, ref, referens, referanse, viite | trade id, trade number | id"),
        Column(
            "asset",
            "kind of instrument",
            "asset category, asset class, instrument type, security type, instrumenttyp, instrumenttype,"
            " instrumenttityyppi, värdepapperstyp | type, typ, tyyppi",
        ),
        Column("level", "level of detail", "data discriminator, level of detail, row type"),
        *STATUS_COLUMNS,
    ),
    needs=(["name", "isin", "contract_id"], ["contracts", "long", "short"]),
    reshape=as_one_list,
)


@dataclass(frozen=True)
class Position:
    # At least one of these two, or the id, is given.
    name: str
    isin: str
    # A whole number, below zero for a short position.
    contracts: Decimal
    price: Decimal | None
    account: str
    reference: str
    where: str
    contract_id: str = ""


def read_positions(sources: Sequence[Source], options: Options = NO_OPTIONS) -> Listing[Position]:
    """Every row, in order. Two like rows are two trades."""
    report = Report()
    positions = []
    tables = list(read_tables(sources, POSITIONS, options, report))
    for table in at_one_level(tables, report):
        table = only_series(table.without(why_void(table), report), report)
        ask_about_signs(table)
        names, isins = table.read("name", _name), table.read("isin", codes.isin)
        ids = table.read("contract_id", _contract_id)
        table.required(
            next(column for column in ("name", "isin", "contract_id") if column in table),
            ["".join(known_by) for known_by in zip(names, isins, ids, strict=True)],
        )
        columns = zip(
            _contracts(table, report),
            table.figures("price", missing=("0", "0.00", "0,00")),
            table.texts("account"),
            table.texts("reference"),
            strict=True,
        )
        for row, values in enumerate(columns):
            name, isin = names[row], isins[row]
            if not isin and ISIN_SHAPE.fullmatch(name) and _is_isin(name):
                name, isin = "", name
            positions.append(Position(name, isin, *values, where=table.where(row), contract_id=ids[row]))
    if not positions:
        left_out = "; ".join(
            f"{reason.lower()}: {some(entry.examples, 3)}" for reason, entry in report.left_out.items()
        )
        raise Refusal(f"No row is a position in an option, forward or future. Left out: {left_out}.")
    return Listing(positions, report)


def _name(cell: str) -> str:
    """A name in words may have any letters. The row's ISIN can still find its series."""
    return codes.series_name(
        cell if cell.isascii() or " " not in cell.strip() else folded(cell)[: limits.NAME_CHARACTERS]
    )


def _contract_id(cell: str) -> str:
    """A broker's own id for a contract may stand under the same heading, and tells nothing here."""
    try:
        return str(UUID(cell))
    except ValueError:
        return ""


def _is_isin(code: str) -> bool:
    """A column of series may name some by ISIN. ABB6M23Y6500 has the shape too, but hardly its run of digits."""
    return code[-6:].isdigit()


def _contracts(table: Table, report: Report) -> list[Decimal]:
    if "contracts" not in table:
        longs, shorts = whole_numbers(table, "long"), whole_numbers(table, "short")
        return [(long or Decimal()) - abs(short or Decimal()) for long, short in zip(longs, shorts, strict=True)]
    counts = table.required("contracts", whole_numbers(table, "contracts"))
    for row, side in enumerate(table.choices("side", SIDES, "buy or sell")):
        if side == 1 and counts[row] < 0:
            raise table.refusal(row, "contracts", "is below zero, but the side says bought")
        if side is None and "side" in table and counts[row] > 0:
            report.warn(f"Where {quote(table.heading('side'))} is empty, a number above zero is taken as bought.")
        if side == -1:
            counts[row] = -abs(counts[row])
    return counts
