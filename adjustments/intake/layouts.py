"""What a kind of list holds, and how its headings are recognised."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from adjustments.intake.grids import Grid
from adjustments.intake.numbers import COUNTING_UNITS, currencies_meant
from adjustments.intake.questions import IGNORE, REPEATABLE

_BRACKETED = re.compile(r"(.+?)\s*(?:[(\[](.+)[)\]]|[ ,_](?:in |i )?(SEK|NOK|DKK|EUR|USD|ISK|UTC|CET))", re.IGNORECASE)
_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "a"})
_ZONES = {"UTC", "GMT", "CET", "CEST", "EET", "EEST", "LOCAL"}

# Headings that several kinds of list share.
DATE = "date, day, datum, dag, dato, päivä, päivämäärä, pvm"
CURRENCY = "currency, ccy, curr, currency code, valuta, valutakod, valutakode, valuutta"
ISIN = "isin, isin code, isin kod, isin kode, isin koodi, isin tunnus"
TICKER = "ticker, symbol, short name, kortnamn, kortnavn, kaupankäyntitunnus"
CANCELLED = (
    "cancelled, canceled, is cancelled, is canceled, cancel, cancel flag, cancellation, cancellation date, deleted,"
    " is deleted, void, voided, busted, makulerad, makulerat, makulering, makuleringsdatum, annullerad, makulert,"
    " makuleringsdato, kansellert, annullert, slettet, makuleret, annulleret, peruttu, peruutettu, mitätöity,"
    " mitätöintipäivä"
)
PRICE = "price, pris, kurs, hinta, kurssi"
VOLUME = "volume, quantity, qty, volym, antal, kvantitet, volum, antall, volumen, mængde, mengde, määrä, volyymi, kpl"
SERIES = (
    "series, series name, option name, option, serie, serienamn, serienavn, sarja, sarjan nimi, sarjatunnus"
    " | instrument, contract, symbol, kortnamn | name, namn, navn, nimi, tunnus | ticker"
)


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    # Separated by commas. Those after a bar count only when none before it is there.
    headings: str
    # "figure" or "whole": such columns show which decimal mark the file uses.
    holds: str = "text"


@dataclass(frozen=True)
class Layout:
    what: str
    columns: Sequence[Column]
    # Each entry names columns of which at least one must be there.
    needs: Sequence[Sequence[str]]
    # Other layouts that the same reader takes, recognised by their headings alone.
    others: Sequence["Layout"] = ()
    # The column that a heading is, where such headings are too many to list.
    recognise: Callable[[str], str] | None = None
    # Makes a plain list of a file that is arranged in some other way.
    reshape: Callable[[Grid], Grid] | None = None
    # Makes a plain list of XML, given the file's name and its text.
    from_xml: Callable[[str, Iterator[str]], Grid] | None = None

    @cached_property
    def labels(self) -> dict[str, str]:
        return {column.name: column.label for column in self.columns}

    @cached_property
    def _known(self) -> dict[str, tuple[int, str]]:
        return {
            folded(heading): (rank, column.name)
            for column in self.columns
            for rank, headings in enumerate(column.headings.split("|"))
            for heading in headings.split(",")
            if heading
        }

    def match(self, headings: Sequence[str], chosen: Mapping[str, str]) -> dict[str, list[int]]:
        """For each column, the places of the headings that fit it best. Several are a tie, unless it may repeat."""
        by_hand = {as_chosen(heading): name for heading, name in chosen.items() if name in {*self.labels, IGNORE}}
        best: dict[str, tuple[int, list[int]]] = {}
        for place, heading in enumerate(headings):
            if as_chosen(heading) in by_hand:
                rank, name = -1, by_hand[as_chosen(heading)]
            elif self.recognise and (name := self.recognise(heading)):
                rank = 0
            else:
                bare = folded(split_unit(re.sub(r" #\d+$", "", heading))[0])
                rank, name = self._known.get(bare, (0, IGNORE))
            if name == IGNORE or not heading:
                continue
            rank = 0 if name in REPEATABLE else rank
            if name not in best or rank < best[name][0]:
                best[name] = (rank, [place])
            elif rank == best[name][0]:
                best[name][1].append(place)
        return {name: places for name, (_, places) in best.items()}

    def missing(self, found: Mapping[str, object]) -> list[str]:
        return [
            " or ".join(self.labels[name] for name in names)
            for names in self.needs
            if not any(name in found for name in names)
        ]


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Letters and digits alone, in lower case and without accents."""
    decomposed = unicodedata.normalize("NFKD", text[:200].casefold().translate(_PLAIN_LETTERS))
    return "".join(filter(str.isalnum, decomposed))


def split_unit(heading: str) -> tuple[str, str]:
    """ "Price (SEK)" is a price in SEK. "Volume (thousands)" is not taken for a volume."""
    if len(heading) < 100 and (match := _BRACKETED.fullmatch(heading)):
        unit = (match[2] or match[3]).strip()
        if unit.lower() in COUNTING_UNITS or unit.upper() in _ZONES or currencies_meant(unit.upper()):
            return match[1], unit.upper()
    return heading, ""


def as_chosen(heading: str) -> str:
    return " ".join(heading.casefold().split())
