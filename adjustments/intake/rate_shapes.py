"""Rates that do not come as a list: XML, and tables with the days across. Each is made into one."""

import re
from collections.abc import Iterator
from contextlib import suppress

from adjustments.intake import limits
from adjustments.intake.codes import CURRENCIES
from adjustments.intake.dates import day_in
from adjustments.intake.grids import CellGrid, Grid, all_rows
from adjustments.intake.numbers import MISSING, Stored
from adjustments.intake.rate_names import NATIONALBANK, currency_named, power_in, publisher_in, quote_currency_in
from adjustments.intake.text import Rows
from common.refusal import Refusal

_STATBANK = ["VALUTA", "KURTYP", "TID", "INDHOLD"]
_PER_EURO = [code for code in CURRENCIES if code != "EUR"]
_SDMX = ["BASE_CUR", "QUOTE_CUR", "UNIT_MULT", "CURRENCY", "CURRENCY_DENOM", "TIME_PERIOD", "OBS_VALUE"]
_DEEPEST = 12


def from_xml(name: str, pieces: Iterator[str]) -> Grid:
    return CellGrid(name, enumerate(_rows_of_xml(name, pieces)))


class _Rates:
    """Is told each element by the parser, and keeps no tree."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.headings: list[str] = []
        self.rows: list[list[str]] = []
        self.elements = 0
        # For each open element, its attributes and those that it inherits.
        self._open: list[dict[str, str]] = [{}]
        self._tags: list[str] = []
        self._names: set[str] = set()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.elements += 1
        self._names |= {tag, *attributes}
        if len(self._open) > _DEEPEST or len(self._names) > limits.COLUMNS:
            raise _not_rates(self.name)
        tag = tag.rpartition("}")[2]
        value = attributes.get("value", "")
        # SDMX's generic form has an element for what its compact form has as an attribute.
        if tag == "Value" and len(self._open) > 2:
            self._open[-2][attributes.get("id") or attributes.get("concept", "")] = value
            self._names.add(attributes.get("id") or attributes.get("concept", ""))
        elif tag in {"ObsDimension", "ObsValue"}:
            self._open[-1]["TIME_PERIOD" if tag == "ObsDimension" else "OBS_VALUE"] = value
        elif tag == "Cube" and attributes.get("currency") in _PER_EURO:
            self._open[-1][attributes["currency"]] = attributes.get("rate", "")
        self._open.append(self._open[-1] | attributes)
        self._tags.append(tag)

    def end(self, _: str) -> None:
        tag, known = self._tags.pop(), self._open.pop()
        if tag == "Cube" and "time" in known and "currency" not in known:
            self._add(["Date", *_PER_EURO], [known["time"], *(Stored(known.get(code, "")) for code in _PER_EURO)])
        elif tag == "currency" and known.get("refcur") == "DKK" and "dailyrates" in self._tags:
            # Its `refamt` says 1, but the rates are for 100.
            self._add(_STATBANK, [known.get("code", ""), "KBH", known.get("id", ""), known.get("rate", "")])
        elif tag == "Obs":
            keys = self.headings or [
                key for key in _SDMX if key in known and ("BASE_CUR" in known or key != "UNIT_MULT")
            ]
            self._add(keys, [Stored(known.get(key, "")) for key in keys])

    def _add(self, headings: list[str], row: list[str]) -> None:
        if not self.headings:
            self.headings = headings
            self.rows.append(headings)
        if headings != self.headings or not headings:
            raise _not_rates(self.name)
        self.rows.append(row)


def _rows_of_xml(name: str, pieces: Iterator[str]) -> Iterator[list[str]]:
    # Loaded here, so that a CSV does not wait for it.
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser, ParseError

    rates = _Rates(name)
    parser = DefusedXMLParser(target=rates, forbid_dtd=True)
    size = since_element = 0
    try:
        for piece in pieces:
            elements = rates.elements
            parser.feed(piece if size else piece.lstrip())
            size, since_element = size + len(piece), 0 if rates.elements > elements else since_element + len(piece)
            if size > limits.JSON_BYTES:
                raise Refusal(f"{name} is larger than {limits.megabytes(limits.JSON_BYTES)}, the limit for XML.")
            if since_element > limits.LINE_CHARACTERS:
                raise _not_rates(name)
            yield from rates.rows
            rates.rows.clear()
        parser.close()
    except DefusedXmlException:
        raise Refusal(f"{name} declares a document type or entities, which Exdate does not read.") from None
    except ParseError as error:
        raise Refusal(f"{name} is damaged or cut short: it is not valid XML ({error}).") from None
    yield from rates.rows
    if not rates.headings:
        raise _not_rates(name)


def _not_rates(name: str) -> Refusal:
    return Refusal(f"{name} is XML, but not rates as the ECB, Norges Bank or Danmarks Nationalbank publish them.")


def with_days_down(grid: Grid) -> Grid:
    """Danmarks Nationalbank's tables have a row for each currency and a column for each day."""
    for separator, head in grid.heads():
        for index, (line, cells) in enumerate(head[:10]):
            days = {place: cell.strip() for place, cell in enumerate(cells[: limits.COLUMNS]) if day_in(cell.strip())}
            first = min(days, default=0)
            if not first or len(days) < sum(bool(cell.strip()) for cell in cells[first:]):
                continue
            rows = [row for _, row in head[index + 1 :] if any(map(currency_named, row[:first])) and any(row[first:])]
            if rows and all(_has_a_rate_a_day(row, days) for row in rows):
                labels = [cell.strip() for _, row in head[index + 1 :] for cell in row[:first]]
                title = " ".join([*(cell for _, row in head[: index + 1] for cell in row), *dict.fromkeys(labels)])
                if any(_is_the_peg(row[:first], row[first:]) for row in rows):
                    title += " DKK per 100"
                return CellGrid(grid.name, _by_day(grid, separator, line, days, title))
    return grid


def _has_a_rate_a_day(row: list[str], days: dict[int, str]) -> bool:
    """Not so below a title such as "Exported, 2026-01-05"."""
    cells = {place: cell.strip() for place, cell in enumerate(row) if place >= min(days) and cell.strip()}
    return bool(cells) and all(
        (place in days or place >= limits.COLUMNS)
        and (cell.lower() in MISSING or re.fullmatch(r"[-\d., ]+", cell))
        and not day_in(cell)
        for place, cell in cells.items()
    )


def _is_the_peg(labels: list[str], rates: list[str]) -> bool:
    """The krone is held near 746 for 100 euros, which tells a table that has no title."""
    return "EUR" in map(currency_named, labels) and any(re.match(r" *74\d[.,]", rate) for rate in rates)


def _by_day(grid: Grid, separator: str, heading_line: int, days: dict[int, str], title: str) -> Rows:
    quote = quote_currency_in(title) or quote_currency_in(grid.name)
    if not quote:
        raise Refusal(f'{grid.name} does not say what its rates are in. Add a title such as "DKK per 100".')
    is_danish = quote == "DKK" and (power_in(title, "DKK") == 2 or publisher_in(title + grid.name) == NATIONALBANK)
    yield heading_line, _STATBANK if is_danish else ["From", "To", "Date", "Rate"]
    for line, cells in all_rows(grid, separator):
        base = next(filter(None, map(currency_named, cells[: min(days)])), "")
        if line > heading_line and base:
            for place, day in days.items():
                with suppress(IndexError):
                    yield line, [base, "KBH" if is_danish else quote, day, cells[place]]
