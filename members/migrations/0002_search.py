"""Each engine's own full-text index. The database keeps it in step, so a restored backup is searchable at once."""

from typing import Any

from django.db import migrations

MAKE = {
    "sqlite": [
        """CREATE VIRTUAL TABLE members_search USING fts5(
            terms, content=members_searchtext, content_rowid=notice_id,
            tokenize="ascii tokenchars '_'", detail=none, columnsize=0
        )""",
        """CREATE TRIGGER members_search_insert AFTER INSERT ON members_searchtext BEGIN
            INSERT INTO members_search (rowid, terms) VALUES (NEW.notice_id, NEW.terms);
        END""",
        """CREATE TRIGGER members_search_delete AFTER DELETE ON members_searchtext BEGIN
            INSERT INTO members_search (members_search, rowid, terms) VALUES ('delete', OLD.notice_id, OLD.terms);
        END""",
    ],
    "postgresql": [
        """ALTER TABLE members_searchtext ADD vector tsvector
            GENERATED ALWAYS AS (array_to_tsvector(string_to_array(terms, ' '))) STORED""",
        "CREATE INDEX members_search ON members_searchtext USING gin (vector) WITH (fastupdate = off)",
    ],
}
DROP = {
    "sqlite": ["DROP TRIGGER members_search_insert", "DROP TRIGGER members_search_delete", "DROP TABLE members_search"],
    "postgresql": ["ALTER TABLE members_searchtext DROP vector"],
}


def make(apps: Any, editor: Any) -> None:
    for statement in MAKE[editor.connection.vendor]:
        editor.execute(statement)


def drop(apps: Any, editor: Any) -> None:
    for statement in DROP[editor.connection.vendor]:
        editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("members", "0001_initial")]
    operations = [migrations.RunPython(make, drop)]
