"""What the lines above a list's headings say about all its rows."""

import re
from datetime import date

from adjustments.core.figures import quote
from adjustments.intake import codes
from adjustments.intake.dates import day_in
from adjustments.intake.table import Table
from common.refusal import Refusal

_ISIN = r"(?<![A-Z0-9])[A-Z]{2}[A-Z0-9]{9}[0-9](?![A-Z0-9])"
_SHARE = (
    r"(?i)(?:(?:ticker|symbol|ric|kortnamn|kortnavn):?|(?:instrument|share|stock|security|aktie|aksje|osake):) (.+)"
)
TICKER = r"(?:^|\()([A-Z]{2,6}[ -][AB]|[A-Z][\w-]{1,9}\.(?:ST|OL|CO|HE))(?:$|\))"
_CURRENCY = r"\b(?i:currency|valuta|valuutta|(?:prices?|priser|kurser|amounts|belopp)(?: are)? in?):? ([A-Z]{3})\b"
_SCALED = (
    r"(?i)\b(?:in|i) (?:thousands|millions|tusental|tusen|tusinder?|[öø]re|cents|pence)\b|\b(?:tuhansina|sentteinä)\b"
)
_DAY = r"(?i)(?:trad(?:e|ing) (?:date|day)|handelsda(?:g|to)|kauppapäivä):? (.+)|from (\S+) to \2$"


def isins_in(table: Table) -> list[str]:
    """Those in the title, or failing that in the name of the file or sheet."""
    for text in (" ".join(table.header.title), table.name):
        if found := [code for code in re.findall(_ISIN, text) if codes.is_isin(code)]:
            return found
    return []


def share_in(table: Table) -> str:
    """One that is labelled so, or is unmistakably a ticker."""
    found = (re.match(_SHARE, line) or re.search(TICKER, line) for line in table.header.title)
    return next((each[1] for each in found if each), "")


def currency_in(table: Table) -> str:
    found = (code for line in table.header.title for code in re.findall(_CURRENCY, line))
    return next((code for code in found if code in codes.CURRENCIES), "")


def trading_day_in(table: Table) -> date | None:
    """Only a day that is called so: a bare date may be that of the export."""
    texts = (found[1] or found[2] for line in table.header.title if (found := re.match(_DAY, line)))
    return next((day_in(text) for text in texts if "/" not in text), None)


def check_unscaled(table: Table) -> None:
    for line in table.header.title:
        if re.search(_SCALED, line) and not re.search("(?i)turnover|omsättning|omsetning|omsætning|vaihto", line):
            raise Refusal(
                f"{table.name} says {quote(line)}. Give prices in whole currency units, and shares one by one."
            )
