"""Finding a notice's PDF, and recording who has which file.

Every member fetches the PDF within a minute of its release, so this is plain SQL in few statements: building a query
costs more than running it, and so does the trip to PostgreSQL.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from django.db import connection
from django.utils import timezone

from members.models import Format
from members.services.archive import indexing
from notices.models import PublishedFile

# A process keeps this many PDFs in memory. They are known by their digests, so none can go stale.
_KEPT, _LARGEST_KEPT = 32, 1_000_000

_FIND = "SELECT sha256, size FROM members_archivednotice WHERE slug = %(slug)s"
_IS_RECORDED = """
    SELECT 1 FROM members_download JOIN members_archivednotice USING (publication_id)
    WHERE slug = %(slug)s AND user_id = %(user)s AND format = %(format)s
"""
_RECORD = """
    INSERT INTO members_download (publication_id, user_id, format, downloaded_at)
    SELECT publication_id, %(user)s, %(format)s, %(now)s FROM members_archivednotice WHERE slug = %(slug)s
    ON CONFLICT DO NOTHING
"""


@dataclass(frozen=True)
class Pdf:
    sha256: str
    size: int

    def content(self) -> bytes:
        return _kept(self.sha256) if self.size <= _LARGEST_KEPT else _stored(self.sha256)


def fetch_pdf(slug: str, user_id: int | None) -> Pdf | None:
    """With a user, it is recorded that they have it."""
    found = _find(slug, user_id)
    if found is None:
        indexing.catch_up()  # It may have been released a moment ago.
        found = _find(slug, user_id)
    return Pdf(*found) if found else None


def record(slug: str, user_id: int, format: str) -> None:
    """Only the first time. Looking first spares a later download the wait for SQLite's write lock."""
    values = _values(slug, user_id, format)
    if not _first_row(_IS_RECORDED, values):
        with connection.cursor() as cursor:
            cursor.execute(_RECORD, values)


def _find(slug: str, user_id: int | None) -> tuple[Any, ...] | None:
    if user_id and connection.vendor == "postgresql":
        return _first_row(f"WITH recorded AS ({_RECORD}) {_FIND}", _values(slug, user_id, Format.PDF))
    found = _first_row(_FIND, {"slug": slug})
    if found and user_id:
        record(slug, user_id, Format.PDF)
    return found


def _values(slug: str, user_id: int, format: str) -> dict[str, Any]:
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    return {"slug": slug, "user": user_id, "format": str(format), "now": now}


def _first_row(sql: str, values: dict[str, Any]) -> tuple[Any, ...] | None:
    with connection.cursor() as cursor:
        cursor.execute(sql, values)
        return cursor.fetchone()


def _stored(sha256: str) -> bytes:
    return bytes(PublishedFile.objects.filter(sha256=sha256).values_list("content", flat=True)[0])


_kept = lru_cache(_KEPT)(_stored)
