"""Django's PostgreSQL backend, with limits on waiting, and fit for a pooler in transaction mode."""

from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db.backends.postgresql import base

from common.postgresql import limits


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        connection = super().get_new_connection(conn_params)
        encoding = connection.info.parameter_status("server_encoding")
        if encoding != "UTF8":
            connection.close()
            raise ImproperlyConfigured(
                f"The database's encoding is {encoding}, and Exdate needs UTF8 to store every name. "
                "Make a new one with `createdb --encoding UTF8 --locale C.UTF-8 --template template0`."
            )
        return connection

    def init_connection_state(self) -> None:
        super().init_connection_state()
        # Not as options of the connection, which PgBouncer refuses.
        with self.wrap_database_errors:
            self.connection.execute(f"SELECT {limits(settings.LOCK_WAIT_SECONDS, local=False)}")

    def chunked_cursor(self) -> Any:
        """Outside a transaction, a pooler may send the next fetch to a connection that does not have the cursor."""
        return super().chunked_cursor() if self.in_atomic_block else self.cursor()
