from typing import Any

from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from operations.services import stored_secrets


class Command(migrate.Command):
    help = "Make the database's tables, or bring them up to this version. Then encrypt the secrets in them."

    def handle(self, *args: Any, **options: Any) -> None:
        super().handle(*args, **options)
        executor = MigrationExecutor(connection)
        is_only_looking = options["plan"] or options["check_unapplied"]
        if not is_only_looking and not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            stored_secrets.encrypt_all()
