"""Dates and times as people, and Excel, write them."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal
from functools import lru_cache

from adjustments.intake.numbers import Ambiguous

_MONTH_NAMES = (
    "january januari januar tammikuuta",
    "february februari februar helmikuuta",
    "march mars marts maaliskuuta",
    "april huhtikuuta",
    "may maj mai toukokuuta",
    "june juni kesäkuuta",
    "july juli heinäkuuta",
    "august augusti elokuuta",
    "september syyskuuta",
    "october oktober lokakuuta",
    "november marraskuuta",
    "december desember joulukuuta",
)
_ISO = re.compile(r"20\d\d-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[-+]\d\d:\d\d)?", re.ASCII)
_DIGITS_ALIKE = str.maketrans("123456789", "0" * 9)
_ISO_SHAPE = re.compile(r"0000-00-00[T ]00:00:00(?:\.0+)?(?:Z|[-+]00:?00)?")
_CLOCK = re.compile(
    r"(?:^|,? (?:klo?\.? |at )?|(?<=\d)T|(?<=\d{8})-)(\d{1,2})[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d{1,12}))?)? ?([AP]M)?"
    r" ?(Z|UTC|GMT|[CE]ES?T|[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_YEAR_FIRST = re.compile(r"(\d{4})([-/. ]?)(\d\d|(?<=\D)\d)\2(\d\d|(?<=\D)\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_DAY_THEN_NAME = re.compile(
    r"(?:\w+,? )??(?P<day>\d{1,2})(?:st|nd|rd|th)?[-./ ]*(?P<month>[^\W\d]{3,})[-.,/ ]*(\d{4}|\d\d)"
)
_NAME_THEN_DAY = re.compile(r"(?:\w+,? )??(?P<month>[^\W\d]{3,})\.? (?P<day>\d{1,2})(?:st|nd|rd|th)?,? (\d{4})")
_COMPACT = re.compile(r"(20\d\d-?\d\d-?\d\d)[-T _]?(\d\d)(\d\d)(\d\d)?(?:[.,]?(\d{1,9}))?( ?(?:Z|UTC|[-+][\d:]{2,5}))?")
# A spreadsheet drops the zero from 090001. Five digits that start with 3, 4 or 5 are one of Excel's dates.
_COMPACT_CLOCK = re.compile(r"([01]\d|2[0-3]|[6-9])([0-5]\d)(?:([0-5]\d)(?:[.,](\d{1,9})|(\d{3}|\d{6}))?)?(Z?)")
_SINCE_1970 = re.compile(r"(1\d{9})(?:[.,]?(\d{3}|\d{6}|\d{9}))?")
_STATBANK = re.compile(r"(\d{4})M(\d\d)D(\d\d)", re.IGNORECASE)
_SERIAL = re.compile(r"[3-7]\d{4}(?:[.,]\d+)?")
_DAY_FRACTION = re.compile(r"0[.,]\d{4,}")
_EXCEL_EPOCH = datetime.combine(date(1899, 12, 30), time())
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "CEST": 2, "EEST": 3}


def orders_shown(cells: Iterable[str]) -> set[str]:
    """The orders of day and month that these cells give away, as 25/03/2026 does."""
    orders = set()
    for cell in cells:
        if (match := _YEAR_LAST.match(cell)) and match[2] != ".":
            if int(match[1]) > 12:
                orders.add("day-first")
            if int(match[3]) > 12:
                orders.add("month-first")
    return orders


def day_and_time(cell: str, order: str = "") -> tuple[date | None, time | None]:
    """The date in a cell, its time, or both. A time has a zone only if the cell states an offset."""
    if _ISO.fullmatch(cell):
        try:
            moment = datetime.fromisoformat(cell)
        except ValueError:
            raise ValueError("is not a date and time that exists") from None
        return moment.date(), moment.timetz()
    text = " ".join(cell.split())
    if _SERIAL.fullmatch(text) or _DAY_FRACTION.fullmatch(text):
        return _excel(Decimal(text.replace(",", ".")))
    if stamp := _SINCE_1970.fullmatch(text):
        moment = datetime.fromtimestamp(int(stamp[1]), UTC).replace(microsecond=int((stamp[2] or "")[:6].ljust(6, "0")))
        return moment.date(), moment.timetz()
    if compact := _COMPACT.fullmatch(text):
        day, hours, minutes, seconds, fraction, zone = compact.groups("")
        text = f"{day} {hours}:{minutes}:{seconds or '00'}.{fraction or 0}{zone}"
    if _YEAR_LAST.fullmatch(text) or not (clock := _CLOCK.search(text)):
        return _day(text, order), None
    before = text[: clock.start()]
    return _day(before, order) if before else None, _time(clock)


def iso_moments(cells: Sequence[str]) -> list[datetime] | None:
    """A whole column at once, if it is all written as exchanges write it."""
    shapes = set("\n".join(cells).translate(_DIGITS_ALIKE).split("\n"))
    if not (all(map(_ISO_SHAPE.fullmatch, shapes)) and "20" <= min(cells) <= max(cells) < "21"):
        return None
    try:
        return list(map(datetime.fromisoformat, cells))
    except ValueError:
        return None


def day_in(cell: str) -> date | None:
    """For text that may be anything. The day is only a guess where the month might come first."""
    try:
        return (
            None
            if len(cell) > 40 or re.fullmatch(r"(?!20\d{6}$)[\d.,]{1,7}|\d{9,}", cell)
            else day_and_time(cell, "day-first")[0]
        )
    except ValueError:
        return None


def time_of_day(cell: str) -> time | None:
    """A cell that is known to hold no date, where 091526 is a time, and 09.15.26 as Finns and Danes write it."""
    if compact := _COMPACT_CLOCK.fullmatch(cell):
        hours, minutes, seconds, fraction, joined, zone = compact.groups("")
        cell = f"{hours}:{minutes}:{seconds or '00'}.{fraction or joined or 0}{zone}"
    clock = _CLOCK.match(cell)
    return _time(clock) if clock else None


def _excel(serial: Decimal) -> tuple[date | None, time | None]:
    moment = _EXCEL_EPOCH + timedelta(milliseconds=round(serial * 86_400_000))
    return moment.date() if serial >= 1 else None, moment.time() if serial % 1 else None


def _time(clock: re.Match[str]) -> time:
    hours, minutes, seconds, fraction, half, zone = clock.groups("")
    hour = int(hours) % 12 + 12 * (half.upper() == "PM") if half else int(hours)
    try:
        return time(hour, int(minutes), int(seconds or 0), int(fraction[:6].ljust(6, "0")), _zone(zone.upper()))
    except ValueError:
        raise ValueError("is not a time that exists") from None


def _zone(text: str) -> timezone | None:
    # "CET" is written all year for the wall clock, so it says no more than a bare time does.
    if text in {"", "CET", "EET"}:
        return None
    if text in _ZONE_HOURS:
        return timezone(timedelta(hours=_ZONE_HOURS[text])) if _ZONE_HOURS[text] else UTC
    offset = timedelta(hours=int(text[1:3]), minutes=int(text[3:].lstrip(":") or 0))
    return timezone(-offset if text[0] == "-" else offset)


@lru_cache(maxsize=1024)
def _day(text: str, order: str) -> date:
    if match := _YEAR_FIRST.fullmatch(text):
        return _date(match[1], int(match[3]), int(match[4]))
    if match := _STATBANK.fullmatch(text):
        return _date(match[1], int(match[2]), int(match[3]))
    if match := _YEAR_LAST.fullmatch(text):
        return _day_with_year_last(int(match[1]), match[2], int(match[3]), match[4], order)
    if match := _DAY_THEN_NAME.fullmatch(text) or _NAME_THEN_DAY.fullmatch(text):
        word = match["month"].lower()
        for month, names in enumerate(_MONTH_NAMES, 1):
            if any(name.startswith(word) for name in names.split()):
                return _date(match[3], month, int(match["day"]))
    raise ValueError("is not a date. Write it as 2026-01-31")


def _day_with_year_last(first: int, separator: str, second: int, year: str, order: str) -> date:
    if separator == "-" and len(year) == 2:
        raise ValueError("does not show which part is the year. Write it as 2026-01-31")
    # Nobody who puts the month first writes points.
    if separator == "." or first > 12 or first == second:
        return _date(year, second, first)
    if second > 12 or order == "month-first":
        return _date(year, first, second)
    if not order:
        raise Ambiguous(f"can be {_date(year, second, first)} or {_date(year, first, second)}")
    return _date(year, second, first)


def _date(year: str, month: int, day: int) -> date:
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    try:
        found = date(century + int(year), month, day)
    except ValueError:
        raise ValueError("is not a date that exists") from None
    if not 1970 <= found.year <= 2199:
        raise ValueError("is not a date between 1970 and 2199")
    return found
