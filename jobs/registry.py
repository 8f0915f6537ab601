"""The kinds of job and the sweeps that the apps declare, each in its module named `jobs`.

Every process imports those modules as it starts, so they should import heavy libraries inside their handlers.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, TypeVar

QUEUES = ("evening", "uploads", "delivery")

Handler = TypeVar("Handler", bound=Callable[..., Any])
Span = float | timedelta


@dataclass(frozen=True)
class Kind:
    handler: Callable[..., Any]
    queue: str
    tries: int
    backoff: tuple[timedelta, ...]
    lease: timedelta | None
    on_failure: Callable[..., Any] | None

    def pause_after(self, attempt: int) -> timedelta:
        return self.backoff[min(attempt, len(self.backoff)) - 1]


kinds: dict[str, Kind] = {}
sweeps: list[Callable[[], Any]] = []


def job(
    name: str,
    *,
    queue: str,
    tries: int = 5,
    backoff: Sequence[Span] = (2, 5, 15, 30),
    lease: Span | None = None,
    on_failure: Callable[..., Any] | None = None,
) -> Callable[[Handler], Handler]:
    """Register `handler(**payload)`. It may run more than once, so it must be idempotent.

    `backoff` gives the pause after each failed try, in seconds or as timedeltas; the last one repeats. `lease` is how
    long a silent worker keeps the job: a living one renews it. `on_failure(error, **payload)` gets the last error as
    text, once, in the transaction that marks the job as failed.
    """
    if queue not in QUEUES:
        raise ValueError(f"The job {name} names the queue {queue!r}; the queues are {', '.join(QUEUES)}.")

    def register(handler: Handler) -> Handler:
        if name in kinds:
            raise ValueError(f"Two jobs are named {name}.")
        pauses = tuple(_span(pause) for pause in backoff)
        kinds[name] = Kind(handler, queue, tries, pauses, None if lease is None else _span(lease), on_failure)
        return handler

    return register


def sweep(function: Handler) -> Handler:
    """Register a function that beat calls on every tick. It should find what is due, enqueue it and return."""
    sweeps.append(function)
    return function


def _span(span: Span) -> timedelta:
    return span if isinstance(span, timedelta) else timedelta(seconds=span)
