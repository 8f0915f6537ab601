"""Any model's rows as lines of JSON, exact and the same for both engines."""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader
from django.utils.duration import duration_iso_string

Model = type[models.Model]
Migration = tuple[str, str]

# These describe running processes and browsers, not the desk.
_LEFT_OUT = {"jobs.heartbeat", "sessions.session"}
_BATCH_BYTES = 1_000_000


def models_after(migrations: Iterable[Migration], loader: MigrationLoader) -> dict[str, Model]:
    """The models as these migrations left them, whatever the code says today."""
    state = loader.project_state([key for key in migrations if key in loader.graph.nodes])
    return {
        model._meta.label_lower: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy and model._meta.label_lower not in _LEFT_OUT
    }


def fields_of(model: Model) -> dict[str, Any]:
    return {field.attname: field for field in model._meta.local_concrete_fields if not field.generated}


def lines_of(model: Model) -> Iterator[bytes]:
    fields = fields_of(model)
    kinds = {field.get_internal_type() for field in fields.values()}
    at_a_time = 1 if "BinaryField" in kinds else 20 if "JSONField" in kinds else 2000
    for row in model._base_manager.order_by("pk").values_list(*fields).iterator(at_a_time):
        yield json.dumps(row, default=_text, separators=(",", ":")).encode() + b"\n"


def insert(model: Model, names: list[str], lines: Iterable[bytes]) -> int:
    """In plain SQL, since saving a model would stamp its automatic dates anew."""
    fields, quote = [fields_of(model)[name] for name in names], connection.ops.quote_name
    columns, marks = ", ".join(quote(field.column) for field in fields), ", ".join(["%s"] * len(fields))
    statement = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({marks})"
    count = 0
    with connection.cursor() as cursor:
        for batch in _batches(lines):
            rows = [[_for_database(*pair, cursor.db) for pair in zip(fields, row, strict=True)] for row in batch]
            cursor.executemany(statement, rows)
            count += len(rows)
    return count


def last_id(model: Model) -> int | None:
    """The highest id ever given, which may be a deleted row's. The audit trail and the jobs still refer to those."""
    if not model._meta.auto_field:
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", _sequence_of(model))
        else:
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        return cursor.fetchone()[0]


def set_last_id(model: Model, number: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [*_sequence_of(model), number])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [model._meta.db_table, number])


def _sequence_of(model: Model) -> list[Any]:
    return [connection.ops.quote_name(model._meta.db_table), model._meta.pk.column]


def _batches(lines: Iterable[bytes]) -> Iterator[list[list[Any]]]:
    batch, size = [], 0
    for line in lines:
        batch.append(json.loads(line))
        size += len(line)
        if size > _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _text(value: Any) -> str:
    match value:
        case bytes() | memoryview():
            return base64.b64encode(value).decode()
        case date() | time():  # With its microseconds, which the audit chain covers and Django's own encoder cuts.
            return value.isoformat()
        case timedelta():
            return duration_iso_string(value)
        case Decimal():
            return format(value, "f")
        case UUID():
            return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")


def _for_database(field: Any, value: Any, database: Any) -> Any:
    if value is None and field.null:
        return None
    return field.get_db_prep_value(field.to_python(value), database)
