"""What a column that was not read might say about a list's trades."""

import re
from collections import defaultdict
from decimal import Decimal
from functools import partial

from adjustments.intake.codes import markets_named
from adjustments.intake.dates import day_in
from adjustments.intake.doubts import Doubt, marked
from adjustments.intake.layouts import folded
from adjustments.intake.marks import Mark, yes_or_no
from adjustments.intake.table import Table, Unread
from adjustments.intake.trade_rows import mark_of_venue

_HARMLESS_MARK = re.compile(
    "algo|au[ck][ts]|buy|sell|maker|aggress|short|oddlot|intern|cross|open|clos|clear|tick|delay"
)
_OF_A_VENUE = re.compile(
    r"(exch(ange)?|market|mkt|.*venue|bors|porssi)(code|id|name|place)?|mark(nad|ed|kina)(splat?s+|paikka)?"
)
# Prices further apart than this, in groups that each keep closer together, look like those of two shares.
_APART = Decimal("1.1")


def doubts_about(table: Table, prices: list[Decimal], *, is_dated: bool) -> list[Doubt]:
    doubts = [marked(set(Mark) - {Mark.ENDED}), _may_be_a_mark]
    if "venue" not in table:
        doubts.append(_may_be_the_venue)
    if not is_dated:
        doubts.append(_may_be_the_day)
    if "isin" not in table and "share" not in table and prices and max(prices) > _APART * min(prices):
        doubts.append(partial(_may_part_shares, prices))
    return doubts


def _may_be_a_mark(heading: str, column: Unread) -> tuple[str, list[str]] | None:
    values = column.distinct()
    # Two rows may just be numbered 0 and 1.
    is_numbering = values == ["0", "1"] and len(column.codes) == 2 and heading.startswith("Column ")
    is_mixed = set(map(yes_or_no, filter(None, values))) == {True, False} and "-" not in values and not is_numbering
    return ("which rows count", values) if is_mixed and not _HARMLESS_MARK.search(folded(heading)) else None


def _may_be_the_venue(heading: str, column: Unread) -> tuple[str, list[str]] | None:
    values = list(filter(None, column.distinct()))
    has_several = len(values) > 1 and (_OF_A_VENUE.fullmatch(folded(heading)) or any(map(markets_named, values)))
    return ("where a trade was made", values) if has_several or any(map(mark_of_venue, values)) else None


def _may_be_the_day(heading: str, column: Unread) -> tuple[str, list[str]] | None:
    by_day = {day: value for value in column.distinct() if (day := day_in(value))}
    return ("which day a trade is from", list(by_day.values())) if len(by_day) > 1 else None


def _may_part_shares(prices: list[Decimal], heading: str, column: Unread) -> tuple[str, list[str]] | None:
    groups = defaultdict(list)
    for value, price in zip(column.cells(), prices, strict=True):
        groups[value].append(price)
    is_tight = all(value and max(group) < _APART * min(group) for value, group in groups.items())
    are_names = not any(re.search(r"\d[.,:]\d", value) for value in groups)
    return (
        ("which share a row is of", list(groups)) if is_tight and are_names and 2 * len(groups) <= len(prices) else None
    )
