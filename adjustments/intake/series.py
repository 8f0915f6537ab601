"""Lists of series, and of the ISINs that new series are given."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from adjustments.core.names import OPTION_TYPES, SeriesName, read_name
from adjustments.intake import codes
from adjustments.intake.doubts import in_force
from adjustments.intake.layouts import CURRENCY, ISIN, PRICE, SERIES, Column, Layout, folded
from adjustments.intake.loading import Distinct, read_tables
from adjustments.intake.marks import STATUS_COLUMNS
from adjustments.intake.questions import NO_OPTIONS, Options
from adjustments.intake.report import Listing, Report, some
from adjustments.intake.sources import Progress, Source
from adjustments.intake.table import Table
from common.refusal import Refusal

SERIES_LIST = Layout(
    "series",
    (
        Column("name", "series name", SERIES),
        Column(
            "type",
            "type",
            "call/put, put/call, option type, series type, contract type, optionstyp, opsjonstype, optionstype"
            " | type, typ, tyyppi, laji, kind",
        ),
        Column(
            "expiry",
            "expiry date",
            "expiry, expiry date, expiration, expiration date, maturity, slutdag, förfall, förfallodag, förfallodatum,"
            " lösendag, forfall, forfallsdato, bortfall, bortfallsdato, utløp, utløpsdato, udløb, udløbsdato,"
            " erääntymispäivä, eräpäivä, päättymispäivä",
        ),
        Column(
            "strike",
            "strike",
            "strike, strike price, exercise price, lösenpris, lösenkurs, innløsningskurs, innløsningspris,"
            " utøvelseskurs, aftalekurs, udnyttelseskurs, indfrielseskurs, strikekurs, toteutushinta, lunastushinta",
            "figure",
        ),
        Column("price", "price", f"futures price, forward price, settlement price, terminspris | {PRICE}", "figure"),
        Column(
            "size",
            "contract size",
            "contract size, shares per contract, kontraktsstorlek, kontraktstorlek, kontraktsstørrelse,"
            " kontraktstørrelse, sopimuskoko | size, multiplier, lot size, storlek, størrelse, koko",
            "whole",
        ),
        Column("isin", "series' ISIN", f"series isin | {ISIN}"),
        Column(
            "underlying",
            "underlying's ticker",
            "underlying, underlying ticker, underliggande, underliggende, kohde-etuus",
        ),
        Column("currency", "currency", CURRENCY),
        Column(
            "listed_on",
            "listing day",
            "listed on, listed, listing day, listing date, date listed, first trading day, first trading date,"
            " first trade date, first day of trading, noteringsdag, noteringsdatum, noteringsdato, noterad, notert,"
            " noteret, första handelsdag, første handelsdag, listauspäivä, listattu, ensimmäinen kaupankäyntipäivä",
        ),
        *STATUS_COLUMNS,
    ),
    needs=(["name", "strike", "price"], ["name", "size"]),
)
ISIN_LIST = Layout(
    "ISINs",
    (
        Column(
            "name",
            "new series name",
            f"new series, new name, new series name, ny serie, nytt namn, uusi sarja | {SERIES}",
        ),
        Column("isin", "new ISIN", f"new isin, ny isin, nytt isin, nyt isin, uusi isin | {ISIN}"),
        *STATUS_COLUMNS,
    ),
    needs=(["name"], ["isin"]),
)

STANDARD_SIZE = Decimal(100)
OTHER_UNDERLYING = "Another underlying"
UNKNOWN_SIZE = "Adjusted before, and the file does not give its contract size"
_TYPES = {
    "call": "call, c, call option, köp, köpoption, kjøp, kjøpsopsjon, køb, købsoption, osto, osto-optio",
    "put": "put, p, put option, sälj, säljoption, salg, salgsopsjon, salgsoption, myynti, myyntioptio",
    "future": "future, futures, fut, futuuri",
    "forward": "forward, forwards, fwd, termin, termiini",
    "gross_return": "gross return, gross return forward, gross return future",
    "": "option, opsjon, optio",
}


@dataclass(frozen=True)
class SeriesRow:
    name: str
    ticker: str
    type: str
    expiry: date | None
    price: Decimal
    contract_size: Decimal
    isin: str
    where: str = field(compare=False)
    listed_on: date | None = None


@dataclass(frozen=True)
class IsinRow:
    name: str
    isin: str
    where: str = field(compare=False)


def read_series(
    sources: Sequence[Source],
    currencies: Mapping[str, str],
    options: Options = NO_OPTIONS,
    progress: Progress | None = None,
    *,
    known_sizes: Mapping[str, Decimal] | None = None,
) -> Listing[SeriesRow]:
    """The series on the tickers in `currencies`, in the order of the file. The ticker "" takes any series.

    `known_sizes`, by name, stand in for a column of contract sizes.
    """
    report = Report()
    series: Distinct[SeriesRow] = Distinct(report)
    for table in read_tables(sources, SERIES_LIST, options, report, progress):
        table = in_force(table, report)
        names = table.read("name", codes.series_name)
        if "name" in table and not ("size" in table and ("strike" in table or "price" in table)):
            table.required("name", names)
        owners = table.texts("underlying")
        tickers = [_ticker(table, row, names[row], owners[row], currencies) for row in range(len(table))]
        for row in (row for row, ticker in enumerate(tickers) if ticker is None):
            report.leave_out(OTHER_UNDERLYING, f"{table.where(row)}: {names[row] or owners[row]}")
        ours = table.only([row for row, ticker in enumerate(tickers) if ticker is not None])
        for each in _rows(
            ours, [ticker for ticker in tickers if ticker is not None], currencies, known_sizes or {}, report
        ):
            series.add(each.name or each.where, each, each.where)
    if not series.rows:
        wanted = some(currencies, 4) if 0 < len(currencies) <= 4 else "an underlying that Exdate knows"
        seen = some((example for entry in report.left_out.values() for example in entry.examples), 2)
        reasons = "; ".join(reason.lower() for reason in report.left_out)
        raise Refusal(f"No row gives a series on {wanted}. Left out: {reasons} ({seen}).")
    return Listing(series.rows, report)


def _ticker(table: Table, row: int, name: str, owner: str, tickers: Mapping[str, str]) -> str | None:
    """None for another underlying's series."""
    if not name:
        if owner and "" not in tickers:
            return folded(owner).upper() if folded(owner).upper() in tickers else None
        if len(tickers) > 1 and "name" in table:
            raise table.refusal(row, "name", "")
        return next(iter(tickers), None)
    # MHGN6C100 is not a series of MHG, and a forward may have a digit before its ticker.
    starts = (name[start:end] for end in range(len(name), 0, -1) for start in (0, 1))
    for ticker in starts:
        if ticker and ticker in tickers and _parts(name, ticker):
            return ticker
    if "" in tickers:
        return ""
    # MHG6C1S0 has the shape of a series on "MHG6C", but is a slip in one of ours.
    is_ours = any(name[: expiry.start()] in tickers for expiry in re.finditer("[0-9][A-X]", name))
    if codes.is_shaped_as_series(name) and not is_ours:
        return None
    raise table.refusal(row, "name", "is not a series name: a ticker, a year digit, a month letter and a strike")


