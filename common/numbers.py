"""Numbers as people write them, in a form, a file or a sentence. JSON has its own strict parser in the core."""

import re
from decimal import Decimal

from common.refusal import Refusal

MAX_LENGTH = 32
# By decimal mark. The mark between thousands is the same throughout.
_WRITTEN = {
    "point": re.compile(r"(?:[0-9]+|[1-9][0-9]{0,2}([ ,'])[0-9]{3}(?:\1[0-9]{3})*)(?:\.[0-9]*)?|\.[0-9]+"),
    "comma": re.compile(r"(?:[0-9]+|[1-9][0-9]{0,2}([ .'])[0-9]{3}(?:\1[0-9]{3})*)(?:,[0-9]*)?|,[0-9]+"),
}
_PLAIN = {"point": str.maketrans("", "", " ,'"), "comma": str.maketrans(",", ".", " .'")}


def readings(digits: str) -> dict[str, Decimal]:
    """The value under each decimal mark that fits. Only one like 1,234 or 1.234 has two that differ."""
    return {mark: Decimal(digits.translate(_PLAIN[mark])) for mark, form in _WRITTEN.items() if form.fullmatch(digits)}


def typed_readings(digits: str) -> list[Decimal]:
    """The pages print a decimal point, so someone who types 1.234 means that."""
    found = list(dict.fromkeys(readings(" ".join(digits.split())).values()))
    return found[:1] if "." in digits else found


def parse_typed(typed: str) -> Decimal:
    """`2,80`, `2.80` and `1 250,5` as Decimals, with the decimals that were typed."""
    text = " ".join(typed.split()).replace("−", "-")
    if len(text) > MAX_LENGTH:
        raise Refusal(f"A figure can have at most {MAX_LENGTH} characters; this one has {len(text)}.")
    digits = text[1:] if text.startswith(("-", "+")) else text
    found = typed_readings(digits) if digits[-1:].isdigit() and digits[0] != " " else []
    found = [figure.copy_negate() if figure and text[0] == "-" else figure for figure in found]
    if len(found) > 1:
        raise Refusal(f"“{text}” could mean {found[0]} or {found[1]}. Type the one that you mean.")
    if not found:
        raise Refusal(f"“{text}” is not a figure. Type digits with a decimal point or comma, such as 2.80.")
    return found[0]
