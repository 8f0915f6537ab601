"""So many requests a minute for each account, or each visitor's address, over all web processes together.

A process counts in memory and adds to the shared row once for each BATCH, so a quiet caller costs no query, and a busy
one can overshoot by less than one batch for each process.
"""

import threading
from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import timezone
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from accounts.models import RequestCount

if TYPE_CHECKING:
    from rest_framework.views import APIView

BATCH = 20


@dataclass
class _Tally:
    shared: int = 0
    unshared: int = 0


class Counter:
    """One process's view of this minute."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._minute = 0
        self._tallies: dict[str, _Tally] = {}

    def admits(self, caller: str, minute: int, cost: int, limit: int) -> bool:
        with self._lock:
            if minute != self._minute:
                self._minute, self._tallies = minute, {}
            tally = self._tallies.setdefault(caller, _Tally())
            if tally.shared + tally.unshared >= limit:
                return False
            tally.unshared += cost
            if tally.unshared < BATCH:
                return True
            batch, tally.shared, tally.unshared = tally.unshared, tally.shared + tally.unshared, 0
        # Outside the lock, so that one caller's wait for the database holds up no other.
        total = _share(caller, minute, batch)
        with self._lock:
            tally.shared = max(tally.shared, total)
        return total - cost < limit


@transaction.atomic
def _share(caller: str, minute: int, batch: int) -> int:
    row, is_new = RequestCount.objects.get_or_create(caller=caller, minute=minute)
    if is_new:
        RequestCount.objects.filter(minute__lt=minute - 1).delete()
    RequestCount.objects.filter(pk=row.pk).update(count=F("count") + batch)
    row.refresh_from_db()
    return row.count


counter = Counter()


class RateLimit(BaseThrottle):
    def allow_request(self, request: Request, view: "APIView") -> bool:
        cost = view.cost(request) if hasattr(view, "cost") else 1
        if not settings.API_RATE_LIMIT or not cost:
            return True
        caller = f"account {request.user.pk}" if request.user.pk else f"address {self.get_ident(request)}"[:100]
        return counter.admits(caller, int(timezone.now().timestamp()) // 60, cost, settings.API_RATE_LIMIT)

    def wait(self) -> int:
        return 60 - timezone.now().second
