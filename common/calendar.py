"""A month as whole weeks, for the `{% calendar %}` tag."""

import re
from calendar import Calendar
from dataclasses import dataclass
from datetime import date, timedelta

from django.http import HttpRequest

from common import clock


@dataclass(frozen=True)
class Entry:
    day: date
    text: str
    url: str = ""
    tone: str = "info"


@dataclass(frozen=True)
class Month:
    first: date

    @classmethod
    def asked_for(cls, request: HttpRequest) -> "Month":
        """The month in `?month=2013-01`; without a sensible one, this month."""
        if match := re.fullmatch(r"((?:19|20)[0-9]{2})-(0[1-9]|1[0-2])", request.GET.get("month", "")):
            return cls(date(int(match[1]), int(match[2]), 1))
        return cls(clock.today().replace(day=1))

    @property
    def days(self) -> list[date]:
        """Every day shown, from the Monday of the first week to the Sunday of the last."""
        return list(Calendar().itermonthdates(self.first.year, self.first.month))

    @property
    def previous(self) -> date:
        return (self.first - timedelta(days=1)).replace(day=1)

    @property
    def next(self) -> date:
        return (self.first + timedelta(days=31)).replace(day=1)
