"""Whether the series that a result adjusts can have been there on its ex-date."""

from collections.abc import Iterator
from datetime import timedelta

from adjustments.models import Calculation, Event
from adjustments.services import calculations, moves
from common import clock
from notices.checks.check import Check, CheckResult
from notices.checks.completeness import VOID, looks_expired
from notices.checks.finding import Finding, error

# A series without a listing day is taken to be old enough, unless it was entered this long after the ex-date.
ENTERED_LATE = timedelta(days=30)

LISTED_IN_TIME = Check("listed_in_time", "No series without a listing day was entered long after the ex-date")


def check(event: Event) -> CheckResult:
    calculation = calculations.current(event)
    return LISTED_IN_TIME.ran(_entered_late(event, calculation)) if calculation else LISTED_IN_TIME.not_run(VOID)


def _entered_late(event: Event, calculation: Calculation) -> Iterator[Finding]:
    today = clock.today()
    rows = (move.start for move in moves.of(event, calculation).series.values() if move.values)
    late = [row for row in rows if row and row.undated_since and row.undated_since > event.order[0] + ENTERED_LATE]
    if late := [row for row in late if row.trades_on(today) and not looks_expired(row, today)]:
        words = (
            "{count} series that still trade, such as {name}, have no listing day and were entered on {entered}, long "
            "after the ex-date, {day}. Check the ex-date's year. If it is right, give the series their listing days."
        )
        yield error(
            "entered_after_ex_date",
            "series",
            words,
            count=len(late),
            name=late[0].name,
            entered=late[0].undated_since,
            day=event.ex_date,
        )
