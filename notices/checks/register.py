"""Whether the series that a result adjusts can have been there on its ex-date."""

from collections.abc import Iterator
from datetime import timedelta

from adjustments.models import Event
from adjustments.services import calculations, moves
from common import clock
from notices.checks.completeness import looks_expired
from notices.checks.finding import Finding, error

# A series without a listing day is taken to be old enough, unless it was entered this long after the ex-date.
ENTERED_LATE = timedelta(days=30)


def findings(event: Event) -> Iterator[Finding]:
    calculation, today = calculations.current(event), clock.today()
    if calculation is None:
        return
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
