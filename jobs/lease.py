"""A short lease, renewed while the job runs, so that a dead worker is noticed in seconds however long jobs take."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.db import Error, connection
from django.utils import timezone

from jobs.models import Job

logger = logging.getLogger(__name__)

_LONGEST_PAUSE = 5


@contextmanager
def kept(job: Job, length: timedelta, on_renewal: Callable[[float], None] | None) -> Iterator[None]:
    """Renew the job's lease from a thread. `on_renewal` is told how many seconds the job has run."""
    finished, started = threading.Event(), time.monotonic()

    def renew() -> None:
        while not finished.wait(min(length.total_seconds() / 4, _LONGEST_PAUSE)):
            try:
                Job.objects.filter(pk=job.pk, claim=job.claim).update(lease_until=timezone.now() + length)
                if on_renewal:
                    on_renewal(time.monotonic() - started)
            except Error as error:
                logger.warning("Could not renew a lease: %s", error, extra={"job_id": job.pk})
            finally:
                connection.close()

    # Inside a transaction, no other connection can see the claim.
    if not connection.in_atomic_block:
        threading.Thread(target=renew, name="lease", daemon=True).start()
    try:
        yield
    finally:
        finished.set()
