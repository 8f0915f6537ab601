"""Numbers in a file's cells: with signs, units and exponents, and a decimal mark that the column gives away."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Context, Decimal

from common.numbers import readings

MISSING = {"", "-", "--", "–", "—", "n/a", "na", "#n/a", "nan", "null", "none"}
_PLAIN = re.compile(r"[0-9]{1,12}(?:\.[0-9]{1,2})?")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_EXPONENT = re.compile(r"[0-9]+(?:[.,][0-9]+)?[eE][-+]?[0-9]{1,2}")
_UNIT = r"(?:[A-Za-z]{2,6}\.?|[$€£])"
_PARTS = re.compile(rf"([-+]?) ?({_UNIT})? ?([-+]?)([0-9.,](?:[0-9., ']|[eE][-+]?(?=[0-9]))*?) ?({_UNIT}|[:,]-)?(-?)")
_SIGNS = {"kr": {"SEK", "NOK", "DKK", "ISK"}, "€": {"EUR"}, "$": {"USD"}, "£": {"GBP"}}
COUNTING_UNITS = {"st", "stk", "kpl", "pcs", "shares", "units"}
_LARGEST = Decimal("1e15")
_MOST_DECIMALS = 20


class Stored(str):
    """A number that a workbook or JSON held as a number, so that its point is certainly a decimal point."""

    __slots__ = ()


class Ambiguous(ValueError):
    """The value can be read in two ways. The message gives both."""


def currencies_meant(unit: str) -> set[str]:
    """The currencies that a unit such as "kr" or "SEK" can stand for; none if it is something else."""
    unit = unit.rstrip(".")
    return _SIGNS.get(unit.lower()) or ({unit} if re.fullmatch("[A-Z]{3}", unit) else set())


def marks_shown(cells: Iterable[str], *, whole: bool = False) -> set[str]:
    """The decimal marks that these cells give away. In a column of whole numbers, 1,234 can only be thousands."""
    marks = set()
    for cell in cells:
        if isinstance(cell, Stored) or ("." not in cell and "," not in cell) or not (parts := _parts(cell)):
            continue
        digits = parts[1]
        if _EITHER.fullmatch(digits):
            if whole and not digits.endswith("000"):
                marks.add("point" if "," in digits else "comma")
        elif len(fitting := readings(digits)) == 1:
            marks.update(fitting)
    return marks


def figure(cell: str, mark: str = "", currency: str = "") -> Decimal:
    """The number in a cell. `mark` settles 1,234; a currency written beside the number must be `currency`."""
    if _PLAIN.fullmatch(cell):
        return Decimal(cell)
    if not (parts := _parts(cell)):
        raise ValueError("is not a number")
    negative, digits, unit = parts
    if unit and unit.lower().rstrip(".") not in {*COUNTING_UNITS, ":-", ",-"}:
        if not (meant := currencies_meant(unit)):
            raise ValueError("is not a number")
        if currency and currency not in meant:
            raise ValueError(f"is not in {currency}")
    value = _without_noise(_unsigned(digits, "point" if isinstance(cell, Stored) else mark))
    if value >= _LARGEST or _decimals(value) > _MOST_DECIMALS:
        raise ValueError("has too many digits")
    return value.copy_negate() if negative and value else value


def _parts(cell: str) -> tuple[bool, str, str] | None:
    if len(cell) > 60 or any(unicodedata.category(character) == "No" for character in cell):
        return None
    text = unicodedata.normalize("NFKC", cell).translate({0x2212: "-", 0x2013: "-", 0x2019: "'"}).strip()
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    if not (match := _PARTS.fullmatch(text)):
        return None
    first_sign, unit_before, second_sign, digits, unit_after, last_sign = match.groups("")
    sign = first_sign + second_sign + last_sign
    if len(sign) > 1 or (unit_before and unit_after):
        return None
    return sign == "-", digits.strip(), unit_before or unit_after


def _unsigned(digits: str, mark: str) -> Decimal:
    if _EXPONENT.fullmatch(digits):
        return Decimal(format(Decimal(digits.replace(",", ".")), "f"))
    found = readings(digits)
    if not found:
        raise ValueError("is not a number")
    if not _EITHER.fullmatch(digits):
        return next(iter(found.values()))
    if not mark:
        raise Ambiguous(f"can be {found['point']} or {found['comma']}")
    return found[mark]


def _without_noise(value: Decimal) -> Decimal:
    """96.90000000000001 is how a program prints the binary number nearest to 96.9."""
    if _decimals(value) > 8 and len(value.as_tuple().digits) >= 15:
        rounded = value.normalize(Context(prec=13))
        if len(rounded.as_tuple().digits) <= 11:
            return Decimal(format(rounded, "f"))
    return value


def _decimals(value: Decimal) -> int:
    return -int(value.as_tuple().exponent)
