"""Seeded property tests: tables are written in all the ways that people save them, and read back."""

import csv
import gzip
import io
import math
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from unittest import mock

from hypothesis import given, settings
from hypothesis import strategies as st

from adjustments.intake import limits, loading
from adjustments.intake import sources as unpacking
from adjustments.intake.positions import read_positions
from adjustments.intake.questions import Options, Question
from adjustments.intake.rates import read_rates
from adjustments.intake.series import read_series
from adjustments.intake.share_filter import Share
from adjustments.intake.trades import read_trades
from adjustments.intake.underlyings import read_underlyings
from common.refusal import Refusal
from tests.files import ISIN, OTHER_ISIN, POST_TRADE_HEAD, post_trade, post_trades, sources, workbook, zipped

DATES = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y%m%d",
    "%d.%m.%Y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d-%m-%Y",
    "%d %b %Y",
    "%B %d, %Y",
    "serial",
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "xlsx"]
NUMBERS = [(".", ""), (".", ","), (".", " "), (",", ""), (",", " "), (",", "\u00a0"), (",", ".")]


@dataclass
class Habits:
    encoding: str
    separator: str
    line_end: str
    quoting: int
    numbers: tuple[str, str]
    dates: str
    case: object
    language: int
    packing: object
    quirks: set[str]

    def cell(self, value):
        if isinstance(value, Decimal):
            noisy = "noise" in self.quirks and value % 1
            if self.encoding == "xlsx":
                return math.nextafter(float(value), 0) if noisy else float(value)
            text = repr(math.nextafter(float(value), 0)) if noisy else f"{value:,f}"
            return text.translate({ord("."): self.numbers[0], ord(","): self.numbers[1]})
        if isinstance(value, date) and self.encoding != "xlsx":
            moment = value if isinstance(value, datetime) else datetime.combine(value, time())
            if self.dates == "serial":
                serial = (moment - datetime.combine(date(1899, 12, 30), time())) / timedelta(days=1)
                return f"{serial:.10f}".replace(".", self.numbers[0])
            return value.strftime(self.dates + (" %H:%M:%S" if isinstance(value, datetime) else ""))
        return f" {value} " if "spaces" in self.quirks and isinstance(value, str) else value

    def save(self, headings, rows):
        """`headings` has, for each column, its English, Swedish, Norwegian, Danish and Finnish name."""
        table = [[self.case(names.split("|")[self.language]) for names in headings]]
        table += [[self.cell(value) for value in row] for row in rows]
        if "reversed" in self.quirks:
            table = [row[::-1] for row in table]
        if "trailing" in self.quirks:
            table = [[*row, ""] for row in table]
        if "gaps" in self.quirks:
            table = [row for each in table for row in (each, [""] * len(each), [])]
        if "totals" in self.quirks:
            table.append([["Total", "Summa", "Sum", "I alt", "Yhteensä"][self.language], "1234"])
        if "title" in self.quirks:
            table = [["Rapport för handelsdagen"], ["Exported", "2026-01-05"], [], *table]
        return sources(self.packing(workbook(List=table) if self.encoding == "xlsx" else self.text(table)))

    def text(self, table):
        text = io.StringIO()
        if "sep" in self.quirks:
            text.write(f"sep={self.separator}{self.line_end}")
        csv.writer(text, delimiter=self.separator, lineterminator=self.line_end, quoting=self.quoting).writerows(table)
        return (text.getvalue().rstrip("\r\n") if "unfinished" in self.quirks else text.getvalue()).encode(
            self.encoding
        )

    def read(self, reader):
        """A question may be asked, and gets the true answer. Anything else must be read without one."""
        true = {
            "decimal_mark": "point" if self.numbers[0] == "." else "comma",
            "date_order": "month-first" if self.dates.startswith("%m") else "day-first",
        }
        answers = {}
        while True:
            try:
                return reader(Options(**answers))
            except Question as question:
                answers[question.option] = true.pop(question.option)


