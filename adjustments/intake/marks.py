"""The words with which files say that a row is not an ordinary one, in the five languages."""

import re
from enum import Enum
from functools import lru_cache

from adjustments.intake.dates import day_in
from adjustments.intake.layouts import CANCELLED, Column, folded
from adjustments.intake.numbers import MISSING
from adjustments.intake.table import Table


class Mark(Enum):
    """Each with the reason that a preview gives for leaving such a row out."""

    CANCELLED = "Cancelled"
    AMENDED = "Replaced by an amendment"
    DARK = "In a dark book"
    OFF_BOOK = "Reported off the order book"
    QUOTE = "A quote, not a trade"
    TOTAL = "Totals row"
    ENDED = "Delisted or expired"


# NLIQ, OILQ and PRIC are MiFID's flags for a negotiated trade, and RFPT for one at another book's price.
_WORDS = {
    Mark.CANCELLED: r"canc\w*|cxl|deleted?|bust(ed)?|void(ed)?|reversed|rejected|annul+(ed|er\w*)|makuler\w*"
    r"|kanseller\w*|slettet|struken|återkallad|peru(ttu|ut\w+)|mitätöi\w+",
    Mark.AMENDED: r"amnd|amend\w*|corrected|correction|ändrad|rättad|endret"
    r"|ændret|rettet|korriger\w+|muutettu|korjattu",
    Mark.DARK: r"dark\w*|rfpt|mid ?point|nordic ?@? ?mid|auction on demand|m[öø]rk\w*|pimeä\w*",
    Mark.OFF_BOOK: r"off\W?(book|exch\w*|market|order ?book)|otc|xoff|sint|reported|trade report"
    r"|rapporter\w*|manu[ae]l\w*"
    r"|negotiated|block|nliq|oilq|pric|benc|npft|tncp|f[öo]rhandl\w+|utanför|utenfor|uden ?for|ulkopuol\w+"
    r"|sopimuskauppa|raportoitu",
    Mark.QUOTE: r"^(?!.*\btrade)(.* )?((best)?(bid|ask|offer)s?|quotes?|quotation|mid|indicative|settle(ment price)?"
    r"|(köp|sälj|kjøps|salgs|købs)(kurs|order|ordre)|(ud|til)?bud|(osto|myynti)?(tarjous|noteeraus))|^(order|ordre)$",
    Mark.TOTAL: r"^(sub ?|grand )?totalt?s?$|^(del|mellem)?(sum|summa)$|^i ?alt$|^yhteensä$|^välisumma$",
    Mark.ENDED: r"delisted|expired|inactive|inaktiv|avnoter\w+|afnoteret|förfallen|strøket|utløpt|udløbet|poistettu"
    r"|erääntynyt",
}
_DENIED = re.compile(r"(not?|non|ej|inte|ikke|ei)\b")
_YES = {"yes", "y", "true", "t", "1", "x", "ja", "j", "sant", "sann", "sand", "kyllä", "k", "tosi"}
_NO = {"no", "n", "false", "f", "0", "nej", "nei", "falskt", "usann", "falsk", "ei", "e", "epätosi", "---", *MISSING}

STATUS_COLUMNS = (
    Column("status", "status", "status, state, tila"),
    Column("cancelled", "mark of a cancelled row", CANCELLED),
)


@lru_cache(maxsize=1024)
def mark_of(cell: str) -> Mark | None:
    words = re.sub("(?<=[a-z])(?=[A-Z])|_", " ", cell[:200]).lower()
    if _DENIED.match(words):
        return None
    return next((mark for mark, pattern in _WORDS.items() if re.search(rf"\b(?:{pattern})\b", words)), None)


def yes_or_no(cell: str) -> bool | None:
    word = re.sub(r"[.,]0+$", "", cell.lower())
    return True if word in _YES else False if word in _NO else None


def is_marked(cell: str) -> bool:
    """A cell under a heading such as "Cancelled": yes or no, the word itself, or the day when it happened."""
    if (answer := yes_or_no(cell)) is not None:
        return answer
    if mark_of(cell) or day_in(cell) or re.fullmatch(r"4\d{4}", cell):
        return True
    if _DENIED.match(cell.lower()) or folded(cell) in {"ok", "active"}:
        return False
    raise ValueError("is not yes or no")


def why_void(table: Table) -> list[str]:
    """For each row of a list with STATUS_COLUMNS, the reason to leave it out, if any."""
    reasons = [""] * len(table)
    for column in table.each("status"):
        for row, mark in enumerate(table.read(column, mark_of)):
            if mark in {Mark.CANCELLED, Mark.ENDED}:
                reasons[row] = mark.value
    for column in table.each("cancelled"):
        for row, is_cancelled in enumerate(table.read(column, is_marked)):
            if is_cancelled:
                reasons[row] = Mark.CANCELLED.value
    return reasons
