"""Exchange rates as the ECB, Norges Bank and the Riksbank publish them, or as a desk lists them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from adjustments.core.figures import round_half_up
from adjustments.intake.layouts import CURRENCY, DATE, Column, Layout, folded
from adjustments.intake.loading import read_tables
from adjustments.intake.questions import NO_OPTIONS, Options, UnknownColumns
from adjustments.intake.report import Report, some
from adjustments.intake.sources import Progress, Source
from adjustments.intake.table import Table
from common.refusal import Refusal

_ECB = "European Central Bank"
# Each with the shortest name that it goes by.
_PUBLISHERS = {_ECB: "ECB", "Norges Bank": "Norges Bank", "Sveriges Riksbank": "Riksbank"}
_CURRENCIES = re.findall(
    "[A-Z]{3}",
    "AUD BGN BRL CAD CHF CNY CYP CZK DKK EEK EUR GBP HKD HRK HUF IDR ILS INR ISK JPY KRW LTL LVL MTL MXN MYR NOK NZD "
    "PHP PLN ROL RON RUB SEK SGD SIT SKK THB TRL TRY USD ZAR",
)
_MAJORS = ("CAD", "CHF", "DKK", "EUR", "GBP", "ISK", "JPY", "NOK", "SEK", "USD")
# Far below any rate that the three crowns have had to the euro, and above theirs to each other.
_LEAST_CROWNS_PER_EURO = 3
_DAY = Column("date", "date", f"time period | {DATE}, period")
_RATE = Column(
    "rate",
    "rate",
    "obs value | rate, exchange rate, fx rate, value, kurs, valutakurs, växelkurs, värde, verdi, værdi, kurssi,"
    " valuuttakurssi, arvo",
    "figure",
)
_PER_EURO = Layout(
    "exchange rates", [_DAY, *(Column(code, code, code, "figure") for code in _CURRENCIES)], [["date"], _CURRENCIES]
)
_PAIRS = [f"{base}/{quote}" for base in _MAJORS for quote in _MAJORS if base != quote]
_BY_PAIR = Layout(
    "exchange rates", [_DAY, *(Column(pair, pair, pair, "figure") for pair in _PAIRS)], [["date"], _PAIRS]
)
_RIKSBANK = Layout(
    "exchange rates", [_DAY, _RATE, Column("series", "series", "series id")], [["date"], ["rate"], ["series"]]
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
        Column("units", "number of units that the rate is per", "units, unit, per, enhet, enhed, yksikkö", "whole"),
    ],
    needs=[["date"], ["rate"], ["base", "pair"], ["quote", "pair"]],
    others=[_ECB_PORTAL, _RIKSBANK, _PER_EURO, _BY_PAIR],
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


@dataclass(frozen=True)
class Rate:
    value: Decimal
    publisher: str
    # The published quotes that it is, or is inverted or crossed from.
    quotes: list[Quote]


@dataclass(frozen=True)
class Rates:
    files: str
    by_day: dict[date, list[Quote]]
    report: Report

    def rate(self, base: str, quote: str, day: date, decimals: int = 8) -> Rate:
        """Units of `quote` for one of `base`. A published rate is kept as it is; a derived one is rounded."""
        if day not in self.by_day:
            raise Refusal(
                f"{self.files} has no rates for {day}, and another day's is never used. "
                f"It runs from {min(self.by_day)} to {max(self.by_day)}."
            )
        quotes = self.by_day[day]
        for rates in (
            _direct(quotes, base, quote),
            _inverted(quotes, base, quote, decimals),
            _crossed(quotes, base, quote, decimals),
        ):
            if len(values := {rate.value: rate for rate in rates}) > 1:
                raise Refusal(
                    f"{self.files} gives different rates for {base}/{quote} on {day}: "
                    f"{some(format(value, 'f') for value in values)}. Hand in the one fixing that applies."
                )
            for rate in values.values():
                return rate
        currencies = sorted({code for each in quotes for code in (each.base, each.quote)})
        raise Refusal(f"{self.files} has no rate from {base} to {quote} on {day}. It has {some(currencies, 45)}.")


def _direct(quotes: list[Quote], base: str, quote: str) -> Iterator[Rate]:
    return (Rate(each.value, each.publisher, [each]) for each in quotes if (each.base, each.quote) == (base, quote))


def _inverted(quotes: list[Quote], base: str, quote: str, decimals: int) -> Iterator[Rate]:
    for rate in _direct(quotes, quote, base):
        yield Rate(round_half_up(1 / Fraction(rate.value), decimals), rate.publisher, rate.quotes)


def _crossed(quotes: list[Quote], base: str, quote: str, decimals: int) -> Iterator[Rate]:
    def legs(currency: str) -> Iterator[tuple[str, Fraction, Quote]]:
        for each in quotes:
            if each.base == currency:
                yield each.quote, Fraction(each.value), each
            elif each.quote == currency:
                yield each.base, 1 / Fraction(each.value), each

    seconds = {(through, each.publisher, value): each for through, value, each in legs(quote)}
    firsts = {(through, each.publisher, value): each for through, value, each in legs(base)}
    for (through, publisher, base_costs), first in list(firsts.items())[:100]:
        for (*common, quote_costs), second in seconds.items():
            if common == [through, publisher]:
                yield Rate(round_half_up(base_costs / quote_costs, decimals), publisher, [first, second])


def publisher_in(text: str) -> str:
    """The central bank that these words name, if any."""
    named = (name for name, short in _PUBLISHERS.items() if any(folded(each) in folded(text) for each in (name, short)))
    return next(named, "")


def read_rates(sources: Sequence[Source], options: Options = NO_OPTIONS, progress: Progress | None = None) -> Rates:
    report = Report()
    by_day: dict[date, list[Quote]] = {}
    files = some((source.name for source in sources), 3)
    try:
        for table in read_tables(sources, RATES, options, report, progress):
            for quote in _by_row(table) if "rate" in table else _by_column(table, report):
                by_day.setdefault(quote.day, []).append(quote)
    except UnknownColumns as question:
        if sorted(heading.column for heading in question.headings) == ["date", "rate"]:
            raise Refusal(
                f"{files} has dates and rates, but does not say which currencies they are between. Head the rates "
                "with their pair, such as USD/SEK. From the Riksbank, fetch the whole group, which names each series."
            ) from None
        raise
    if not by_day:
        raise Refusal(f"{files} has dates, but no rates.")
    return Rates(files, by_day, report)


def _by_column(table: Table, report: Report) -> Iterator[Quote]:
    columns = {column: table.figures(column) for column in table.cells if column != "date"}
    per_euro = table.header.layout is _PER_EURO
    if per_euro:
        _check_is_per_euro(table.name, columns, report)
    days = table.required("date", table.days("date"))
    for column, values in columns.items():
        base, quote = ("EUR", column) if per_euro else column.split("/")
        for day, value in zip(days, values, strict=True):
            if value:
                yield Quote(day, base, quote, value, _ECB if per_euro else "")


def _check_is_per_euro(name: str, columns: dict[str, list[Decimal | None]], report: Report) -> None:
    """A desk's own list, in kronor or in euros, has the ECB's shape, and would give each rate upside down."""
    crowns = (value for code in ("SEK", "NOK", "DKK") for value in columns.get(code, ()) if value)
    if "EUR" in columns or len(columns) < 2 or any(value < _LEAST_CROWNS_PER_EURO for value in crowns):
        raise Refusal(
            f"{name} does not say what its rates are in. Head each column with its pair, such as USD/SEK for "
            "kronor to the dollar, or use the ECB's file as it is published."
        )
    if len(columns) < len(_MAJORS):
        report.warn(f"{name} is read as the ECB's rates, units for one euro, but has few of its currencies. Check it.")


def _by_row(table: Table) -> Iterator[Quote]:
    layout = table.header.layout
    publisher = ""
    if layout is _RIKSBANK:
        pairs, publisher = table.read("series", _riksbank_pair), "Sveriges Riksbank"
    elif "base" in table and "quote" in table:
        pairs = list(zip(table.read("base", _code), table.read("quote", _code), strict=True))
        if layout is _ECB_PORTAL:
            publisher = _ECB
        elif "power" in table and {quote for _, quote in pairs} == {"NOK"}:
            publisher = "Norges Bank"
    else:
        pairs = table.read("pair", _pair)
    rows = [row for row, pair in enumerate(pairs) if all(pair)]
    table = table.only(rows)
    days = table.required("date", table.days("date"))
    powers = table.read("power", _power) if "power" in table else table.read("units", _power_of_units)
    for row, day, value, power in zip(rows, days, table.figures("rate"), powers, strict=True):
        if value:
            yield Quote(day, *pairs[row], Decimal(format(value.scaleb(-power), "f")), publisher)


def _code(cell: str) -> str:
    # Norges Bank lists indices, such as I44, among the currencies.
    if not re.fullmatch("[A-Za-z][A-Za-z0-9]{2}", cell):
        raise ValueError("is not a currency code such as SEK")
    return cell.upper()


def _pair(cell: str) -> tuple[str, str]:
    if not (match := re.fullmatch("([A-Z]{3}) ?[-/]? ?([A-Z]{3})", cell.upper())):
        raise ValueError("is not a currency pair such as USD/SEK")
    return match[1], match[2]


def _riksbank_pair(cell: str) -> tuple[str, str]:
    """The same service has interest rates and indices, which are passed over."""
    if not re.fullmatch("[A-Za-z0-9]+", cell):
        raise ValueError("is not one of the Riksbank's series, such as SEKUSDPMI")
    match = re.fullmatch("SEK([A-Z]{3})PMI", cell.upper())
    return (match[1], "SEK") if match else ("", "")


def _power(cell: str) -> int:
    if not re.fullmatch(r"[0-6]([.,]0+)?", cell):
        raise ValueError("is not a power of ten, such as 2 for a rate per 100")
    return int(cell[0])


def _power_of_units(cell: str) -> int:
    if not (match := re.fullmatch(r"(?:1(0{0,6})(?:[.,]00?)?)?", cell.replace(" ", ""))):
        raise ValueError("is not 1, 100 or another power of ten")
    return len(match[1] or "")
