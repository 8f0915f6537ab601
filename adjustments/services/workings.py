"""Reading a stored calculation back as the core's own values. Nothing is calculated again."""

from collections.abc import Hashable
from dataclasses import dataclass
from threading import Lock

from cachetools import LRUCache, cached

from adjustments import core
from adjustments.models import Calculation


@dataclass(frozen=True)
class Working:
    request: core.Request
    result: core.Result


# A large calculation takes a while to read, and none ever changes.
_workings: LRUCache[Hashable, Working] = LRUCache(maxsize=8)


_workings_lock = Lock()


def _identity(calculation: Calculation) -> Hashable:
    return calculation.pk, calculation.digest, calculation.created_at


@cached(_workings, key=_identity, lock=_workings_lock)
def working_of(calculation: Calculation) -> Working:
    request = core.request_from_json(calculation.inputs)
    return Working(request, core.result_from_json(calculation.result, request))


def keep(calculation: Calculation, working: Working) -> None:
    """For the run that has just made it."""
    with _workings_lock:
        _workings[_identity(calculation)] = working
