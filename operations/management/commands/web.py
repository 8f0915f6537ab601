import logging
import time
from typing import Any

from django.core.management.base import CommandParser
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connections
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from operations.management.base import ServiceCommand, count

logger = logging.getLogger("exdate.requests")

# A load balancer that sends a request as we close gives 502. Common ones keep a connection for up to 600 seconds.
_KEEP_ALIVE_SECONDS = 620


class Command(ServiceCommand):
    help = "Run the web server alone: the pages, the API and the static files, in plain HTTP."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--bind", default="127.0.0.1:8000", metavar="HOST:PORT", help="Default: 127.0.0.1:8000.")
        parser.add_argument("--processes", type=count, default=1, metavar="N", help="Default: 1.")
        parser.add_argument("--threads", type=count, default=8, metavar="N", help="In each process. Default: 8.")
        parser.add_argument(
            "--keep-alive",
            type=count,
            default=_KEEP_ALIVE_SECONDS,
            metavar="SECONDS",
            help=f"How long an idle connection stays open. Keep it above the proxy's. Default: {_KEEP_ALIVE_SECONDS}.",
        )

    def handle(self, *args: Any, bind: str, processes: int, threads: int, keep_alive: int, **options: Any) -> None:
        _Server(bind=bind, workers=processes, threads=threads, keepalive=keep_alive).run()


class _Server(BaseApplication):
    def __init__(self, **options: Any) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        fixed = {
            "worker_class": "gthread",
            "preload_app": True,
            "timeout": 120,
            "graceful_timeout": 8,
            "control_socket_disable": True,
            "secure_scheme_headers": {},  # Or it would believe any proxy on loopback, whatever our settings say.
            "logger_class": _Log,
            "pre_request": _note_start,
            "post_request": _log_request,
        }
        for name, value in (fixed | self.options).items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        application = get_internal_wsgi_application()
        # The views are loaded before the fork, so that the processes share them and no request waits for it.
        get_resolver().url_patterns  # noqa: B018
        connections.close_all()
        return application


class _Log(Logger):
    def setup(self, cfg: Any) -> None:
        """Gunicorn's own lines go through our handler, which takes secrets out."""
        self.error_log.propagate = True


def _note_start(worker: Any, request: Any) -> None:
    request.started = time.monotonic()


def _log_request(worker: Any, request: Any, environ: Any, response: Any) -> None:
    facts = {
        "method": request.method,
        "path": request.path,
        "status": getattr(response, "status_code", None),
        "seconds": round(time.monotonic() - request.started, 3),
    }
    logger.info("Request", extra=facts)
