import errno
import os
import socket
import sys
from contextlib import nullcontext
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandParser
from django.db import connections

from accounts.services.first_start import first_start_link
from common.refusal import Refusal
from operations.demo import fill as fill_demo
from operations.management.base import ExdateCommand, warn_of_unreadable_secrets
from operations.server import supervisor, waiting_page
from operations.server.pdf_engine import collect_garbage_seldom, load_pdf_engine


class Command(ExdateCommand):
    help = "Migrate, then run the web server, the workers and beat on this machine until stopped."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="Fill an empty database with a demonstration.")
        parser.add_argument("--port", type=int, default=8000, metavar="N", help="The port on 127.0.0.1. Default: 8000.")

    def handle(self, *args: Any, demo: bool, port: int, **options: Any) -> None:
        listener = _listen(port)
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        if not os.environ.get("EXDATE_SITE_URL"):
            settings.SITE_URL = os.environ["EXDATE_SITE_URL"] = address
        collect_garbage_seldom()
        self._say(f"Preparing the demonstration at {address} …" if demo else "Preparing the database…")
        with waiting_page.shown_on(listener) if demo else nullcontext():
            load_pdf_engine()
            call_command("migrate", interactive=False, verbosity=0)
            warn_of_unreadable_secrets()
            lines = [*fill_demo(), ""] if demo else _first_steps()
        outside = "" if address == settings.SITE_URL else f" (as {settings.SITE_URL})"
        self._say("\n".join(["", *lines, "Starting…"]))
        os.environ[supervisor.GREETING] = f"Exdate is at {address}{outside}. Ctrl-C stops it."

        # Replacing this process gives back the memory that migrating and the demonstration took.
        connections.close_all()
        listener.set_inheritable(True)
        os.execv(sys.executable, supervisor.python(supervisor.__name__, str(listener.fileno())))

    def _say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()


def _first_steps() -> list[str]:
    link = first_start_link(settings.SITE_URL)
    return ["Nobody has an account yet. Make the first administrator's here:", f"  {link}", ""] if link else []


def _listen(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise Refusal(f"There is no port {port}. Give a number from 1 to 65535, or 0 for any free port.")
    try:
        return socket.create_server(("127.0.0.1", port), backlog=512)
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be opened ({error.strerror})"
        raise Refusal(f"Port {port} {cause}. Choose another with --port.") from None