def _parts(name: str, ticker: str, kind: str = "") -> SeriesName | None:
    try:
        return read_name(name, ticker, kind)
    except Refusal:
        return None


def _rows(
    table: Table, tickers: list[str], currencies: Mapping[str, str], known_sizes: Mapping[str, Decimal], report: Report
) -> list[SeriesRow]:
    in_use = {currencies[ticker] for ticker in tickers}
    currency = in_use.pop() if len(in_use) == 1 else ""
    names, isins = table.read("name", codes.series_name), table.read("isin", codes.isin)
    kinds = table.choices("type", _TYPES, "call, put, future, forward or gross return")
    strikes = table.figures("strike", currency=currency, missing=("0", "0.00", "0,00"))
    prices, expiries = table.figures("price", currency=currency, missing=("0",)), table.days("expiry")
    sizes = table.required("size", table.figures("size")) if "size" in table else None
    stated_currencies = table.read("currency", codes.currency)
    listing_days = table.days("listed_on")
    rows = []
    for row, (name, ticker) in enumerate(zip(names, tickers, strict=True)):
        if stated_currencies[row] not in {"", currencies[ticker]}:
            raise table.refusal(row, "currency", f"is not the underlying's currency, {currencies[ticker]}")
        kind = kinds[row] or ""
        parts = _parts(name, ticker, kind)
        named_price = parts.price if parts else None
        price = strikes[row] or (named_price if "strike" in table else None) or prices[row] or named_price
        if price is None:
            raise Refusal(f"{table.where(row)}: {name or 'the series'} has no strike or price.")
        if parts and named_price and kind in ("", *OPTION_TYPES):
            _check_against_name(table, row, parts, kind, price, "strike" if strikes[row] else "price")
            kind = parts.option_type
        if parts and (expiry := expiries[row]) and _is_another_month(parts, expiry):
            raise table.refusal(row, "expiry", f"is not in the month and year that the name {name} gives")
        if (listed_on := listing_days[row]) and listed_on > (expiries[row] or date.max):
            raise table.refusal(row, "listed_on", "is after the expiry")
        size = sizes[row] if sizes else known_sizes.get(name)
        if size is None and (parts.marker if parts else name[-1].isalpha()):
            report.leave_out(UNKNOWN_SIZE, f"{table.where(row)}: {name}")
            continue
        if size is None:
            report.warn(f"The file gives no contract sizes. Series never adjusted are taken to have {STANDARD_SIZE}.")
        size = size or STANDARD_SIZE
        rows.append(SeriesRow(name, ticker, kind, expiries[row], price, size, isins[row], table.where(row), listed_on))
    return rows


def _check_against_name(table: Table, row: int, parts: SeriesName, kind: str, price: Decimal, column: str) -> None:
    if price != parts.price:
        raise table.refusal(row, column, f"is not the strike in the name {parts}")
    if kind and kind != parts.option_type:
        raise table.refusal(row, "type", f"does not fit {parts}, whose month letter makes it a {parts.option_type}")


def _is_another_month(parts: SeriesName, expiry: date) -> bool:
    return (parts.month, int(parts.year)) != (expiry.month, expiry.year % 10)


def read_isins(
    sources: Sequence[Source], options: Options = NO_OPTIONS, progress: Progress | None = None
) -> Listing[IsinRow]:
    report = Report()
    by_name: Distinct[IsinRow] = Distinct(report)
    owners: dict[str, str] = {}
    for table in read_tables(sources, ISIN_LIST, options, report, progress):
        table = in_force(table, report)
        names = table.required("name", table.read("name", codes.series_name))
        for row, isin in enumerate(table.read("isin", codes.isin)):
            if not isin:
                report.leave_out("No ISIN yet", f"{table.where(row)}: {names[row]}")
            elif owners.setdefault(isin, names[row]) != names[row]:
                raise table.refusal(row, "isin", f"is also given to {owners[isin]}")
            else:
                by_name.add(names[row], IsinRow(names[row], isin, table.where(row)), table.where(row))
    if not by_name.rows:
        raise Refusal(f"{some(source.name for source in sources)} lists series, but no ISINs.")
    return Listing(by_name.rows, report)
