"""The exchange's wall clock."""

from datetime import date, datetime, time
from zoneinfo import ZoneInfo

from django.utils import timezone

STOCKHOLM = ZoneInfo("Europe/Stockholm")


def today() -> date:
    return day_of(timezone.now())


def day_of(moment: datetime) -> date:
    return moment.astimezone(STOCKHOLM).date()


def at(day: date, wall_clock: time) -> datetime:
    """The moment when Stockholm's clocks show this time, in summer as in winter."""
    return datetime.combine(day, wall_clock, tzinfo=STOCKHOLM)
