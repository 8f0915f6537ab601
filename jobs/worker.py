"""What a Celery worker does when it is woken."""

import logging
import os
import time

from celery.worker import state
from django.conf import settings
from django.db import connection

from jobs.broker import WORK, app, nudge
from jobs.models import Heartbeat
from jobs.runner import run_next

logger = logging.getLogger(__name__)

# After this long the worker goes back to Celery, which may have another queue for it or be shutting down.
_TURN_SECONDS = 5


@app.task(name=WORK)
def work(queue: str) -> None:
    def still_running(seconds: float) -> None:
        if seconds > settings.JOBS_TIME_LIMIT_SECONDS:
            # A thread cannot be stopped from outside. The lease runs out, and whatever started us starts us again.
            logger.critical("A job has run for %d seconds, so its worker exits", seconds, extra={"queue": queue})
            os._exit(1)
        Heartbeat.note(queue)

    turn_ends = time.monotonic() + _TURN_SECONDS
    try:
        Heartbeat.note(queue)
        while state.should_stop is None and run_next(queue, on_renewal=still_running):
            if time.monotonic() > turn_ends:
                nudge(queue)
                break
    finally:
        # A connection is never kept idle, so a restart of the database leaves none broken.
        connection.close()
