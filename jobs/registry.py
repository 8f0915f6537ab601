"""The Celery tasks and the sweeps that the apps declare, each in its `tasks.py`.

Every process imports those modules as it starts, so they should import heavy libraries inside their functions.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from celery import Task

from common.refusal import Refusal
from jobs.broker import WORK, app

QUEUES = ("evening", "uploads", "delivery")

tasks: dict[str, "JobTask"] = {}
sweeps: list[Callable[[], Any]] = []


class PermanentFailure(Refusal):
    """Raised by a job that another try would not help."""


@dataclass(frozen=True, eq=False)
class Limit:
    """Of all the tasks that share it, at most this many jobs run at once, over all workers."""

    at_once: int


class JobTask(Task):
    """One kind of job. Schedule it with `jobs.services.enqueue`: its arguments come from the database."""

    job_queue: str  # Celery is retiring its own `queue`.
    tries: int
    backoff: Sequence[float]
    give_up: Callable[..., Any] | None
    limit: Limit | None

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if self.request.called_directly:
            return self.run(*args, **kwargs)
        from jobs.worker import run_jobs

        return run_jobs(self.job_queue, self.name)

    def pause_after(self, attempt: int) -> timedelta:
        return timedelta(seconds=self.backoff[min(attempt, len(self.backoff)) - 1])


def task(
    name: str,
    *,
    queue: str,
    tries: int = 5,
    backoff: Sequence[float] = (2, 5, 15, 30),
    give_up: Callable[..., Any] | None = None,
    limit: Limit | None = None,
) -> Callable[[Callable[..., Any]], JobTask]:
    """Make `function(**payload)` a Celery task. It may run more than once, so it must be idempotent.

    `backoff` gives the seconds to pause after each failed try; the last one repeats. `give_up(error, **payload)` gets
    the last error as text, once, in the transaction that marks the job as failed.
    """
    if queue not in QUEUES:
        raise ValueError(f"The task {name} names the queue {queue!r}; the queues are {', '.join(QUEUES)}.")

    def register(function: Callable[..., Any]) -> JobTask:
        if name in tasks:
            raise ValueError(f"Two tasks are named {name}.")
        made: Any = app.task(base=JobTask, name=name, lazy=False, shared=False)(function)
        made.job_queue, made.tries, made.backoff, made.give_up = queue, tries, backoff, give_up
        made.limit = limit
        tasks[name] = made
        return made

    return register


def task_for(job_name: str) -> str:
    """A job that this version does not know still needs a worker, to mark it as failed."""
    return job_name if job_name in tasks else WORK


def sweep(function: Callable[[], Any]) -> Callable[[], Any]:
    """Register a function that beat calls on every tick. It should find what is due, enqueue it and return."""
    sweeps.append(function)
    return function
