"""What Exdate's commands have in common."""

import argparse
import logging
import os
import signal
import sys
import threading
from contextlib import suppress
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from common.refusal import Refusal
from operations.services import stored_secrets

logger = logging.getLogger(__name__)


class ExdateCommand(BaseCommand):
    # Django's checks are of the code, which the tests have checked, and they would load every view.
    requires_system_checks: list[str] = []
    # These still work. In the help they would bury the command's own options.
    suppressed_base_arguments = {
        "--force-color",
        "--no-color",
        "--pythonpath",
        "--settings",
        "--traceback",
        "--verbosity",
        "--version",
    }


class ServiceCommand(ExdateCommand):
    """One that runs until it is stopped."""

    def add_arguments(self, parser: CommandParser) -> None:
        # For the children of `exdate serve`, which has just migrated. They stop when their standard input closes.
        parser.add_argument("--supervised", action="store_true", help=argparse.SUPPRESS)

    def execute(self, *args: Any, **options: Any) -> str | None:
        if options["supervised"]:
            threading.Thread(target=_stop_with_stdin, daemon=True).start()
        else:
            with suppress(OperationalError):  # A database that is down is waited for.
                require_migrated()
                stored_secrets.encrypt_all()
                warn_of_unreadable_secrets()
            connection.close()
        return super().execute(*args, **options)


def require_migrated() -> None:
    executor = MigrationExecutor(connection)
    if not executor.loader.applied_migrations:
        raise Refusal("The database is new. Check EXDATE_DATA_DIR and DATABASE_URL, or run `exdate migrate`.")
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise Refusal("The database is from an older version of Exdate. Back it up, then run `exdate migrate`.")


def warn_of_unreadable_secrets() -> None:
    if unreadable := stored_secrets.count_unreadable():
        logger.error(
            "EXDATE_ENCRYPTION_KEYS lacks the key of %d stored secrets. Their two-step sign-in or webhook will fail.",
            unreadable,
        )


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


def _stop_with_stdin() -> None:
    while os.read(sys.stdin.fileno(), 1024):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
