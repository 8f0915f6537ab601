"""A member's positions or trades."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from adjustments.core.figures import quote
from adjustments.core.validation import ISIN_SHAPE
from adjustments.intake import codes, limits
from adjustments.intake.doubts import ask_about_unread, marked, question_about
from adjustments.intake.layouts import ISIN, PRICE, SERIES, VOLUME, Column, Layout, folded
from adjustments.intake.loading import read_tables
from adjustments.intake.marks import STATUS_COLUMNS, Mark, mark_of, why_void
from adjustments.intake.questions import NO_OPTIONS, Options
from adjustments.intake.report import Listing, Report, some
from adjustments.intake.sources import Source
from adjustments.intake.statements import as_one_list
from adjustments.intake.table import Table, Unread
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
            "account, account number, client, konto, kund, kunde, depå, tili, asiakas | kontonummer, portefølje, depot, salkku",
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
    needs=(["name", "isin"], ["contracts", "long", "short"]),
    reshape=as_one_list,
)
_SIDES = {
    1: "buy, b, bought, bot, long, l, purchase, buy to open, buy to close, köp, köpt, kjøp, kjøpt, køb, købt, k, osto,"
    " ostettu, lång, lang",
    -1: "sell, s, sold, sld, short, written, sale, sell to open, sell to close, sell short, sälj, sålt, såld,"
    " försäljning, utfärdad, utfärdat, salg, solgt, selg, sælg, utstedt, udstedt, myynti, myyty, kort",
}
_SOLD = {folded(word) for word in _SIDES[-1].split(",")}
# A statement says the same at each of these levels, so only the first that it has counts.
_LEVELS = {
    1: "summary, position, symbol summary",
    2: "order",
    3: "trade, execution",
    4: "lot, tax lot",
    5: "closed lot, wash sale",
    6: "total, subtotal, asset summary, notes",
}
_LAST_TO_COUNT = 4
_OTHER_ASSETS = re.compile(
    r"stocks?|stk|shares?|equity|equities|(mutual|exchangetraded)?(funds?|fond(er)?)|etfs?|bonds?|cash|forex|certificates?"
    r"|certifikat|warrants?|war|aktier?|aksjer?|osake|osakkeet|rahastot?|obliga[ts]j?i?on(er)?"
)
NOT_A_SERIES = "Not an option, forward or future"
_MOST_NAMED = 200
_SIDE_TELLS = "which contracts are sold"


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
    tables = list(read_tables(sources, POSITIONS, options, report))
    for table in _at_one_level(tables, report):
        table = _only_series(table.without(why_void(table), report), report)
        _ask_about_unread(table)
        names, isins = table.read("name", _name), table.read("isin", codes.isin)
        table.required(
            "name" if "name" in table else "isin", [name or isin for name, isin in zip(names, isins, strict=True)]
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
            positions.append(Position(name, isin, *values, where=table.where(row)))
    if not positions:
        left_out = "; ".join(
            f"{reason.lower()}: {some(entry.examples, 3)}" for reason, entry in report.left_out.items()
        )
        raise Refusal(f"No row is a position in an option, forward or future. Left out: {left_out}.")
    return Listing(positions, report)


def _at_one_level(tables: list[Table], report: Report) -> Iterator[Table]:
    """Without the lots that repeat a position, and the totals that repeat trades."""
    levels = [table.choices("level", _LEVELS, "a position, a trade, a lot or a total") for table in tables]
    first: dict[str, int] = {}
    for table, column in zip(tables, levels, strict=True):
        first[table.name] = min([first.get(table.name, _LAST_TO_COUNT), *filter(None, column)])
    for table, column in zip(tables, levels, strict=True):
        labels = zip(
            *(table.read(name, _is_total) for name in ("name", "account", "reference", "side", "asset")), strict=True
        )
        reasons = [
            Mark.TOTAL.value
            if level == max(_LEVELS) or any(totals)
            else "Part of a position on another row"
            if level and level > first[table.name]
            else ""
            for level, totals in zip(column, labels, strict=True)
        ]
        yield table.without(reasons, report)


def _is_total(cell: str) -> bool:
    """Also "Total ABC6L100". A fund's name can hold the word too, and it is then named as a fund."""
    words = cell.replace(":", " ").split()
    others = [word for word in words if mark_of(word) is not Mark.TOTAL]
    return mark_of(cell) is Mark.TOTAL or (len(words) == 2 and len(others) == 1 and any(map(str.isdigit, others[0])))


