"""Series and ISINs as the desk types or pastes them."""

import re
from calendar import FRIDAY
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from adjustments.core.calendars import previous_bank_day
from adjustments.core.figures import quote
from adjustments.core.names import SERIES_TYPES, SeriesName, read_name_among
from adjustments.core.validation import ISIN_SHAPE
from common.numbers import parse_typed
from common.refusal import Refusal

MOST_SERIES = 2000
MOST_CHARACTERS = 200_000

# A comma before a digit is a decimal comma.
_SEPARATORS = re.compile(r"(?:[\s;]|,(?![0-9]))+")
# A year digit comes round every ten years. Last year's series must not be taken for one nine years ahead.
_YEARS_BACK = 3


def words_in(text: str) -> list[str]:
    return [word for word in _SEPARATORS.split(text.upper()) if word]


def read_series(text: str, tickers: Sequence[str]) -> list[tuple[SeriesName, dict[str, Any]]]:
    """Each name, with any type, price, expiry and ISIN that follow it in whatever order."""
    found: list[tuple[SeriesName, dict[str, Any]]] = []
    for word in words_in(re.sub(r"(?i)gross[ -]return", "gross_return", text)):
        if name := _name(word, tickers):
            found.append((name, {}))
            if len(found) > MOST_SERIES:
                raise Refusal(f"Paste at most {MOST_SERIES:,} series at a time, or upload a file.")
            continue
        detail = _detail(word)
        if not found or detail is None:
            raise Refusal(
                f"{quote(word)} cannot be read as a series name: the ticker {' or '.join(tickers)}, a year digit, "
                f"a month letter and an option's strike, as in {tickers[0]}7C97.50."
            )
        (name, details), (key, value) = found[-1], detail
        if key in details:
            label = "ISIN" if key == "isin" else key
            raise Refusal(f"{name} is followed by a second {label}, {quote(word)}. Is a name misspelt?")
        details[key] = value
    return found


def usual_expiry(name: SeriesName, market: str, today: date, closed_days: frozenset[date] = frozenset()) -> date:
    """Our default: a weekly series' own day, else the month's third Friday; if that is closed, the bank day before."""
    earliest = today.year - _YEARS_BACK
    year = earliest + (int(name.year) - earliest) % 10
    fifteenth = date(year, name.month, 15)
    day = fifteenth + timedelta((FRIDAY - fifteenth.weekday()) % 7)
    try:
        day = day.replace(day=int(name.day)) if name.day else day
    except ValueError:
        raise Refusal(f"{name} names day {name.day} of {fifteenth:%B}, and there is none.") from None
    return previous_bank_day(market, day + timedelta(1), closed_days)


def read_isins(text: str, names: Sequence[str]) -> dict[str, str]:
    """ISINs by series: each line's own name and ISIN, or ISINs alone for `names` in their order."""
    lines = [words for line in text.splitlines() if (words := words_in(line))]
    if all(len(words) == 1 for words in lines):
        if len(lines) != len(names):
            raise Refusal(
                f"{len(names)} series have no ISIN, and the list has {len(lines)}. "
                "Give one for each, or put the series' new name before each ISIN.",
                field="isins",
            )
        return {name: isin for name, (isin,) in zip(names, lines, strict=True)}
    chosen: dict[str, str] = {}
    for words in lines:
        if len(words) != 2:
            raise Refusal(
                f"The line {quote(' '.join(words))} should hold a series' new name and then its ISIN.", field="isins"
            )
        if words[0] in chosen:
            raise Refusal(f"{quote(words[0])} is given twice.", field="isins")
        chosen[words[0]] = words[1]
    return chosen


def _name(word: str, tickers: Sequence[str]) -> SeriesName | None:
    with suppress(Refusal):
        return read_name_among(word.replace(",", "."), tickers)
    return None


def _detail(word: str) -> tuple[str, Any] | None:
    if word.lower() in SERIES_TYPES:
        return "type", word.lower()
    if ISIN_SHAPE.fullmatch(word):
        return "isin", word
    if re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", word):
        try:
            return "expiry", date.fromisoformat(word)
        except ValueError:
            raise Refusal(f"{word} is not a real date.") from None
    return ("price", parse_typed(word)) if re.fullmatch(r"[-+0-9.,]+", word) else None
