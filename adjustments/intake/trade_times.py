"""When each trade was made, at the market."""

from datetime import UTC, date, datetime, time, tzinfo
from operator import attrgetter

from adjustments.intake import titles
from adjustments.intake.dates import day_and_time, iso_moments, time_of_day
from adjustments.intake.numbers import MISSING
from adjustments.intake.questions import TIME_ZONES, Question
from adjustments.intake.table import Table


def days_and_moments(table: Table, zone: tzinfo) -> tuple[list[date | None], list[datetime | None]]:
    """Each trade's day at the market, and its time with a zone, as far as the file gives them."""
    moments: list[datetime | None]
    if "time" in table and (plain := iso_moments(table.cells["time"])):
        if all(map(attrgetter("tzinfo"), plain)):
            first, last = (at.astimezone(zone).date() for at in (min(plain), max(plain)))
            if first == last:
                return [first] * len(table), list(plain)
        days: list[date | None] = [None] * len(table)
        moments = list(plain)
    else:
        days, clocks = _days_and_clocks(table)
        moments = [
            datetime.combine(day, clock) if day and clock else None for day, clock in zip(days, clocks, strict=True)
        ]
    bare_zone = _zone_of_bare_times(table, moments, zone)
    moments = [at and (at if at.tzinfo else at.replace(tzinfo=bare_zone)).astimezone(zone) for at in moments]
    return [at.date() if at else day for day, at in zip(days, moments, strict=True)], moments


def _days_and_clocks(table: Table) -> tuple[list[date | None], list[time | None]]:
    def parts(column: str) -> list[tuple[date | None, time | None]]:
        if column not in table:
            return [(None, None)] * len(table)
        order = table.date_order(column)

        def read(cell: str) -> tuple[date | None, time | None]:
            if column == "time" and cell.lower() in MISSING and "date" in table:
                return None, None
            clock = time_of_day(cell) if column == "time" else None
            return (None, clock) if clock else day_and_time(cell, order)

        return table.read(column, read, asks="date_order")

    pairs = list(zip(parts("date"), parts("time"), strict=True))
    days = [dated[0] or timed[0] for dated, timed in pairs]
    if any(days):
        table.required("date" if "date" in table else "time", days)
    else:
        days = [titles.trading_day_in(table)] * len(table)
    return days, [timed[1] or dated[1] for dated, timed in pairs]


def _zone_of_bare_times(table: Table, moments: list[datetime | None], zone: tzinfo) -> tzinfo:
    if table.unit("time") in {"UTC", "GMT"} or table.options.time_zone == "utc":
        return UTC
    if table.unit("time") or table.options.time_zone:
        return zone
    if table.is_regulatory:
        return UTC
    for row, at in enumerate(moments):
        if at and at.hour >= 21 and not at.tzinfo and at.replace(tzinfo=UTC).astimezone(zone).date() != at.date():
            complaint = "falls on the next day at the market if it is in UTC"
            message = table.refusal(row, "time" if "time" in table else "date", complaint)
            raise Question(f"{message} Which time zone does the file use?", "time_zone", TIME_ZONES)
    return zone
