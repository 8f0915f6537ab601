import shutil
import sys
import tempfile
from typing import IO, Any

from django.core.management import call_command
from django.core.management.base import CommandParser

from common.refusal import Refusal
from operations.management.base import ExdateCommand
from operations.services.backup.restoring import restore_backup


class Command(ExdateCommand):
    help = "Fill an empty database, SQLite or PostgreSQL, from a backup, and verify it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="A file from `exdate backup`, or - for standard input.")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        with _opened(file) as source:
            self.stdout.write(f"Restored {restore_backup(source)} rows.")
        call_command("verify", stdout=self.stdout)


def _opened(file: str) -> IO[bytes]:
    if file == "-":  # A zip is read from its end, which a pipe cannot do.
        copy = tempfile.TemporaryFile()  # noqa: SIM115
        shutil.copyfileobj(sys.stdin.buffer, copy)
        return copy
    try:
        return open(file, "rb")
    except OSError as error:
        raise Refusal(f"{file} cannot be read: {error.strerror}.") from None
