"""An audit entry's before and after, as lines that a person can read."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from accounts.models import AuditEntry
from common.clock import STOCKHOLM
from common.text import day_in_words

_MOMENT = re.compile(r"\d{4}-\d\d-\d\dT[\d:.]+[+-]\d\d:\d\d")
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
# These hold one of our own codes, such as in_review.
_CODES = ("state", "kind")
_CAPITALS = {"vwap": "VWAP", "isin": "ISIN", "isins": "ISINs", "fx": "FX", "sha256": "SHA-256", "email": "e-mail"}


@dataclass(frozen=True)
class Change:
    label: str
    before: str
    after: str


def changes_in(entry: AuditEntry) -> list[Change]:
    before, after = dict(_flattened(entry.before)), dict(_flattened(entry.after))
    return [
        Change(_label(path), before.get(path, ""), after.get(path, ""))
        for path in {**before, **after}
        if before.get(path, "") != after.get(path, "")
    ]


def _flattened(values: dict[str, Any], path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], str]]:
    for name, value in values.items():
        if isinstance(value, dict):
            yield from _flattened(value, (*path, name))
        else:
            text = _in_words(value)
            yield (*path, name), text.replace("_", " ") if name in _CODES else text


def _label(path: tuple[str, ...]) -> str:
    text = ", ".join(" ".join(_CAPITALS.get(word, word) for word in name.split("_")) for name in path)
    text = text.replace("ex date", "ex-date").replace("two step", "two-step")
    return text[:1].upper() + text[1:]


def _in_words(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(_in_words(each) for each in value)
    if isinstance(value, dict):
        return f"({'; '.join(f'{_label(path)}: {text}' for path, text in _flattened(value))})"
    # Typed text can look like a day or a moment without being one.
    with suppress(ValueError, OverflowError):
        if _DAY.fullmatch(str(value)):
            return day_in_words(date.fromisoformat(value))
        if _MOMENT.fullmatch(str(value)):
            moment = datetime.fromisoformat(value).astimezone(STOCKHOLM)
            return f"{day_in_words(moment)}, {moment:%H:%M:%S}"
    return str(value)
