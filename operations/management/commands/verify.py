from typing import Any

from django.core.management.base import BaseCommand
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from accounts.models import AuditEntry
from common.refusal import Refusal
from operations.snapshot import snapshot
from operations.verification import CHECKS


class Command(BaseCommand):
    help = "Check the audit chain, every calculation, every stored file and the notice numbers. It changes nothing."
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            raise Refusal("The database is new or from an older version. Check the settings, or run `exdate migrate`.")
        total = 0
        with snapshot():
            for check in CHECKS:
                faults = list(check.faults())
                self.stdout.write(f"{'FAULT' if faults else 'ok':<6}{check.title}: {check.count()}")
                for fault in faults:
                    self.stdout.write(f"      {fault}")
                total += len(faults)
            # Kept elsewhere, this shows later that the chain has been neither cut short nor written anew.
            if last := AuditEntry.objects.last():
                self.stdout.write(f"The audit chain ends at entry {last.sequence}, digest {last.digest}.")
        if total:
            raise Refusal(f"Faults found: {total}.")
