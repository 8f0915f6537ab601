"""What a heading, a cell or a title says that a rate is between, and for how many units."""

import re
from functools import lru_cache
from typing import NamedTuple

from adjustments.intake.codes import CURRENCIES
from adjustments.intake.layouts import folded

ECB, NORGES_BANK = "European Central Bank", "Norges Bank"
RIKSBANK, NATIONALBANK = "Sveriges Riksbank", "Danmarks Nationalbank"
# Each with the shortest name that it goes by.
_PUBLISHERS = {ECB: "ECB", NORGES_BANK: "Norges Bank", RIKSBANK: "Riksbank", NATIONALBANK: "Nationalbank"}
_HOME_CURRENCIES = {NORGES_BANK: "NOK", RIKSBANK: "SEK", NATIONALBANK: "DKK"}
# How the names begin in Danish, English and Swedish, once folded.
_NAMES = {
    "EUR": "euro$",
    "USD": "amerikanskedollar|usdollar",
    "GBP": "britiskepund|poundsterling|poundssterling|britishpound",
    "SEK": "svenskekron|swedishkron|svenskakron",
    "NOK": "norskekron|norwegiankron|norskakron",
    "CHF": "schweiziskefranc|schweizerfranc|swissfranc",
    "CAD": "canadiskedollar|canadiandollar",
    "JPY": "japanskeyen|japaneseyen",
    "ISK": "islandskekron|icelandickron",
}
_CODE, _UNITS = "[A-Z]{3}", "1(?:0{0,4})"
_PER = r"(?:PER|PR\.?|FÖR|FOR)"
_FORMS = [
    re.compile(form)
    for form in (
        rf"(?P<units>{_UNITS}) ?(?P<base>{_CODE}) ?(?:= ?\??|IN|I) ?(?P<quote>{_CODE})",
        rf"(?P<quote>{_CODE}) (?:{_PER}) (?:(?P<units>{_UNITS}) ?)?(?P<base>{_CODE})",
        rf"(?P<quote>{_CODE}) ?/ ?(?P<units>{_UNITS}) ?(?P<base>{_CODE})",
        rf"(?P<units>{_UNITS}) ?(?P<base>{_CODE})(?: ?[-/]? ?(?P<quote>{_CODE}))?",
        rf"(?P<base>{_CODE})(?: ?[-/]? ?(?P<quote>{_CODE}))??"
        rf"(?:,? ?[(\[]?(?:(?:{_CODE} )?{_PER} |[X×*] ?)?(?P<units>{_UNITS}) ?"
        rf"(?:(?P<of>{_CODE})|UNITS?|ENHE[TD]ER)?[)\]]?)?",
    )
]


class Pair(NamedTuple):
    base: str
    # Empty where the text names one currency only.
    quote: str
    # The rate is for ten to this power of `base`. None where the text does not say.
    power: int | None = None
    publisher: str = ""


def publisher_in(text: str) -> str:
    """The central bank that these words name, if any."""
    named = (name for name, short in _PUBLISHERS.items() if any(folded(each) in folded(text) for each in (name, short)))
    return next(named, "")


@lru_cache(maxsize=1024)
def pair_in(text: str) -> Pair | None:
    text = " ".join(text[:200].upper().split())
    # Only the ECB's daily reference rate: its monthly averages are dated with a day too.
    if key := re.search(rf"\bEXR\.D\.({_CODE})\.EUR\.SP00\.A\b", text):
        return Pair("EUR", key[1], 0, ECB)
    if key := re.fullmatch(f"SEK({_CODE})PMI", text):
        return Pair(key[1], "SEK", 0, RIKSBANK)
    if not (found := next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)):
        return None
    base, quote, units, of = (found.groupdict("").get(name, "") for name in ("base", "quote", "units", "of"))
    if of and of == quote:
        base, quote = quote, base
    return None if of not in {"", base} else Pair(base, quote, len(units) - 1 if units else None)


def currency_named(text: str) -> str:
    """By its code, which may come before its name, or by the name alone."""
    if (code := re.match(rf"\(?({_CODE})\b", text) or re.search(rf"\(({_CODE})\)", text)) and code[1] in CURRENCIES:
        return code[1]
    if text.upper() in CURRENCIES:
        return text.upper()
    return next((code for code, names in _NAMES.items() if re.match(names, folded(text))), "")


def quote_currency_in(title: str) -> str:
    """The currency that a title says all the rates are in."""
    stated = re.findall(rf"\b(?:[Ii]n?|mot|mod|against) ({_CODE})\b|\b({_CODE}) (?i:{_PER}) ", title)
    if codes := [code for pair in stated for code in pair if code in CURRENCIES]:
        return codes[0]
    if re.search("(?i)(mot|against( the)?) (svenska|swedish) kron", title):
        return "SEK"
    return _HOME_CURRENCIES.get(publisher_in(title), "")


def power_in(title: str, base: str) -> int | None:
    """2 for "100 NOK" if that is the currency, and for a "per 100" that names none."""
    if found := re.search(rf"(?<![\d.,])({_UNITS}) ?{base}\b", title):
        return len(found[1]) - 1
    for found in re.finditer(rf"(?i:\b{_PER} )({_UNITS})\b(?![.,]\d) ?({_CODE}\b)?", title):
        if found[2] not in CURRENCIES:
            return len(found[1]) - 1
    return None
