"""Restoring: build the tables as they were when the backup was made, fill them, then migrate to today's."""

import json
import zipfile
import zlib
from datetime import UTC, datetime
from typing import IO, Any

from django.apps import apps
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from accounts.models import AuditEntry, User
from common.refusal import Refusal
from notices.models import Restore
from operations.services.backup import tables
from operations.services.backup.writing import FORMAT, MANIFEST, unknown_to

_LEAST_JUMP = 1_000_000
_IDS_COUNT_FROM = datetime(2026, 1, 1, tzinfo=UTC)


def restore_backup(source: IO[bytes]) -> int:
    """Returns the number of rows. If it is refused, the database is left without any."""
    try:
        with zipfile.ZipFile(source) as archive:
            manifest = json.loads(archive.read(MANIFEST))
            if manifest["format"] != FORMAT:
                raise Refusal(f"This backup is in format {manifest['format']}. Restore it with a newer Exdate.")
            made_at = datetime.fromisoformat(manifest["made_at"])
            _require_empty()
            rows = _fill(archive, manifest["tables"], _build_tables(manifest))
    except (DataError, IntegrityError) as error:
        raise Refusal(f"The database does not accept the backup's rows, so nothing was restored: {error}") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError) as error:
        raise Refusal(f"This is not a whole backup made by Exdate, so nothing was restored ({error}).") from None
    call_command("migrate", interactive=False, verbosity=0)
    with transaction.atomic():
        _skip_lost_ids()
        Restore.objects.create(backup_made_at=made_at)
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
    return rows


def _skip_lost_ids() -> None:
    """Programs poll with the last id that they saw, which may have been given after the backup.

    The clock is the floor, so that a second restore, even of an older backup, lands above the first.
    """
    floor = int((timezone.now() - _IDS_COUNT_FROM).total_seconds())
    existing = connection.introspection.table_names()
    for model in apps.get_models():
        if model._meta.auto_field and model._meta.db_table in existing:
            tables.set_last_id(model, max((tables.last_id(model) or 0) + _LEAST_JUMP, floor))


def _require_empty() -> None:
    """All work leaves a user or an audit entry. Anything else is what migrations and an idle server put there."""
    existing = connection.introspection.table_names()
    if any(model._meta.db_table in existing and model._base_manager.exists() for model in (User, AuditEntry)):
        raise Refusal(
            "This database is in use, and a backup is restored only into an empty one. "
            "Point EXDATE_DATA_DIR or DATABASE_URL at a new one."
        )


def _build_tables(manifest: dict[str, Any]) -> dict[str, tables.Model]:
    wanted = [(app, name) for app, name in manifest["migrations"]]
    executor = MigrationExecutor(connection)
    loader = executor.loader
    if unknown := unknown_to(loader, wanted):
        raise Refusal(f"A newer Exdate ({manifest['exdate']}) made this backup. This one lacks {unknown}.")
    if set(loader.applied_migrations) - set(wanted):
        raise Refusal(
            f"The backup is from an older Exdate ({manifest['exdate']}), and this database has newer tables. "
            "Restore into one that has never been migrated."
        )
    steps = executor.migration_plan(loader.graph.leaf_nodes())
    executor.migrate(None, plan=[step for step in steps if (step[0].app_label, step[0].name) in wanted])
    return tables.models_after(wanted, loader)


@transaction.atomic
def _fill(archive: zipfile.ZipFile, contents: dict[str, Any], models: dict[str, tables.Model]) -> int:
    """Foreign keys are checked at the commit, so the order of the tables does not matter."""
    with connection.cursor() as cursor:
        for label in contents:
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(models[label]._meta.db_table)}")
    for label, table in contents.items():
        with archive.open(f"{label}.jsonl") as lines:
            rows = tables.insert(models[label], table["fields"], lines)
        if rows != table["rows"]:
            raise ValueError(f"{label} has {rows} of its {table['rows']} rows")
        if table["last_id"]:
            tables.set_last_id(models[label], table["last_id"])
    return sum(table["rows"] for table in contents.values())
