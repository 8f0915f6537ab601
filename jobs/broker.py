"""Celery's part: waking a worker.

A message names a task, never a job; the worker asks the database what is due. So a lost message is replaced on the next
tick, a doubled one finds nothing to do, and the broker never needs to hold more than a few.
"""

import logging
import time
from collections.abc import Sequence
from typing import Any

import django
from celery import Celery, signals
from kombu.exceptions import ChannelError

logger = logging.getLogger(__name__)

# Asks a queue for a sign of life, and for whatever is due in it.
WORK = "jobs.work"
MOST_MESSAGES = 16
_REST_AFTER_FAILURE = 10


class _App(Celery):
    def __reduce__(self) -> tuple[Any, ...]:
        """A spawned pool process, as on macOS, is sent the app. Celery's own copy would know none of our tasks."""
        return _in_a_new_process, ()


def _in_a_new_process() -> Celery:
    django.setup()
    return app


app = _App("exdate", fixups=[], include=["jobs.worker"])
app.config_from_object("django.conf:settings", namespace="CELERY")

_resting_until = 0.0


@signals.setup_logging.connect
def _keep_our_logging(**_: Any) -> None:
    """Celery replaces the log handlers unless something listens for this."""


def top_up(queue: str, names: Sequence[str], *, at_most: int = MOST_MESSAGES) -> None:
    """Send a message for each of these tasks, but for as many at the front as already wait in the queue."""
    # No second attempt: the callers would rather fail at once than wait for a broker that is down.
    with app.connection_for_write(transport_options={"max_retries": 0}) as connection:
        channel: Any = connection.default_channel
        try:
            waiting = channel.queue_declare(queue, passive=True).message_count
        except ChannelError:  # Redis forgets a list that is empty.
            waiting = 0
        for name in names[waiting:MOST_MESSAGES][:at_most]:
            app.send_task(name, args=[queue], queue=queue, connection=connection, retry=False, ignore_result=True)


def nudge(queue: str, name: str) -> None:
    """The shortcut after a commit. It may fail, and then rests so that one request waits for one time-out at most."""
    global _resting_until
    if time.monotonic() < _resting_until:
        return
    try:
        top_up(queue, [name] * MOST_MESSAGES, at_most=1)
    except Exception as error:
        _resting_until = time.monotonic() + _REST_AFTER_FAILURE
        logger.warning("The broker cannot be reached, so the job waits for beat: %s", error)
