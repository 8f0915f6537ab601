"""Bank days of the four markets. Half days count as bank days."""

from collections.abc import Container
from datetime import date, timedelta
from functools import cache
from pathlib import Path

from adjustments.core.validation import check_choice
from common.refusal import Refusal

MARKETS = {"XSTO": "Stockholm", "XOSL": "Oslo", "XCSE": "Copenhagen", "XHEL": "Helsinki"}


def is_bank_day(market: str, day: date, closed_days: Container[date] = ()) -> bool:
    check_choice(market, MARKETS, "market", "The market")
    years = _closures()[market]
    if day.year not in years:
        raise Refusal(
            f"The calendar for {MARKETS[market]} covers {min(years)} to {max(years)}, not {{day}}.",
            field="ex_date",
            code="outside_calendar",
            day=day,
        )
    return day.weekday() < 5 and day not in years[day.year] and day not in closed_days


def previous_bank_day(market: str, day: date, closed_days: Container[date] = ()) -> date:
    return _walk(market, day, timedelta(-1), closed_days)


def next_bank_day(market: str, day: date, closed_days: Container[date] = ()) -> date:
    return _walk(market, day, timedelta(1), closed_days)


def _walk(market: str, day: date, step: timedelta, closed_days: Container[date]) -> date:
    is_bank_day(market, day)  # Refuses a start outside the table, before a step can overflow.
    day += step
    while not is_bank_day(market, day, closed_days):
        day += step
    return day


@cache
def _closures() -> dict[str, dict[int, set[date]]]:
    table: dict[str, dict[int, set[date]]] = {market: {} for market in MARKETS}
    for line in Path(__file__).with_name("closures.txt").read_text().splitlines()[1:]:
        market, year, *days = line.split()
        table[market][int(year)] = {date.fromisoformat(f"{year}-{day}") for day in days}
    return table
