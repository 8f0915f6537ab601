"""What a Celery worker does when it is woken."""

import logging
import os
import time

from celery.worker import state
from django.conf import settings
from django.db import connection

from jobs.broker import WORK, app, nudge
from jobs.models import Heartbeat
from jobs.registry import task_for
from jobs.runner import claim, next_due, run

logger = logging.getLogger(__name__)

# After this long the worker goes back to Celery, which may have another queue for it or be shutting down.
_TURN_SECONDS = 5


@app.task(name=WORK)
def work(queue: str) -> None:
    run_jobs(queue, WORK)


def run_jobs(queue: str, task_name: str) -> None:
    """Run the queue's jobs in their order for as long as they are this task's, then send for the next one's task."""

    def still_running(seconds: float) -> None:
        if seconds > settings.JOBS_TIME_LIMIT_SECONDS:
            # A thread cannot be stopped from outside. The lease runs out, and whatever started us starts us again.
            logger.critical("A job has run for %d seconds, so its worker exits", seconds, extra={"queue": queue})
            os._exit(1)
        Heartbeat.note(queue)

    turn_ends = time.monotonic() + _TURN_SECONDS
    try:
        Heartbeat.note(queue)
        while state.should_stop is None and (job := next_due(queue)):
            if task_for(job.name) != task_name or time.monotonic() > turn_ends:
                nudge(queue, task_for(job.name))
                break
            if claim(job):
                run(job, on_renewal=still_running)
    finally:
        # A connection is never kept idle, so a restart of the database leaves none broken.
        connection.close()
