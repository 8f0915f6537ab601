import logging
import os
import socket
import sys
import warnings
from typing import Any

from celery.exceptions import SecurityWarning
from django.core.management.base import CommandParser
from django.db import connections

from common.refusal import Refusal
from jobs.broker import app
from jobs.registry import QUEUES
from operations.management.base import ServiceCommand, count
from operations.server.pdf_engine import warm_up

logger = logging.getLogger(__name__)

_DELIVERY_THREADS = 8


class Command(ServiceCommand):
    help = "Run a Celery worker alone. Give the evening queue a worker of its own, so that nothing else can delay it."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("queues", nargs="*", metavar="QUEUE", help=f"Any of {', '.join(QUEUES)}. Default: all.")
        parser.add_argument(
            "--concurrency",
            type=count,
            metavar="N",
            help=f"Jobs at once. Default: 1, and {_DELIVERY_THREADS} for delivery alone.",
        )

    def handle(self, *args: Any, queues: list[str], concurrency: int | None, **options: Any) -> None:
        queues = queues or list(QUEUES)
        for queue in queues:
            if queue not in QUEUES:
                raise Refusal(f"There is no queue named {queue!r}. The queues are {', '.join(QUEUES)}.")
        is_watched = app.conf.worker_enable_remote_control
        if queues == ["delivery"]:  # It mostly waits for other people's servers.
            pool, concurrency = "threads", concurrency or _DELIVERY_THREADS
        else:
            concurrency = concurrency or 1
            # While a job runs in a thread, the worker can answer `celery inspect`.
            pool = "prefork" if concurrency > 1 else "threads" if is_watched else "solo"
        if "evening" in queues:
            warm_up()
        connections.close_all()
        # Celery's warning about root concerns pickled messages, and ours are JSON.
        warnings.simplefilter("ignore", SecurityWarning)
        worker = app.Worker(
            hostname=f"{'+'.join(queues)}.{os.getpid()}@{socket.gethostname()}",
            queues=queues,
            pool_cls=pool,
            concurrency=concurrency,
            quiet=True,
            without_gossip=True,
            without_heartbeat=not is_watched,
            without_mingle=True,
        )
        logger.info("Worker ready", extra={"queues": ",".join(queues), "concurrency": concurrency})
        worker.start()
        sys.exit(worker.exitcode)
