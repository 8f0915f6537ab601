"""Whether the number that this notice would get may have been given already."""

from collections.abc import Iterator

from common import clock
from notices.checks.check import Check, CheckResult
from notices.checks.finding import warning
from notices.models import Restore

LAST_NUMBER = Check("last_number", "The last notice number has been confirmed since the restore")


def checks() -> Iterator[CheckResult]:
    if restore := Restore.objects.filter(checked_at=None).last():
        found = warning(
            "restored",
            "",
            "Exdate was restored from a backup of {day}, so members may already hold a notice with the next number. "
            "An administrator confirms or raises the last number under House style → Numbering.",
            day=clock.day_of(restore.backup_made_at),
            restore=restore.pk,  # A reason holds for this restore alone.
        )
        yield LAST_NUMBER.ran([found])
