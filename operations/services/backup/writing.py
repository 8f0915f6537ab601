"""A backup is a zip: `manifest.json`, and for each table a file with one row of JSON on each line."""

import json
import zipfile
from importlib.metadata import version
from typing import IO, Any

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from common.refusal import Refusal
from operations.services.backup import tables
from operations.services.snapshot import snapshot

FORMAT = 1
MANIFEST = "manifest.json"


def write_backup(output: IO[bytes]) -> int:
    """Returns the number of rows."""
    with snapshot(), zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        loader = MigrationLoader(connection)
        applied = sorted(loader.applied_migrations)
        if not applied:
            raise Refusal("There is nothing to back up: the database is new. Check EXDATE_DATA_DIR and DATABASE_URL.")
        if unknown := unknown_to(loader, applied):
            raise Refusal(f"A newer Exdate has migrated this database ({unknown}). Back it up with that version.")
        contents = {
            label: _write_table(archive, label, model) for label, model in tables.models_after(applied, loader).items()
        }
        manifest = {
            "format": FORMAT,
            "exdate": version("exdate"),
            "made_at": timezone.now().isoformat(),
            "migrations": applied,
            "tables": contents,
        }
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return sum(table["rows"] for table in contents.values())


def unknown_to(loader: MigrationLoader, migrations: list[tables.Migration]) -> str:
    squashed = {key for migration in loader.disk_migrations.values() for key in migration.replaces}
    return ", ".join(".".join(key) for key in migrations if key not in loader.disk_migrations and key not in squashed)


def _write_table(archive: zipfile.ZipFile, label: str, model: tables.Model) -> dict[str, Any]:
    rows = 0
    with archive.open(f"{label}.jsonl", "w", force_zip64=True) as file:
        for line in tables.lines_of(model):
            file.write(line)
            rows += 1
    return {"fields": list(tables.fields_of(model)), "rows": rows, "last_id": tables.last_id(model)}
