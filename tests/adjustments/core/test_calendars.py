from datetime import date

import pytest

from adjustments.core.calendars import is_bank_day, next_bank_day, previous_bank_day
from tests.adjustments.core.builders import refusal


@pytest.mark.parametrize(
    ("market", "earlier", "later"),
    [
        ("XSTO", date(2026, 1, 5), date(2026, 1, 7)),  # Epiphany, after a half day
        ("XOSL", date(2026, 1, 6), date(2026, 1, 7)),
        ("XCSE", date(2026, 4, 1), date(2026, 4, 7)),  # Easter
        ("XSTO", date(2012, 6, 21), date(2012, 6, 25)),  # Midsummer
        ("XHEL", date(2024, 12, 5), date(2024, 12, 9)),  # Independence Day
        ("XSTO", date(2012, 12, 28), date(2013, 1, 2)),
        ("XCSE", date(2023, 5, 4), date(2023, 5, 8)),  # The last Great Prayer Day
        ("XCSE", date(2024, 4, 25), date(2024, 4, 26)),
    ],
)
def test_bank_days_follow_the_shares_own_market(market, earlier, later):
    assert (previous_bank_day(market, later), next_bank_day(market, earlier)) == (earlier, later)


def test_an_extra_closed_day_is_skipped_both_ways():
    monday, tuesday, wednesday = (date(2026, 3, day) for day in (16, 17, 18))
    assert previous_bank_day("XSTO", wednesday, {tuesday}) == monday
    assert next_bank_day("XSTO", monday, {tuesday}) == wednesday


@pytest.mark.parametrize(
    ("function", "day"),
    [(is_bank_day, date(2051, 1, 2)), (previous_bank_day, date(2005, 1, 3)), (next_bank_day, date.max)],
)
def test_a_day_outside_the_table_is_refused_instead_of_being_taken_as_open(function, day):
    assert "covers 2005 to 2050" in refusal(function, "XSTO", day).message


def test_an_unknown_market_is_refused():
    assert refusal(is_bank_day, "XNYS", date(2026, 3, 17)).field == "market"