QUIRKS = ["noise", "spaces", "reversed", "trailing", "gaps", "totals", "title", "sep", "unfinished"]
habits = st.builds(
    Habits,
    st.sampled_from(ENCODINGS),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(NUMBERS),
    st.sampled_from(DATES),
    st.sampled_from([str, str.upper, str.lower]),
    st.integers(0, 4),
    st.sampled_from([bytes, gzip.compress, lambda content: zipped({"list": content})]),
    st.sets(st.sampled_from(QUIRKS)),
    # Where commas part the cells, a price of 1.234 is taken to have a decimal point.
).filter(lambda habits: (habits.separator, habits.numbers[1]) != (",", "."))
days = st.dates(date(2020, 1, 1), date(2029, 12, 31))
prices = st.builds(lambda units, places: Decimal(units).scaleb(-places), st.integers(1, 500_000), st.integers(0, 4))
counts = st.one_of(st.integers(1, 3_000_000), st.sampled_from([1000, 25_000])).map(Decimal)
MANY = settings(max_examples=120)


@MANY
@given(habits, days, st.lists(st.tuples(st.integers(0, 30_000), prices, counts), min_size=1, max_size=6))
def test_trades_give_the_same_vwap_however_they_are_saved(habits, day, trades):
    rows = [(datetime.combine(day, time(9)) + timedelta(seconds=after), *figures) for after, *figures in trades]
    files = habits.save(
        ["Time|Tid|Tidspunkt|Tid|Aika", "Price|Pris|Kurs|Kurs|Hinta", "Volume|Volym|Antall|Mængde|Määrä"], rows
    )
    found = habits.read(lambda options: read_trades(files, Share("SEK"), day, options))
    exact = sum(Fraction(price) * int(volume) for _, price, volume in rows) / sum(int(row[2]) for row in rows)
    assert found.vwap == Decimal(math.floor(exact * 10**8 + Fraction(1, 2))).scaleb(-8)
    assert (found.count, found.first.replace(tzinfo=None)) == (len(rows), min(rows)[0])


@MANY
@given(habits, st.lists(st.tuples(prices, days, counts), min_size=1, max_size=5, unique_by=lambda row: row[0]))
def test_series_come_back_however_they_are_saved(habits, contracts):
    rows = [(f"ABC{day.year % 10}{chr(64 + day.month)}{price:f}", day, price, size) for price, day, size in contracts]
    headings = [
        "Series|Serie|Serie|Serie|Sarja",
        "Expiry|Slutdag|Forfall|Udløb|Erääntymispäivä",
        "Strike|Lösenpris|Innløsningskurs|Aftalekurs|Toteutushinta",
        "Contract size|Kontraktsstorlek|Kontraktsstørrelse|Kontraktstørrelse|Sopimuskoko",
    ]
    files = habits.save(headings, rows)
    found = habits.read(lambda options: read_series(files, {"ABC": "SEK"}, options))
    assert [(row.name, row.expiry, row.price, row.contract_size) for row in found.rows] == rows


@given(habits, st.lists(st.tuples(days, prices, prices), min_size=1, max_size=5, unique_by=lambda row: row[0]))
def test_rates_come_back_however_they_are_saved(habits, rows):
    files = habits.save(["Date|Datum|Dato|Dato|Päivämäärä", "TRY|" * 5, "ZAR|" * 5], rows)
    rates = habits.read(lambda options: read_rates(files, options))
    assert [(day, *(rates.rate("EUR", code, day).value for code in ("TRY", "ZAR"))) for day, *_ in rows] == rows


