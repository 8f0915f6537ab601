from typing import Any

from accounts.models import AuditEntry
from common.refusal import Refusal
from operations.management.base import ExdateCommand, require_migrated
from operations.services.snapshot import snapshot
from operations.services.verification import CHECKS
from operations.services.verification.notes import Note


class Command(ExdateCommand):
    help = "Check the audit chain, calculations, register, archive, stored files and numbers. It changes nothing."

    def handle(self, *args: Any, **options: Any) -> None:
        require_migrated()
        total = 0
        with snapshot():
            for check in CHECKS:
                found = list(check.faults())
                faults = sum(not isinstance(line, Note) for line in found)
                self.stdout.write(
                    f"{'FAULT' if faults else 'NOTE' if found else 'ok':<6}{check.title}: {check.count()}"
                )
                for line in found:
                    self.stdout.write(f"      {line}")
                total += faults
            # Kept elsewhere, this shows later that the chain has been neither cut short nor written anew.
            if last := AuditEntry.objects.last():
                self.stdout.write(f"The audit chain ends at entry {last.sequence}, digest {last.digest}.")
        if total:
            raise Refusal(f"Faults found: {total}.")
