"""Claiming a due job, running it and recording how it went."""

import logging
import time
import uuid
from collections.abc import Callable
from contextlib import nullcontext
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Exists
from django.utils import timezone

from common.outages import Outage, outage_behind
from common.refusal import Refusal
from common.transactions import exclusive
from jobs import lease
from jobs.logs import scrub
from jobs.models import Job, JobQuerySet, this_process
from jobs.registry import QUEUES, PermanentFailure, sweeps, tasks

logger = logging.getLogger(__name__)

ABANDONED = "The worker stopped, or lost the database, before it had finished."
_PAUSE_WHEN_BUSY = timedelta(seconds=2)


def run_due(*, raise_errors: bool = False) -> int:
    """Sweep, and run every due job in this process until none is left. Returns the number of tries made."""
    total = 0
    while True:
        run_sweeps(raise_errors=raise_errors)
        before = total
        while run_next(*QUEUES, raise_errors=raise_errors):
            total += 1
        if total == before:
            return total


def run_sweeps(*, raise_errors: bool = False) -> list[str]:
    """Call every sweep, and return what went wrong."""
    errors = []
    for function in [_release_abandoned, *sweeps]:
        try:
            function()
        except Exception as error:
            if raise_errors:
                raise
            name = f"{function.__module__}.{function.__name__}"
            logger.exception("Sweep failed", extra={"sweep": name})
            errors.append(f"{name}: {describe(error)}")
    return errors


def run_next(*queues: str, raise_errors: bool = False) -> bool:
    """Make one try at these queues' longest-waiting job. False if none is due."""
    while job := next_due(*queues):
        if claim(job):
            run(job, raise_errors=raise_errors)
            return True
    return False


def next_due(*queues: str) -> Job | None:
    return startable(*queues).first()


def startable(*queues: str) -> JobQuerySet:
    """The due jobs, but for those that wait for their limit. So a silent mail server holds up nothing but mail."""
    due = Job.objects.due().filter(queue__in=queues)
    for limit in {task.limit for task in tasks.values() if task.limit and task.job_queue in queues}:
        names = [name for name, task in tasks.items() if task.limit is limit]
        in_last_place = Job.objects.filter(state=Job.State.RUNNING, name__in=names)[limit.at_once - 1 :]
        due = due.exclude(Exists(in_last_place), name__in=names)
    return due


def run(job: Job, *, raise_errors: bool = False, on_renewal: Callable[[float], None] | None = None) -> None:
    """Make one try at a job that this process has claimed."""
    started = time.monotonic()
    context = {"job": job.name, "job_id": job.pk, "attempt": job.attempts}
    try:
        if job.name not in tasks:
            raise Refusal(f"This version of Exdate has no job named {job.name}.")
        with lease.kept(job, _lease(), on_renewal):
            tasks[job.name].run(**job.payload)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # WeasyPrint's refusal to fetch a URL is not an Exception.
        logger.exception("Job failed", extra=context)
        if outage_behind(error) is Outage.BUSY:
            _put_back(job, describe(error))
        else:
            _record_failure(job, describe(error), is_final=isinstance(error, PermanentFailure))
        if raise_errors:
            raise
    else:
        # Whoever holds the claim by now, the work is done.
        Job.objects.filter(pk=job.pk).update(state=Job.State.DONE, finished_at=timezone.now(), claim=None)
        logger.info("Job done", extra={**context, "seconds": round(time.monotonic() - started, 3)})


def claim(job: Job) -> bool:
    """Of several workers that chose this row, the update matches for one. The others choose again."""
    now, token = timezone.now(), uuid.uuid4()
    held = {"claim": token, "lease_until": now + _lease(), "started_at": now, "worker": this_process()}
    # Under the lock, two workers cannot both take the last place within a limit.
    with exclusive(savepoint=False) if job.name in tasks and tasks[job.name].limit else nullcontext():
        as_read = startable(job.queue).filter(pk=job.pk, attempts=job.attempts)
        if not as_read.update(state=Job.State.RUNNING, attempts=job.attempts + 1, **held):
            return False
    job.state, job.attempts, job.claim = Job.State.RUNNING, job.attempts + 1, token
    return True


def describe(error: BaseException) -> str:
    text = error.message if isinstance(error, Refusal) else f"{type(error).__name__}: {error}"
    # PostgreSQL stores neither NUL nor a lone surrogate, and an error may quote any bytes.
    return scrub(text[:2000]).replace("\0", "").encode(errors="replace").decode()


def _lease() -> timedelta:
    return timedelta(seconds=settings.JOBS_LEASE_SECONDS)


def _release_abandoned() -> None:
    for job in Job.objects.abandoned():
        logger.warning("Job abandoned", extra={"job": job.name, "job_id": job.pk, "worker": job.worker})
        _record_failure(job, ABANDONED, abandoned=True)


def _put_back(job: Job, error: str) -> None:
    """Another process held the desk, which is no fault of this job and uses none of its tries."""
    Job.objects.filter(pk=job.pk, claim=job.claim).update(
        state=Job.State.WAITING,
        attempts=job.attempts - 1,
        due_at=timezone.now() + _PAUSE_WHEN_BUSY,
        last_error=error,
        claim=None,
    )


def _record_failure(job: Job, error: str, *, abandoned: bool = False, is_final: bool = False) -> None:
    # An abandoned job's lease is checked again in the update: its worker may have been slow, not dead.
    held = (Job.objects.abandoned() if abandoned else Job.objects).filter(pk=job.pk, claim=job.claim)
    task = tasks.get(job.name)
    if job.attempts < job.tries and not is_final:
        due_at = job.due_at if abandoned or task is None else timezone.now() + task.pause_after(job.attempts)
        held.update(state=Job.State.WAITING, due_at=due_at, last_error=error, claim=None)
        return
    with exclusive():
        marked = held.update(state=Job.State.FAILED, finished_at=timezone.now(), last_error=error, claim=None)
        if marked and task and task.give_up:
            try:
                with transaction.atomic():
                    task.give_up(error, **job.payload)
            except Exception:
                logger.exception("A failed job's give_up failed too", extra={"job": job.name, "job_id": job.pk})
