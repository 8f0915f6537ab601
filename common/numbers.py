"""Figures as people type them."""

import re
from decimal import Decimal

from common.refusal import Refusal

MAX_LENGTH = 32

_SPACES = re.compile(r"\s+")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_UNGROUPED = re.compile(r"(?P<whole>[0-9]*)(?:[.,](?P<decimals>[0-9]+))?")
# The mark between thousands is the same throughout, and is not the one before the decimals.
_GROUPED = re.compile(
    r"(?P<whole>[1-9][0-9]{0,2}(?P<mark>[ .,])[0-9]{3}(?:(?P=mark)[0-9]{3})*)(?:(?!(?P=mark))[.,](?P<decimals>[0-9]+))?"
)


def parse_typed(typed: str) -> Decimal:
    """`2,80`, `2.80` and `1 250,5` as Decimals, with the decimals that were typed."""
    text = _SPACES.sub(" ", typed).strip().replace("−", "-")
    if len(text) > MAX_LENGTH:
        raise Refusal(f"A figure can have at most {MAX_LENGTH} characters; this one has {len(text)}.")
    sign, digits = (text[0], text[1:]) if text.startswith(("-", "+")) else ("", text)
    if _AMBIGUOUS.fullmatch(digits):
        thousands, decimals = text.replace(",", ""), text.replace(",", ".")
        raise Refusal(f"“{text}” could mean {thousands} or {decimals}. Type the one that you mean.")
    match = _UNGROUPED.fullmatch(digits) or _GROUPED.fullmatch(digits)
    if not digits or not match:
        raise Refusal(f"“{text}” is not a figure. Type digits with a decimal point or comma, such as 2.80.")
    figure = Decimal(f"{sign}0{re.sub('[ .,]', '', match['whole'])}.{match['decimals'] or ''}")
    return figure or figure.copy_abs()
