"""What the commands that run until stopped have in common."""

import argparse
import os
import signal
import sys
import threading
from typing import Any

from django.core.management.base import BaseCommand, CommandParser


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


class ServiceCommand(BaseCommand):
    # The checks would load every view into processes that serve none. `exdate migrate` has run them.
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--stop-with-stdin", action="store_true", help="Stop when standard input closes.")

    def execute(self, *args: Any, **options: Any) -> str | None:
        if options["stop_with_stdin"]:
            threading.Thread(target=_stop_with_stdin, daemon=True).start()
        return super().execute(*args, **options)


def _stop_with_stdin() -> None:
    while os.read(sys.stdin.fileno(), 1024):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