def _only_series(table: Table, report: Report) -> Table:
    """A list of holdings has shares and funds too, and one of transactions has payments."""
    blank = [""] * len(table)
    columns = (table.cells.get(name, blank) for name in ("name", "isin", "asset", "contracts", "side"))
    rows = []
    for row, (name, isin, asset, count, side) in enumerate(zip(*columns, strict=True)):
        if _is_another_asset(name, asset, count) or (side and not name and not isin and not folded(count).strip("0")):
            example = (name or isin or side)[: limits.CELL_CHARACTERS]
            report.leave_out(NOT_A_SERIES, f"{example} (line {table.lines[row]})", examples=_MOST_NAMED)
        else:
            rows.append(row)
    return table.only(rows)


def _is_another_asset(name: str, asset: str, count: str) -> bool:
    code = "".join(name.upper().split()).replace(",", ".")
    if " " not in name and codes.is_shaped_as_series(code):
        return False
    if _OTHER_ASSETS.fullmatch(folded(asset)):
        return True
    if not name or codes.is_shaped_as_series(code):
        return False
    # However a broker spells a series, it has a year and a strike or day, and is held whole.
    return len(re.findall(r"\d", name)) < 2 or not folded(count) or bool(re.search(r"[.,](?!\d{3}$)0*[1-9]", count))


def _name(cell: str) -> str:
    """A name in words may have any letters. The row's ISIN can still find its series."""
    return codes.series_name(
        cell if cell.isascii() or " " not in cell.strip() else folded(cell)[: limits.NAME_CHARACTERS]
    )


def _ask_about_unread(table: Table) -> None:
    def sales_among(cells: list[str]) -> list[str]:
        if "side" in table or "contracts" not in table:
            return []
        sales = {cell for cell in set(cells) if {folded(cell), *(folded(word) for word in cell.split()[:1])} & _SOLD}
        counts = _whole(table, "contracts") if sales else []
        return sorted(
            {cell for cell, count in zip(cells, counts, strict=False) if cell in sales and count and count > 0}
        )

    def may_be_the_side(heading: str, column: Unread) -> tuple[str, list[str]] | None:
        return (_SIDE_TELLS, sales) if (sales := sales_among(column.cells())) else None

    def may_be_the_level(heading: str, column: Unread) -> tuple[str, list[str]] | None:
        values = column.distinct()
        is_mixed = len(values) > 1 and {"lot", "taxlot", "closedlot", "summary"} & set(map(folded, values))
        return ("which rows repeat others", values) if is_mixed else None

    if "asset" in table and "asset" not in table.options.columns.values():
        # A column headed "Type" can hold anything.
        if sales := sales_among(table.cells["asset"]):
            raise question_about(table, table.header.places["asset"], _SIDE_TELLS, sales)
        if marks := sorted(
            {cell for cell in table.cells["asset"] if mark_of(cell) is Mark.CANCELLED or folded(cell) == "lot"}
        ):
            raise question_about(table, table.header.places["asset"], "which rows count", marks)
    ask_about_unread(table, may_be_the_side, may_be_the_level, marked({Mark.CANCELLED, Mark.TOTAL}))


def _is_isin(code: str) -> bool:
    """A column of series may name some by ISIN. ABB6M23Y6500 has the shape too, but hardly its run of digits."""
    return code[-6:].isdigit()


def _contracts(table: Table, report: Report) -> list[Decimal]:
    if "contracts" not in table:
        longs, shorts = _whole(table, "long"), _whole(table, "short")
        return [(long or Decimal()) - abs(short or Decimal()) for long, short in zip(longs, shorts, strict=True)]
    counts = table.required("contracts", _whole(table, "contracts"))
    for row, side in enumerate(table.choices("side", _SIDES, "buy or sell")):
        if side == 1 and counts[row] < 0:
            raise table.refusal(row, "contracts", "is below zero, but the side says bought")
        if side is None and "side" in table and counts[row] > 0:
            report.warn(f"Where {quote(table.heading('side'))} is empty, a number above zero is taken as bought.")
        if side == -1:
            counts[row] = -abs(counts[row])
    return counts


def _whole(table: Table, column: str) -> list[Decimal | None]:
    counts = table.figures(column, signed=True)
    for row, count in enumerate(counts):
        if count and count % 1:
            raise table.refusal(row, column, "is not a whole number of contracts")
    return [count if count is None else Decimal(int(count)) for count in counts]
