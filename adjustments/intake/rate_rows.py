"""The layouts of exchange rates, and the quotes in each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from adjustments.intake.codes import CURRENCIES
from adjustments.intake.layouts import CURRENCY, DATE, Column, Layout
from adjustments.intake.rate_names import (
    ECB,
    NATIONALBANK,
    NORGES_BANK,
    RIKSBANK,
    Pair,
    currency_named,
    pair_in,
    power_in,
    publisher_in,
    quote_currency_in,
)
from adjustments.intake.rate_shapes import from_xml, with_days_down
from adjustments.intake.report import Report
from adjustments.intake.table import Table
from common.refusal import Refusal

# Roughly the units for one euro. Never used as rates: they only show a rate that is per 100, or upside down.
_MAGNITUDES = {
    "EUR": 1,
    "USD": 1.2,
    "GBP": 0.8,
    "CHF": 1.1,
    "CAD": 1.5,
    "DKK": 7.5,
    "SEK": 10,
    "NOK": 10,
    "JPY": 140,
    "ISK": 140,
}
_MAJORS = tuple(_MAGNITUDES)
_MAGNITUDES |= {"AUD": 1.6, "NZD": 1.8, "SGD": 1.6, "PLN": 4.3, "CNY": 8, "HKD": 9, "CZK": 26, "THB": 39, "HUF": 330}
_LIKELY, _POSSIBLE = 2, 5
# Far below any rate that the three crowns have had to the euro, and above theirs to each other.
_LEAST_CROWNS_PER_EURO = 3
_NO_RATE = ("..", ".", "…")
_DAY = Column("date", "date", f"time period | {DATE}, period | tid, time")
_RATE = Column(
    "rate",
    "rate",
    "obs value, indhold | rate, exchange rate, fx rate, value, kurs, valutakurs, växelkurs,"
    " värde, verdi, værdi, kurssi,"
    " valuuttakurssi, arvo",
    "figure",
)
_COLUMN_NAMES = dict.fromkeys(
    [
        *CURRENCIES,
        *(
            f"{one}/{other}"
            for major in _MAJORS
            for code in CURRENCIES
            for one, other in ((major, code), (code, major))
        ),
    ]
)


def _rate_with_units(heading: str) -> str:
    return "rate" if re.match(r"(?i)(rate|(valuta|växel)?kurs(si)?) \(?(per|pr\.?) 10*\b", heading) else ""


def _column_named(heading: str) -> str:
    name = "/".join(filter(None, pair[:2])) if (pair := pair_in(heading)) else ""
    return name if name in _COLUMN_NAMES else ""


_BY_COLUMN = Layout(
    "exchange rates",
    [_DAY, *(Column(name, name, "", "figure") for name in _COLUMN_NAMES)],
    [["date"], list(_COLUMN_NAMES)],
    recognise=_column_named,
)
_BY_SERIES = Layout(
    "exchange rates",
    [
        _DAY,
        _RATE,
        Column("series", "series", "series id, series key, key | series, serie"),
        Column("group", "group", "group, grupp"),
    ],
    [["date"], ["rate"], ["series"]],
)
_STATBANK = Layout(
    "exchange rates",
    [_DAY, _RATE, Column("base", "currency", "valuta"), Column("kind", "kind of rate", "kurtyp")],
    [["date"], ["rate"], ["base"], ["kind"]],
)
_ECB_PORTAL = Layout(
    "exchange rates",
    [_DAY, _RATE, Column("base", "base", "currency denom"), Column("quote", "quote", "currency")],
    [["date"], ["rate"], ["base"], ["quote"]],
)
RATES = Layout(
    "exchange rates",
    [
        _DAY,
        Column(
            "base",
            "currency converted from",
            f"base cur | base, base currency, from, från, fra, basvaluta, basisvaluta, perusvaluutta | {CURRENCY}",
        ),
        Column("quote", "currency converted to", "quote cur | quote, quote currency, to, till, til, kvoteringsvaluta"),
        Column("pair", "currency pair", "pair, currency pair, valutapar, valuuttapari"),
        _RATE,
        Column("power", "power of ten that the rate is per", "unit mult"),
        Column(
            "units",
            "number of units that the rate is per",
            "units, unit, per, enhet, enhed, yksikkö, nominal, antal",
            "whole",
        ),
    ],
    needs=[["date"], ["rate"], ["base", "pair"], ["quote", "pair"]],
    others=[_ECB_PORTAL, _BY_SERIES, _STATBANK, _BY_COLUMN],
    recognise=_rate_with_units,
    reshape=with_days_down,
    from_xml=from_xml,
)


@dataclass(frozen=True)
class Quote:
    """What one unit of `base` costs in `quote`."""

    day: date
    base: str
    quote: str
    value: Decimal
    publisher: str

    def __str__(self) -> str:
        return f"1 {self.base} = {self.value:f} {self.quote}"


def quotes_in(table: Table, report: Report) -> Iterator[Quote]:
    title = " ".join([*table.header.title, *([table.heading("rate")] if "rate" in table else [])])
    for day, pair, value in _by_row(table, title) if "rate" in table else _by_column(table, title, report):
        if value:
            is_as_published = pair.power is not None and pair.publisher and ("rate" in table or _is_wide(table))
            power = pair.power if is_as_published else _checked_power(table, title, pair, value, report)
            yield Quote(day, pair.base, pair.quote, Decimal(format(value.scaleb(-(power or 0)), "f")), pair.publisher)


def _is_wide(table: Table) -> bool:
    return len(table.cells) > len(_MAJORS)


def _checked_power(table: Table, title: str, pair: Pair, value: Decimal, report: Report) -> int:
    """Banks quote the crowns per 100, and a list may say so anywhere or nowhere."""
    stated = power_in(title, pair.base) if pair.power is None else pair.power
    if not {pair.base, pair.quote} <= _MAGNITUDES.keys():
        return stated or 0
    usual = _MAGNITUDES[pair.quote] / _MAGNITUDES[pair.base]

    def is_near(rate: Decimal, times: int) -> bool:
        return usual / times < rate < usual * times

    if is_near(value.scaleb(-(stated or 0)), _POSSIBLE):
        return stated or 0
    if pair.power is None and is_near(value, _LIKELY):
        # The title's "per 100" is about other currencies in the list.
        return 0
    name = f"{pair.base}/{pair.quote}"
    if stated is None and is_near(value / 100, _LIKELY) and not is_near(1 / value, _LIKELY):
        report.warn(f"{table.name} does not say so, but its {name} can only be for 100 {pair.base}, and is read so.")
        return 2
    raise Refusal(
        f"{table.name} is read as {10 ** (stated or 0)} {pair.base} = {value:f} {pair.quote}, which is far from any "
        "such rate. If it is per 100 or the other way round, say so in its heading, as in "
        f'"{pair.quote} per 100 {pair.base}" or "{pair.quote}/{pair.base}".'
    )


def _by_column(table: Table, title: str, report: Report) -> Iterator[tuple[date, Pair, Decimal | None]]:
    columns = {column: table.figures(column, missing=_NO_RATE) for column in table.cells if column != "date"}
    pairs = {column: pair_in(table.heading(column)) or Pair(column, "") for column in columns}
    if bare := [column for column, pair in pairs.items() if not pair.quote]:
        publisher, quote = publisher_in(title), quote_currency_in(title)
        if quote and publisher != ECB:
            pairs |= {column: pairs[column]._replace(quote=quote, publisher=publisher) for column in bare}
        else:
            _check_is_per_euro(table.name, {pairs[column]: columns[column] for column in bare}, report)
            pairs |= {column: Pair("EUR", column, 0, ECB) for column in bare}
    days = table.required("date", table.days("date"))
    for column, values in columns.items():
        yield from ((day, pairs[column], value) for day, value in zip(days, values, strict=True))


def _check_is_per_euro(name: str, columns: dict[Pair, list[Decimal | None]], report: Report) -> None:
    """A desk's own list, in kronor or in euros, has the ECB's shape, and would give each rate upside down."""
    crowns = (
        value for pair, values in columns.items() if pair.base in {"SEK", "NOK", "DKK"} for value in values if value
    )
    is_of_units = any(pair.base == "EUR" or pair.power is not None for pair in columns)
    if is_of_units or len(columns) < 2 or any(value < _LEAST_CROWNS_PER_EURO for value in crowns):
        raise Refusal(
            f"{name} does not say what its rates are in. Head each column with its pair, such as USD/SEK for kronor to "
            'the dollar or "SEK per 100 NOK", or use a central bank\'s file as it is published.'
        )
    if len(columns) < len(_MAJORS):
        report.warn(f"{name} is read as the ECB's rates, units for one euro, but has few of its currencies. Check it.")


def _by_row(table: Table, title: str) -> Iterator[tuple[date, Pair, Decimal | None]]:
    pairs = _pairs(table, title)
    rows = [row for row, pair in enumerate(pairs) if pair]
    table = table.only(rows)
    days = table.required("date", table.days("date"))
    powers = table.read("power", _power) if "power" in table else table.read("units", _power_of_units)
    values = table.figures("rate", missing=_NO_RATE)
    for day, pair, power, value in zip(days, filter(None, pairs), powers, values, strict=True):
        yield day, pair if power is None else pair._replace(power=power), value


def _pairs(table: Table, title: str) -> Sequence[Pair | None]:
    """None for a row that is no exchange rate: the same services have interest rates and indices."""
    layout = table.header.layout
    if layout is _STATBANK:
        kinds = table.read("kind", lambda cell: re.search(r"(?i)^KBH\b|DKK p\w*\.? 100", cell))
        rows = zip(table.read("base", currency_named), kinds, strict=True)
        return [Pair(base, "DKK", 2, NATIONALBANK) if base and is_rate else None for base, is_rate in rows]
    if layout is _BY_SERIES:
        series = zip(table.read("series", _series), table.texts("group"), strict=True)
        return [pair and _in_group(pair, group, title) for pair, group in series]
    if "base" not in table or "quote" not in table:
        return table.read("pair", _pair)
    bases, quotes = table.read("base", _with_units), table.read("quote", _code)
    if layout is _ECB_PORTAL:
        return [Pair(base.base, quote, 0, ECB) for base, quote in zip(bases, quotes, strict=True)]
    publisher = NORGES_BANK if "power" in table and set(quotes) == {"NOK"} else ""
    return [Pair(base.base, quote, base.power, publisher) for base, quote in zip(bases, quotes, strict=True)]


def _in_group(pair: Pair, group: str, title: str) -> Pair | None:
    """The Riksbank's site calls a series "1 USD", and its group says against what."""
    if pair.quote:
        return pair
    if not (quote := quote_currency_in(group or title)):
        return None
    return pair._replace(quote=quote, publisher=RIKSBANK if group and quote == "SEK" else publisher_in(title))


