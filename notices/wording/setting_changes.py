"""Changes that a subject's summary does not show: those of the share, the calendar and the rule set."""

from datetime import date

from notices.document import Subject
from notices.wording.formats import long_date

_RULES = {
    "factor_decimals": "Decimals in the factor",
    "vwap_decimals": "Decimals in a VWAP",
    "size_decimals": "Decimals in a contract size",
    "minimum_valuations": "Valuations needed",
}


def changes(earlier: Subject, now: Subject) -> list[tuple[str, str, str]]:
    """Each with its label, and its value before and now."""
    rows = [(label, earlier.rules[key], now.rules[key]) for key, label in _RULES.items()]
    rows += [("Market", earlier.market, now.market), ("Currency", earlier.currency, now.currency)]
    if earlier.isin:
        rows.append(("ISIN of the share", earlier.isin, now.isin or "None"))
    if now.terms.get("ordinary"):
        was, is_now = ("Yes" if each.full_dividend_adjustment else "No" for each in (earlier, now))
        rows.append(("100 % dividend adjustment", was, is_now))
    if earlier.ex_date and earlier.ex_date == now.ex_date:
        was, is_now = (long_date(date.fromisoformat(each.vwap_day)) for each in (earlier, now))
        rows.append(("Bank day before the ex-date", was, is_now))
    return [row for row in rows if row[1] != row[2]]
