"""Tables that the database itself refuses to change: rows can be added, and nothing else."""

from typing import Any

from django.apps import apps
from django.db import connection
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.operations.base import Operation
from django.db.migrations.state import ProjectState

_STATEMENTS = {"sqlite": ("update", "delete", "insert"), "postgresql": ("update", "delete", "truncate")}

_POSTGRESQL_REFUSAL = """
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE integrity_constraint_violation USING MESSAGE =
        'Rows of ' || TG_TABLE_NAME || ' cannot be changed or deleted.';
END $$
"""


class Freeze(Operation):
    """`Freeze("AuditEntry")` in a migration. A refused statement raises IntegrityError on both engines.

    With `state`, only the rows whose column of that name has this value are frozen.
    SQLite drops triggers when a migration rebuilds their table, so end such a migration with Freeze again.
    """

    def __init__(self, model_name: str, state: str = "") -> None:
        self.model_name, self.state = model_name, state

    def describe(self) -> str:
        return f"Refuse changes to {self.model_name}"

    def state_forwards(self, app_label: str, state: ProjectState) -> None:
        pass

    def database_forwards(
        self, app_label: str, schema_editor: BaseDatabaseSchemaEditor, from_state: ProjectState, to_state: ProjectState
    ) -> None:
        self.database_backwards(app_label, schema_editor, from_state, to_state)
        meta: Any = to_state.apps.get_model(app_label, self.model_name)._meta
        table, key, vendor = meta.db_table, meta.pk.column, schema_editor.connection.vendor
        if vendor == "postgresql":
            schema_editor.execute(_POSTGRESQL_REFUSAL)
            refusal = "EXECUTE FUNCTION refuse_change()"
        else:
            refusal = f"BEGIN SELECT RAISE(ABORT, 'Rows of {table} cannot be changed or deleted.'); END"
        for statement in _STATEMENTS[vendor]:
            schema_editor.execute(
                f'CREATE TRIGGER {_trigger(table, statement)} BEFORE {statement} ON "{table}" '
                f"{self._scope(statement, table, key)} {refusal}"
            )

    def _scope(self, statement: str, table: str, key: str) -> str:
        if statement == "truncate":
            return "FOR EACH STATEMENT"
        if statement == "insert":  # SQLite's INSERT OR REPLACE removes the old row without firing the delete trigger.
            in_state = f" AND state = '{self.state}'" if self.state else ""
            return f'WHEN EXISTS (SELECT 1 FROM "{table}" WHERE "{key}" = NEW."{key}"{in_state})'
        return f"FOR EACH ROW WHEN (OLD.state = '{self.state}')" if self.state else "FOR EACH ROW"

    def database_backwards(
        self, app_label: str, schema_editor: BaseDatabaseSchemaEditor, from_state: ProjectState, to_state: ProjectState
    ) -> None:
        table = to_state.apps.get_model(app_label, self.model_name)._meta.db_table
        vendor = schema_editor.connection.vendor
        on_table = f' ON "{table}"' if vendor == "postgresql" else ""
        for statement in _STATEMENTS[vendor]:
            schema_editor.execute(f"DROP TRIGGER IF EXISTS {_trigger(table, statement)}{on_table}")


def faults() -> list[str]:
    """Each table that a migration froze and that the database no longer guards."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A')")
        else:
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        present = {name for (name,) in cursor.fetchall()}
    return [
        f"The database no longer refuses changes to {table}."
        for table in frozen_tables()
        if not present.issuperset(_trigger(table, statement) for statement in _STATEMENTS[connection.vendor])
    ]


def frozen_tables() -> list[str]:
    return sorted(
        {
            apps.get_model(app_label, operation.model_name)._meta.db_table
            for (app_label, _), migration in MigrationLoader(None).disk_migrations.items()
            for operation in migration.operations
            if isinstance(operation, Freeze)
        }
    )


def _trigger(table: str, statement: str) -> str:
    return f"frozen_{table}_{statement}"
