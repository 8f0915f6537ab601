"""The columns of a trade list, and what each row says."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from itertools import compress, repeat
from operator import mod
from typing import NamedTuple

from adjustments.core.figures import quote
from adjustments.intake.layouts import CANCELLED, DATE, PRICE, VOLUME, Column, Layout, folded
from adjustments.intake.marks import Mark, is_marked, mark_of, yes_or_no
from adjustments.intake.numbers import MISSING
from adjustments.intake.report import Report
from adjustments.intake.share_filter import SHARE_COLUMNS
from adjustments.intake.table import Table
from common.refusal import Refusal

TRADES = Layout(
    "trades",
    (
        Column(
            "time",
            "time of the trade",
            "trading date and time, trading date time, execution time, trade time, date and time, date time, timestamp,"
            " deal time, avslutstid, handelstid, handelstidspunkt, kaupan aika, kauppa-aika, datum och tid, dato og tid"
            " | time, tid, tidpunkt, tidspunkt, klockslag, klokkeslett, klokkeslæt, aika, kellonaika",
        ),
        Column("date", "date", f"trade date, trading date, handelsdag, handelsdato, affärsdag, kauppapäivä | {DATE}"),
        Column(
            "price",
            "price",
            "mifid price, trade price, execution price, avslutspris, avslutskurs, handelskurs, handelspris,"
            f" kauppahinta | {PRICE}",
            "figure",
        ),
        Column(
            "volume",
            "volume",
            f"mifid quantity, trade volume, trade size, number of shares, nb of shares, no of shares, nr of shares,"
            " antal aktier, antall aksjer, kappalemäärä"
            f" | {VOLUME} | size, shares, stk, kappaletta, vol",
            "whole",
        ),
        *SHARE_COLUMNS,
        Column(
            "id",
            "trade's id",
            "transaction identification code, trade unique identifier, trade id, transaction id, trade number,"
            " trade no, avslutsnummer, avslutsnr, avsluts-id, handels-id, handelsnummer, kaupan numero, kaupan tunnus",
        ),
        Column("system", "trading system", "trading system, mmt market mechanism, market mechanism"),
        Column("venue", "venue", "venue of execution, venue, mic, handelsplats, handelsplass, handelsplads"),
        Column(
            "flags",
            "flags or status",
            "mmt modification indicator, mmt benchmark indicator, mmt contribution to price, flags, flag, flaggor,"
            " status, trade status, tila, condition, conditions, condition codes, trade condition",
        ),
        Column("cancelled", "mark of a cancelled trade", CANCELLED),
        Column("negotiation", "negotiation indicator", "mmt negotiation indicator, negotiation indicator"),
        Column(
            "off_book",
            "mark of a trade off the order book",
            "off book, is off book, off exchange, off market, otc, dark, is dark, negotiated, utanför orderboken",
        ),
        Column("on_book", "mark of a trade on the order book", "matched on market, on book, on order book, on market"),
        Column(
            "type",
            "type of trade",
            "trade type, avslutstyp, handelstyp, handelstype, kauppatyyppi | type, typ, tyyppi, tick type, event type",
        ),
        Column("published", "time of publication", "publication date and time, publication date time"),
    ),
    needs=(["price"], ["volume"]),
)

# What may stand in a column of flags or types without bearing on whether the trade counts.
_HARMLESS = re.compile(
    r"(algo|[\W\d])*|.*(auto|auction|auktion|auksjon|continuous|order ?book|regular|normal|opening|closing).*"
    r"|ok|new|standard|active|executed"
    r"|trades?|avslut|handel|kauppa|p|plain|(not?|ej|ikke|ei) .*|trading at last"
    r"|buy|sell|köp|sälj|kjøp|køb|salg|osto|myynti"
)
# Codes of MiFID's RTS 1 and of the Market Model Typology. Auctions are order-book trading.
_ON_BOOK = {
    True: "CLOB, PATS, 1, 5, LB, PA, order book, auction",
    False: ", OTHR, XOFF, QDTS, RFQT, HYBR, 2, 3, 4, 6, 7, 8, QB, DB, OB, RQ, AH, off book, other",
}
_NO_PRICE = ("pndg", "noap")
# Nasdaq Nordic's dark books and its auctions on demand are venues of their own. DSME is not one: it is a growth market.
_DARK_VENUE = re.compile("[DM](STO|HEL|CSE|ICE|NSE|NFI|NDK|NIS|OSE)")
_OF_ORDERS = re.compile(
    "(aggregated)?(numberof|nbof|noof)(orders|quotes).*|updatedateandtime|(price|book|depth)level|antalordrar|antallordrer?"
)
_NOT_COUNTED = (Mark.QUOTE, Mark.TOTAL, Mark.DARK, Mark.OFF_BOOK)
_ACTIONS = (Mark.CANCELLED, Mark.AMENDED)
_LETTERS = {"c": Mark.CANCELLED, "a": Mark.AMENDED}


class Trade(NamedTuple):
    row: int
    at: datetime | None
    price: Decimal | None
    volume: Decimal | None
    venue: str
    id: str
    # Cancelled or amended; None for a new trade.
    action: Mark | None
    # Why it would not count even if it stands.
    exclusion: Mark | None
    published: str
    file: str
    line: int

    @property
    def where(self) -> str:
        return f"{self.file}, line {self.line}"


@dataclass
class TradeList:
    """Trades by column, which takes half the memory and time of a `Trade` for each."""

    times: list[datetime | None] = field(default_factory=list)
    prices: list[Decimal | None] = field(default_factory=list)
    volumes: list[Decimal | None] = field(default_factory=list)
    venues: list[str] = field(default_factory=list)
    ids: list[str] = field(default_factory=list)
    actions: list[Mark | None] = field(default_factory=list)
    exclusions: list[Mark | None] = field(default_factory=list)
    published: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, row: int) -> Trade:
        return Trade(row, *(column[row] for column in vars(self).values()))

    def extend(self, other: "TradeList") -> None:
        for column in fields(self):
            getattr(self, column.name).extend(getattr(other, column.name))


def check_is_of_trades(table: Table) -> None:
    """A list of orders has prices and quantities too."""
    signs = [text for text in table.header.headings if _OF_ORDERS.fullmatch(folded(text))]
    signs += [text for text in (*table.header.title, table.name) if re.search("(?i)pre.?trade(?!.*post.?trade)", text)]
    if signs:
        raise Refusal(
            f"{table.name} is a pre-trade file of orders and quotes, as {quote(signs[0])} shows. It has no trades, "
            "and so no VWAP. Use the post-trade file."
        )


def without_bare_total(table: Table, report: Report) -> Table:
    """A last row that adds up the volumes above it, and has no word to say so."""
    last = len(table) - 1
    has_gap = any(not cells[-1] for name, cells in table.cells.items() if name in {"time", "date", "price"})
    if last < 2 or table.is_part or not (has_gap or {"time", "date"}.isdisjoint(table.cells)):
        return table

    def adds_up(column: str) -> bool:
        *above, total = table.figures(column, signed=True, missing=_NO_PRICE)
        return total == sum(filter(None, above))

    if not (adds_up("volume") and (has_gap or adds_up("price"))):
        return table
    report.leave_out(Mark.TOTAL.value, table.where(last))
    return table.only(range(last))


def trades_in(table: Table, moments: list[datetime | None], currency: str, report: Report) -> TradeList:
    venues = table.read("venue", str.upper)
    words = [table.read(column, _meaning) for column in table.each("flags")]
    words += [_only_trades_among_ticks(table.read(column, _meaning), report) for column in table.each("type")]
    marks: list[Sequence[object]] = [*words, *_other_marks(table)]
    actions, exclusions = _first_of(_ACTIONS, marks, len(table)), _first_of(_NOT_COUNTED, marks, len(table))
    for column in words:
        if unknown := {word for word in set(column) if isinstance(word, str)}:
            counted = {word for word, exclusion in zip(column, exclusions, strict=True) if not exclusion}
            for word in sorted(unknown & counted)[:5]:
                report.warn(f"Trades marked {quote(word)} were counted. Check that they are order-book trades.")
    prices = table.figures("price", currency=currency, signed=True, missing=_NO_PRICE)
    volumes = table.figures("volume", signed=True)
    for name, values in (("price", prices), ("volume", volumes)):
        if not _are_sound(set(values), whole=name == "volume"):
            # Only what counts must have a price: a reported trade's may be pending.
            _check_counted(table, name, values, counting(actions, exclusions))
    # A spreadsheet drops leading zeros, and some programs add a decimal.
    cells = table.cells.get("id", ())
    ids = list(map(str.lstrip, map(str.removesuffix, cells, repeat(".0")), repeat("0")))
    if not MISSING.isdisjoint(ids):
        ids = ["" if cell in MISSING else bare or "0" for cell, bare in zip(cells, ids, strict=True)]
    blank = [""] * len(table)
    published, files = table.cells.get("published", blank), [table.name] * len(table)
    return TradeList(moments, prices, volumes, venues, ids or blank, actions, exclusions, published, files, table.lines)


def counting(actions: list[Mark | None], exclusions: list[Mark | None]) -> list[int]:
    return [row for row, action in enumerate(actions) if action is not Mark.CANCELLED and exclusions[row] is None]


def _only_trades_among_ticks(types: list[Mark | str | None], report: Report) -> list[Mark | str | None]:
    """A feed that has quotes has much else that is no trade, so there an unknown type does not count."""
    if Mark.QUOTE not in types:
        return types
    for word in sorted({word for word in types if isinstance(word, str)})[:5]:
        report.warn(f"Rows marked {quote(word)} were left out with the quotes. Check that they are not trades.")
    return [Mark.QUOTE if isinstance(word, str) else word for word in types]


def _other_marks(table: Table) -> list[list[Mark | None]]:
    readers = {
        "cancelled": lambda cell: Mark.CANCELLED if is_marked(cell) else None,
        "off_book": lambda cell: Mark.OFF_BOOK if is_marked(cell) else None,
        "on_book": lambda cell: None if _is_yes(cell) else Mark.OFF_BOOK,
        "negotiation": lambda cell: None if cell.lower() in MISSING else mark_of(cell) or Mark.OFF_BOOK,
        "venue": mark_of_venue,
    }
    marks = [table.read(column, reader) for name, reader in readers.items() for column in table.each(name)]
    if any(mark_of(heading) is Mark.QUOTE for heading in table.header.headings):
        figures = zip(table.cells["price"], table.cells["volume"], strict=True)
        marks.append([None if price or volume else Mark.QUOTE for price, volume in figures])
    if "system" in table:
        systems = table.choices("system", _ON_BOOK, "a trading system that Exdate knows")
        marks.append([None if is_book else Mark.OFF_BOOK for is_book in systems])
    return marks


def _first_of(wanted: tuple[Mark, ...], columns: Sequence[Sequence[object]], length: int) -> list[Mark | None]:
    """For each row, the first of these marks that any of the columns gives it."""
    found: list[Mark | None] = [None] * length
    marked_rows = [(column, list(compress(range(length), column))) for column in columns]
    for mark in reversed(wanted):
        for column, rows in marked_rows:
            for row in rows:
                if column[row] is mark:
                    found[row] = mark
    return found


def _is_yes(cell: str) -> bool:
    if not cell or (answer := yes_or_no(cell)) is None:
        raise ValueError("is not yes or no")
    return answer


def mark_of_venue(cell: str) -> Mark | None:
    mark = Mark.DARK if _DARK_VENUE.fullmatch(cell.upper()) else mark_of(cell)
    return mark if mark in {Mark.DARK, Mark.OFF_BOOK} else None


def _are_sound(values: set[Decimal | None], *, whole: bool) -> bool:
    figures = list(filter(None, values))
    is_whole = not whole or not any(map(mod, figures, repeat(Decimal(1))))
    return len(figures) == len(values) and is_whole and not any(map(Decimal.is_signed, figures))


def _check_counted(table: Table, column: str, values: list[Decimal | None], rows: list[int]) -> None:
    for row in rows:
        value = values[row]
        if value is None:
            raise table.refusal(row, column, f"stands where the {column} should be")
        if value <= 0:
            raise table.refusal(row, column, "is not above zero")
        if column == "volume" and value % 1:
            raise table.refusal(row, column, "is not a whole number of shares")


@lru_cache
def _meaning(cell: str) -> Mark | str | None:
    """What a flag or a type of trade says; the cell itself if it is not known."""
    words = cell.lower().replace("_", " ")
    if not folded(words):
        return None
    if (mark := _LETTERS.get(words) or mark_of(cell)) and mark is not Mark.ENDED:
        return mark
    return None if _HARMLESS.fullmatch(words[:200]) else cell
