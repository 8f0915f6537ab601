import shutil
import sys
import tempfile
from typing import IO, Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandParser
from django.urls import reverse

from common.refusal import Refusal
from operations.management.base import ExdateCommand
from operations.services import stored_secrets
from operations.services.backup.restoring import restore_backup

_WITHOUT_KEY = (
    "EXDATE_ENCRYPTION_KEYS lacks this backup's key. If you have it, set it and restore into a new database. "
    "Otherwise these people get an e-mail when the workers start:"
)
_NUMBERS = "Notices published after the backup are not in it. An administrator confirms the last number at {}"


class Command(ExdateCommand):
    help = "Fill an empty database, SQLite or PostgreSQL, from a backup, and verify it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="A file from `exdate backup`, or - for standard input.")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        with _opened(file) as source:
            self.stdout.write(f"Restored {restore_backup(source)} rows.")
        users, webhooks = stored_secrets.forget_unreadable()
        if users or webhooks:
            self.stdout.write(_WITHOUT_KEY)
        for user in users:
            self.stdout.write(f"  {user} <{user.email}> must set up two-step sign-in again.")
        for webhook in webhooks:
            self.stdout.write(f"  {webhook.firm} must replace the secret of the webhook “{webhook}”, and resume it.")
        self.stdout.write(_NUMBERS.format(settings.SITE_URL + reverse("house_style:numbering")))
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