def _series(cell: str) -> Pair | None:
    if not cell or (not pair_in(cell) and re.match("SEK[A-Z]{3}PMI", cell.upper())):
        raise ValueError("is not one of the Riksbank's series, such as SEKUSDPMI")
    pair = pair_in(cell)
    return pair if pair and pair.base in CURRENCIES and pair.quote in {"", *CURRENCIES} else None


def _with_units(cell: str) -> Pair:
    pair = pair_in(cell)
    return pair if pair and not pair.quote else Pair(_code(cell), "")


def _code(cell: str) -> str:
    # Norges Bank lists indices, such as I44, among the currencies.
    if not re.fullmatch("[A-Za-z][A-Za-z0-9]{2}", cell):
        raise ValueError("is not a currency code such as SEK")
    return cell.upper()


def _pair(cell: str) -> Pair:
    if not (pair := pair_in(cell)) or not pair.quote:
        raise ValueError("is not a currency pair such as USD/SEK")
    return pair


def _power(cell: str) -> int:
    if not re.fullmatch(r"[0-6]([.,]0+)?", cell):
        raise ValueError("is not a power of ten, such as 2 for a rate per 100")
    return int(cell[0])


def _power_of_units(cell: str) -> int | None:
    if not (match := re.fullmatch(r"(?:1(0{0,6})(?:[.,]00?)?)?", cell.replace(" ", ""))):
        raise ValueError("is not 1, 100 or another power of ten")
    return len(match[1]) if cell else None
