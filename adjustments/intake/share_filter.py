"""Picks one share's rows out of a list that may hold several."""

from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from adjustments.core.figures import quote
from adjustments.core.validation import ISIN_SHAPE
from adjustments.intake import codes
from adjustments.intake.layouts import CURRENCY, ISIN, TICKER, Column, folded
from adjustments.intake.loading import OTHER_SHARE
from adjustments.intake.numbers import currencies_meant
from adjustments.intake.questions import Question
from adjustments.intake.report import Report, some
from adjustments.intake.table import Table

OTHER_CURRENCY = "Another currency"
SHARE_COLUMNS = (
    Column("isin", "ISIN", f"{ISIN}, instrument identification code, mifid instrument id"),
    Column(
        "share",
        "share's ticker or name",
        f"{TICKER} | instrument, share, stock, security, aktie, aksje, osake, värdepapper, verdipapir, papir"
        " | name, company, namn, navn, nimi",
    ),
    Column("currency", "currency", f"price currency, mifid currency | {CURRENCY}"),
)
_MOST_CHOICES = 40


@dataclass(frozen=True)
class Share:
    currency: str
    isin: str = ""
    # Tickers, and the company's name.
    names: Sequence[str] = ()
    market: str = ""

    def __str__(self) -> str:
        return self.isin or next(iter(self.names), "the share")

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo("Europe/Helsinki" if self.market == "XHEL" else "Europe/Stockholm")


class SharePicker:
    """Remembers, over all the files, what it has seen besides the share."""

    def __init__(self, share: Share, answer: str, report: Report) -> None:
        self.share = share
        self.report = report
        self.names = {folded(name) for name in (share.isin, *share.names, answer) if folded(name)}
        self.other_names: set[str] = set()
        self.other_currencies: set[str] = set()
        self.found = False

    def rows_of(self, table: Table) -> Table:
        if "isin" in table and self.share.isin:
            table.read("isin", _isin_shaped)
        elif columns := [column for column in ("share", "isin") if column in table]:
            table = self._by_name(table, columns)
        self.found = self.found or bool(table)
        if "currency" not in table:
            return table
        currencies = table.read("currency", _currency)
        wanted = {"", self.share.currency} | ({"KR"} if self.share.currency in currencies_meant("kr") else set())
        self.other_currencies |= set(currencies) - wanted
        rows = [row for row, currency in enumerate(currencies) if currency in wanted]
        self.report.leave_out(OTHER_CURRENCY, count=len(table) - len(rows))
        return table.only(rows)

    def ask_if_not_found(self, files: str) -> None:
        """A share's own ticker often differs from that of its derivatives, so a person may know it among the names."""
        if self.found or not self.other_names:
            return
        names = sorted(self.other_names)
        raise Question(
            f"{files} has rows for {some(map(quote, names))}, and none that Exdate knows as {self.share}. "
            "If one of them is this share, say which; otherwise it is the wrong file.",
            "share",
            {name: name for name in names[:_MOST_CHOICES]},
        )

    def _by_name(self, table: Table, columns: list[str]) -> Table:
        named = [table.texts(column) for column in columns]
        table.required(columns[0], named[0])
        rows = [row for row, names in enumerate(zip(*named, strict=True)) if self.names & set(map(folded, names))]
        if not rows:
            self.other_names |= {name for name in named[0] if not (self.share.isin and ISIN_SHAPE.fullmatch(name))}
        self.report.leave_out(OTHER_SHARE, count=len(table) - len(rows))
        return table.only(rows)


def _isin_shaped(cell: str) -> str:
    if not ISIN_SHAPE.fullmatch(cell.upper()):
        raise ValueError("is not an ISIN")
    return cell


def _currency(cell: str) -> str:
    return "KR" if folded(cell) == "kr" else codes.currency(cell)