@given(habits, st.lists(st.tuples(counts, st.sampled_from([1, -1]), prices), min_size=1, max_size=5))
def test_positions_come_back_however_they_are_saved(habits, trades):
    rows = [("ABC6O", count * sign, price, 'Åsa; "Øst", 1') for count, sign, price in trades]
    headings = ["Series|Serie|Serie|Serie|Sarja", "Contracts|Antal|Antall|Antal|Määrä", "Price|Pris|Pris|Kurs|Hinta"]
    files = habits.save([*headings, "Account|Konto|Konto|Konto|Tili"], rows)
    found = habits.read(lambda options: read_positions(files, options))
    assert [(row.name, row.contracts, row.price, row.account) for row in found.rows] == rows


@given(habits)
def test_underlyings_come_back_however_they_are_saved(habits):
    rows = [("Mølle, Sø & Åker A/S", "MSA", "XCSE", "DKK"), ("Häme Oyj", "2020", "XHEL", "EUR")]
    headings = ["Company|Bolag|Selskap|Selskab|Yhtiö", "Ticker|Kortnamn|Ticker|Kortnavn|Tunnus"]
    files = habits.save(
        [*headings, "Market|Marknad|Marked|Marked|Markkina", "Currency|Valuta|Valuta|Valuta|Valuutta"], rows
    )
    assert [(row.company, *row.tickers, row.market, row.currency) for row in read_underlyings(files).rows] == rows


ordinary_lines = st.builds(
    post_trade,
    st.integers(1, 10**6),
    st.integers(1, 99),
    st.integers(1, 999),
    isin=st.sampled_from([ISIN, OTHER_ISIN, OTHER_ISIN, ISIN.lower(), f" {ISIN}", f'"{ISIN}"', f'"{OTHER_ISIN}"']),
    system=st.sampled_from(["CLOB", "CLOB", ""]),
    flags=st.sampled_from(["---", "---", "---", "CANC", ISIN, '"ALGO;LRGS"']),
)
odd_lines = st.sampled_from(
    [
        *["\n", "Afternoon\n", ";;;\n", POST_TRADE_HEAD, post_trade(0, 1, 1, isin=""), post_trade(0, "x", 1)],
        post_trade(0, "x", 1, isin=OTHER_ISIN),
        post_trade(0, 1, 1).replace(";", ","),
        post_trade(0, 1, 1, isin=OTHER_ISIN, flags=f'"two lines\n{post_trade(0, 1, 1)}"'),
        post_trade(0, 1, 1, isin=OTHER_ISIN, flags='5" disk'),
    ]
)


@settings(max_examples=120)
@given(
    st.lists(ordinary_lines, max_size=25),
    st.lists(odd_lines, max_size=2),
    st.randoms(),
    st.sampled_from([7, 300, 9999]),
)
def test_passing_over_other_shares_quickly_changes_no_result_and_no_refusal(ordinary, odd, chance, block):
    lines = chance.sample(ordinary + odd, len(ordinary + odd))
    files = sources(
        post_trades(post_trade(1, 1, 1, isin=OTHER_ISIN), *lines).replace("\n", chance.choice(["\n", "\r\n"]))
    )

    @mock.patch.object(limits, "HEAD_ROWS", 3)
    def outcome():
        try:
            return read_trades(files, Share("SEK", ISIN), date(2026, 3, 19))
        except Refusal as refusal:
            return refusal.message

    with mock.patch.object(unpacking, "BLOCK", block):
        quick = outcome()
    with mock.patch.object(loading, "_sieve", return_value=None):
        assert outcome() == quick


@settings(max_examples=200)
@given(habits, st.integers(0, 10**6), st.binary(max_size=3), st.integers(0, 40))
def test_a_damaged_file_is_read_or_refused_and_never_crashes(habits, place, noise, lost):
    rows = [(datetime.combine(date(2026, 3, 19), time(9)), Decimal("10.5"), Decimal(1200))] * 3
    content = habits.save(["Time|" * 5, "Price|" * 5, "Volume|" * 5], rows)[0].content
    place %= len(content)
    with suppress(Refusal):
        assert read_trades(sources(content[:place] + noise + content[place + lost :]), Share("SEK"), None).vwap > 0
