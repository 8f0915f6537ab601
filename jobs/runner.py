"""Claiming a due job, running it and recording how it went."""

import logging
import time
import uuid
from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from common.refusal import Refusal
from common.transactions import exclusive
from jobs import lease
from jobs.logs import scrub
from jobs.models import Job, this_process
from jobs.registry import QUEUES, kinds, sweeps

logger = logging.getLogger(__name__)

ABANDONED = "The worker stopped, or lost the database, before it had finished."


def run_due(*, raise_errors: bool = False) -> int:
    """Sweep, and run every due job in this process until none is left. Returns the number of tries made."""
    total = 0
    while True:
        run_sweeps(raise_errors=raise_errors)
        before = total
        for queue in QUEUES:
            while run_next(queue, raise_errors=raise_errors):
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


def run_next(queue: str, *, raise_errors: bool = False, on_renewal: Callable[[float], None] | None = None) -> bool:
    """Make one try at the queue's longest-waiting job. False if none is due."""
    job = claim(queue)
    if job is None:
        return False
    started = time.monotonic()
    context = {"job": job.name, "job_id": job.pk, "attempt": job.attempts}
    try:
        if job.name not in kinds:
            raise Refusal(f"This version of Exdate has no job named {job.name}.")
        with lease.kept(job, _lease_of(job), on_renewal):
            kinds[job.name].handler(**job.payload)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # WeasyPrint's refusal to fetch a URL is not an Exception.
        logger.exception("Job failed", extra=context)
        _record_failure(job, describe(error))
        if raise_errors:
            raise
    else:
        # Whoever holds the claim by now, the work is done.
        Job.objects.filter(pk=job.pk).update(state=Job.State.DONE, finished_at=timezone.now(), claim=None)
        logger.info("Job done", extra={**context, "seconds": round(time.monotonic() - started, 3)})
    return True


def claim(queue: str) -> Job | None:
    while job := Job.objects.due().filter(queue=queue).order_by("due_at", "pk").first():
        now, token = timezone.now(), uuid.uuid4()
        # Of several workers that chose this row, the update matches for one. The others choose again.
        if (
            Job.objects.due()
            .filter(pk=job.pk)
            .update(
                state=Job.State.RUNNING,
                claim=token,
                attempts=F("attempts") + 1,
                lease_until=now + _lease_of(job),
                started_at=now,
                worker=this_process(),
            )
        ):
            job.refresh_from_db(fields=["state", "attempts"])
            job.claim = token
            return job
    return None


def describe(error: BaseException) -> str:
    text = error.message if isinstance(error, Refusal) else f"{type(error).__name__}: {error}"
    # PostgreSQL stores neither NUL nor a lone surrogate, and an error may quote any bytes.
    return scrub(text[:2000]).replace("\0", "").encode(errors="replace").decode()


def _lease_of(job: Job) -> timedelta:
    kind = kinds.get(job.name)
    return (kind and kind.lease) or timedelta(seconds=settings.JOBS_LEASE_SECONDS)


def _release_abandoned() -> None:
    for job in Job.objects.abandoned():
        logger.warning("Job abandoned", extra={"job": job.name, "job_id": job.pk, "worker": job.worker})
        _record_failure(job, ABANDONED, abandoned=True)


def _record_failure(job: Job, error: str, *, abandoned: bool = False) -> None:
    # An abandoned job's lease is checked again in the update: its worker may have been slow, not dead.
    held = (Job.objects.abandoned() if abandoned else Job.objects).filter(pk=job.pk, claim=job.claim)
    kind = kinds.get(job.name)
    if job.attempts < job.tries:
        due_at = job.due_at if abandoned or kind is None else timezone.now() + kind.pause_after(job.attempts)
        held.update(state=Job.State.WAITING, due_at=due_at, last_error=error, claim=None)
        return
    with exclusive():
        marked = held.update(state=Job.State.FAILED, finished_at=timezone.now(), last_error=error, claim=None)
        if marked and kind and kind.on_failure:
            try:
                with transaction.atomic():
                    kind.on_failure(error, **job.payload)
            except Exception:
                logger.exception("A failed job's on_failure failed too", extra={"job": job.name, "job_id": job.pk})
