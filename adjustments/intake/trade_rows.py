"""The columns of a trade list, and what each row says."""

import re
from datetime import UTC, date, datetime, time, tzinfo
from decimal import Decimal
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

from adjustments.core.figures import quote
from adjustments.intake.dates import day_and_time, iso_moments, time_of_day
from adjustments.intake.layouts import DATE, PRICE, VOLUME, Column, Layout, folded
from adjustments.intake.loading import TOTALS
from adjustments.intake.numbers import MISSING
from adjustments.intake.questions import TIME_ZONES, Question
from adjustments.intake.report import Report
from adjustments.intake.share_filter import SHARE_COLUMNS
from adjustments.intake.table import Table

TRADES = Layout(
    "trades",
    (
        Column(
            "time",
            "time of the trade",
            "trading date and time, trading date time, execution time, trade time, date and time, date time, timestamp,"
            " avslutstid, handelstid, handelstidspunkt, kaupan aika, kauppa-aika, datum och tid, dato og tid"
            " | time, tid, tidpunkt, tidspunkt, klockslag, klokkeslett, klokkeslæt, aika, kellonaika",
        ),
        Column("date", "date", f"trade date, trading date, handelsdag, handelsdato, kauppapäivä | {DATE}"),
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
            f"mifid quantity, trade volume, trade size, number of shares, antal aktier, antall aksjer, kappalemäärä"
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
        Column("flags", "flags or status", "mmt modification indicator, flags, flag, flaggor | status, tila"),
        Column("type", "type of trade", "trade type, avslutstyp, handelstyp, handelstype, kauppatyyppi | type, typ"),
        Column("published", "time of publication", "publication date and time, publication date time"),
    ),
    needs=(["price"], ["volume"]),
)

NEW, AMENDED, CANCELLED = "new", "amended", "cancelled"
_REPORTED = "reported"
_CANCELLING = re.compile(
    r"\b(canc\w*|deleted?|bust(ed)?|void(ed)?|makuler\w*|annuller\w*|kanseller\w*|slettet|peru\w*)\b|^c$"
)
_AMENDING = re.compile(r"\b(amnd|amend\w*|corrected|correction|ändrad|endret|ændret|muutettu)\b|^a$")
# NLIQ, OILQ and PRIC are MiFID's flags for a negotiated trade.
_OFF_BOOK = re.compile(
    r"\b(off\W?(book|exch\w*)|otc|xoff|sint|reported|rapporter\w*|manu[ae]l\w*|negotiated|block|nliq|oilq|pric)\b"
)
# What may stand in a column of flags or types without bearing on whether the trade counts.
_HARMLESS = re.compile(
    r"(algo|[\W\d])*|.*(auto|auction|auktion|auksjon|continuous|order ?book|regular|normal).*"
    r"|ok|new|active|executed|trade|buy|sell|köp|sälj|kjøp|køb|salg|osto|myynti"
)
# Codes of MiFID's RTS 1 and of the Market Model Typology. Auctions are order-book trading.
_ON_BOOK = {
    True: "CLOB, PATS, 1, 5, LB, PA, order book, auction",
    False: ", OTHR, XOFF, QDTS, RFQT, HYBR, 2, 3, 4, 6, 7, 8, QB, DB, OB, RQ, AH, off book, other",
}
_NO_PRICE = ("pndg", "noap")


class Trade(NamedTuple):
    at: datetime | None
    price: Decimal | None
    volume: Decimal | None
    venue: str
    id: str
    action: str
    on_book: bool
    published: str
    file: str
    line: int

    @property
    def where(self) -> str:
        return f"{self.file}, line {self.line}"


def without_bare_total(table: Table, report: Report) -> Table:
    """A last row that adds up the volumes above it, and has no word to say so."""
    last = len(table) - 1
    has_gap = any(not cells[-1] for name, cells in table.cells.items() if name in {"time", "date", "price"})
    if last < 2 or not (has_gap or {"time", "date"}.isdisjoint(table.cells)):
        return table

    def adds_up(column: str) -> bool:
        *above, total = table.figures(column, signed=True, missing=_NO_PRICE)
        return total == sum(filter(None, above))

    if not (adds_up("volume") and (has_gap or adds_up("price"))):
        return table
    report.leave_out(TOTALS, table.where(last))
    return table.only(range(last))


def days_and_moments(table: Table, zone: tzinfo) -> tuple[list[date | None], list[datetime | None]]:
    """Each trade's day at the market, and its time there, as far as the file gives them."""
    moments: list[datetime | None]
    if "time" in table and (plain := iso_moments(table.cells["time"])):
        days: list[date | None] = [None] * len(table)
        moments = list(plain)
    else:
        days, clocks = _days_and_clocks(table)
        moments = [
            datetime.combine(day, clock) if day and clock else None for day, clock in zip(days, clocks, strict=True)
        ]
    bare_zone = _zone_of_bare_times(table, moments, zone)
    moments = [at and (at if at.tzinfo else at.replace(tzinfo=bare_zone)).astimezone(zone) for at in moments]
    return [at.date() if at else day for day, at in zip(days, moments, strict=True)], moments


