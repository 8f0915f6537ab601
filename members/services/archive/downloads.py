"""Finding a notice's PDF, and recording who has which file.

Every member fetches the PDF within a minute of its release. So a process remembers it, and a first download costs one
statement, in plain SQL since building a query costs more than running it.
"""

import threading
from dataclasses import dataclass, field
from functools import lru_cache

from cachetools import TTLCache
from django.db import connection
from django.utils import timezone

from members.models import ArchivedNotice, Format
from members.services.archive import indexing
from notices.models import PublishedFile

# A process keeps this many PDFs in memory. They are known by their digests, so none can go stale.
_KEPT, _LARGEST_KEPT = 32, 1_000_000

_RECORD = """
    INSERT INTO members_download (publication_id, user_id, format, downloaded_at) VALUES (%s, %s, %s, %s)
    ON CONFLICT DO NOTHING
"""
_IS_RECORDED = "SELECT 1 FROM members_download WHERE publication_id = %s AND user_id = %s AND format = %s"


@dataclass(frozen=True)
class Pdf:
    publication_id: int
    sha256: str
    size: int
    readers: set[int] = field(default_factory=set)  # those whom this process knows to be recorded

    def content(self) -> bytes:
        return _kept(self.sha256) if self.size <= _LARGEST_KEPT else _stored(self.sha256)


# A number's PDF never changes. It is still forgotten soon, since a failover can take a notice back.
recent: TTLCache[str, Pdf] = TTLCache(maxsize=256, ttl=10)
_recent_lock = threading.Lock()


def fetch_pdf(slug: str, user_id: int | None) -> Pdf | None:
    """With a user, it is recorded that they have it."""
    with _recent_lock:
        pdf = recent.get(slug)
    pdf = pdf or _find(slug)
    if pdf and user_id and user_id not in pdf.readers:
        record(pdf.publication_id, user_id, Format.PDF)
        pdf.readers.add(user_id)
    return pdf


def record(publication_id: int, user_id: int, format: str) -> None:
    """Only the first time. Nobody waits for the disk: a power cut may lose the last of these rows, and nothing else."""
    row = (publication_id, user_id, str(format), connection.ops.adapt_datetimefield_value(timezone.now()))
    with connection.cursor() as cursor:
        if connection.in_atomic_block:
            cursor.execute(_RECORD, row)
        elif connection.vendor == "postgresql":
            cursor.execute(f"{_RECORD} RETURNING set_config('synchronous_commit', 'off', true)", row)
        # Looking first spares a later download the wait for SQLite's write lock.
        elif not cursor.execute(_IS_RECORDED, row[:3]).fetchone():
            sqlite = connection.connection
            (usual,) = sqlite.execute("PRAGMA synchronous").fetchone()
            sqlite.execute("PRAGMA synchronous = NORMAL")
            try:
                cursor.execute(_RECORD, row)
            finally:
                sqlite.execute(f"PRAGMA synchronous = {usual}")


def _find(slug: str) -> Pdf | None:
    rows = ArchivedNotice.objects.filter(slug=slug).values_list("publication_id", "sha256", "size")
    if not (found := rows.first()):
        indexing.catch_up()  # It may have been released a moment ago.
        if not (found := rows.first()):
            return None
    pdf = Pdf(*found)
    if not connection.in_atomic_block:  # What a transaction has read may be rolled back.
        with _recent_lock:
            recent[slug] = pdf
    return pdf


def _stored(sha256: str) -> bytes:
    return bytes(PublishedFile.objects.filter(sha256=sha256).values_list("content", flat=True)[0])


_kept = lru_cache(_KEPT)(_stored)
