"""The cache in which sign-in's rate limits count."""

import base64
import pickle
from datetime import UTC, datetime
from typing import Any

from django.core.cache.backends import db
from django.core.cache.backends.base import DEFAULT_TIMEOUT
from django.db import connection
from django.utils import timezone


class DatabaseCache(db.DatabaseCache):
    """Django's own hides a write that fails, so a full disk would be told as too many attempts."""

    _table: str

    def _base_set(self, mode: str, key: str, value: Any, timeout: Any = DEFAULT_TIMEOUT) -> bool:
        if mode == "touch":
            return super()._base_set(mode, key, value, timeout)  # type: ignore[misc]
        seconds = self.get_backend_timeout(timeout)
        expires = datetime.max.replace(tzinfo=UTC) if seconds is None else datetime.fromtimestamp(seconds, UTC)
        now, table = timezone.now().replace(microsecond=0), connection.ops.quote_name(self._table)
        row = {
            "key": key,
            "value": base64.b64encode(pickle.dumps(value)).decode(),
            "expires": connection.ops.adapt_datetimefield_value(expires.replace(microsecond=0)),
            "now": connection.ops.adapt_datetimefield_value(now),
        }
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT COUNT(*) FROM {table}")
            if (count := cursor.fetchone()[0]) > self._max_entries:
                self._cull(connection.alias, cursor, now, count)  # type: ignore[attr-defined]
            cursor.execute(
                f"INSERT INTO {table} (cache_key, value, expires) VALUES (%(key)s, %(value)s, %(expires)s) "
                "ON CONFLICT (cache_key) DO UPDATE SET value = excluded.value, expires = excluded.expires"
                + (f" WHERE {table}.expires < %(now)s" if mode == "add" else ""),
                row,
            )
            return cursor.rowcount == 1