def _days_and_clocks(table: Table) -> tuple[list[date | None], list[time | None]]:
    def parts(column: str) -> list[tuple[date | None, time | None]]:
        if column not in table:
            return [(None, None)] * len(table)
        order = table.date_order(column)

        def read(cell: str) -> tuple[date | None, time | None]:
            if column == "time" and cell.lower() in MISSING and "date" in table:
                return None, None
            clock = time_of_day(cell) if column == "time" else None
            return (None, clock) if clock else day_and_time(cell, order)

        return table.read(column, read, asks="date_order")

    pairs = list(zip(parts("date"), parts("time"), strict=True))
    days = [dated[0] or timed[0] for dated, timed in pairs]
    if any(days):
        table.required("date" if "date" in table else "time", days)
    return days, [timed[1] or dated[1] for dated, timed in pairs]


def _zone_of_bare_times(table: Table, moments: list[datetime | None], zone: tzinfo) -> tzinfo:
    if table.unit("time") in {"UTC", "GMT"} or table.options.time_zone == "utc":
        return UTC
    if table.unit("time") or table.options.time_zone:
        return zone
    if table.is_regulatory:
        return UTC
    for row, at in enumerate(moments):
        if at and at.hour >= 21 and not at.tzinfo and at.replace(tzinfo=UTC).astimezone(zone).date() != at.date():
            complaint = "falls on the next day at the market if it is in UTC"
            message = table.refusal(row, "time" if "time" in table else "date", complaint)
            raise Question(f"{message} Which time zone does the file use?", "time_zone", TIME_ZONES)
    return zone


def trades_in(table: Table, moments: list[datetime | None], currency: str, report: Report) -> list[Trade]:
    flags, types = table.read("flags", _meaning), table.read("type", _meaning)
    venues = table.read("venue", str.upper)
    systems = table.choices("system", _ON_BOOK, "a trading system that Exdate knows") if "system" in table else None
    actions = list(map(_action, flags, types))
    on_book = list(map(_is_on_book, systems or [True] * len(table), venues, flags, types))
    if unknown := (set(flags) | set(types)) - {"", AMENDED, CANCELLED, _REPORTED}:
        counted = {word for words in (flags, types) for word in compress(words, on_book)}
        for word in sorted(unknown & counted)[:5]:
            report.warn(f"Trades marked {quote(word)} were counted. Check that they are order-book trades.")
    prices = table.figures("price", currency=currency, signed=True, missing=_NO_PRICE)
    volumes = table.figures("volume", signed=True)
    for column, values in (("price", prices), ("volume", volumes)):
        if not all(value and value > 0 and (column == "price" or not value % 1) for value in set(values)):
            # Only what counts must have a price: a reported trade's may be pending.
            counting = [row for row, action in enumerate(actions) if on_book[row] and action != CANCELLED]
            _check_counted(table, column, values, counting)
    ids = map(_identifier, table.cells["id"]) if "id" in table else [""] * len(table)
    published = table.cells.get("published") or [""] * len(table)
    columns = (moments, prices, volumes, venues, ids, actions, on_book, published)
    return list(map(Trade._make, zip(*columns, [table.name] * len(table), table.lines, strict=True)))


@lru_cache
def _action(*meanings: str) -> str:
    return CANCELLED if CANCELLED in meanings else AMENDED if AMENDED in meanings else NEW


@lru_cache
def _is_on_book(system_is_book: bool | None, venue: str, *meanings: str) -> bool:
    return bool(system_is_book) and venue not in {"XOFF", "SINT"} and _REPORTED not in meanings


def _check_counted(table: Table, column: str, values: list[Decimal | None], rows: list[int]) -> None:
    for row in rows:
        value = values[row]
        if value is None:
            raise table.refusal(row, column, f"stands where the {column} should be")
        if value <= 0:
            raise table.refusal(row, column, "is not above zero")
        if column == "volume" and value % 1:
            raise table.refusal(row, column, "is not a whole number of shares")


def _meaning(cell: str) -> str:
    """What a flag or a type of trade says; the cell itself if it is not known."""
    words = cell.lower().replace("_", " ")
    for pattern, meaning in ((_CANCELLING, CANCELLED), (_AMENDING, AMENDED), (_OFF_BOOK, _REPORTED)):
        if pattern.search(words):
            return meaning
    return "" if not folded(words) or _HARMLESS.fullmatch(words) else cell


def _identifier(cell: str) -> str:
    """A spreadsheet drops leading zeros, and some programs add a decimal."""
    return "" if cell in MISSING else cell.removesuffix(".0").lstrip("0") or "0"
