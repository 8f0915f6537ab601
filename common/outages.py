"""Telling an error that is the machine room's, and passes, from a fault in the code."""

import errno
import sqlite3
from enum import Enum

from django.db import DatabaseError, OperationalError


class Outage(Enum):
    """Each value is what a person is told."""

    BUSY = "Another change has held the desk for too long, so this was not saved. Try again in a minute."
    DISK_FULL = "The server’s disk is full, so this was not saved. Tell the operator, and try again when there is room."
    READ_ONLY = "The database takes no changes just now, so this was not saved. Tell the operator, then try again."
    UNREACHABLE = "The database cannot be reached. If you were saving something, check it before you try again."


_POSTGRESQL = {
    "55P03": Outage.BUSY,
    "53100": Outage.DISK_FULL,
    "25006": Outage.READ_ONLY,
    # Ended as frozen; too many connections; shut down, crashed or starting; broken off.
    **dict.fromkeys(["25P03", "53300", "57P01", "57P02", "57P03", "08006", "08P01"], Outage.UNREACHABLE),
}
_SQLITE = {
    sqlite3.SQLITE_BUSY: Outage.BUSY,
    sqlite3.SQLITE_FULL: Outage.DISK_FULL,
    sqlite3.SQLITE_IOERR_SHMSIZE: Outage.DISK_FULL,  # No room for the log's index.
    sqlite3.SQLITE_READONLY: Outage.READ_ONLY,
}


def outage_behind(error: BaseException | None) -> Outage | None:
    """Django and other libraries wrap the driver's error, so the whole chain is looked through."""
    if error is None:
        return None
    return _outage(error) or outage_behind(error.__cause__ or error.__context__)


def _outage(error: BaseException) -> Outage | None:
    match error:
        case OperationalError(__cause__=object(sqlstate=None)):  # psycopg's own, with no word from the server.
            return Outage.UNREACHABLE
        case DatabaseError(__cause__=object(sqlstate=str(state))):
            return _POSTGRESQL.get(state)
        case sqlite3.Error(sqlite_errorcode=code):
            return _SQLITE.get(code)
        case OSError(errno=errno.ENOSPC | errno.EDQUOT):
            return Outage.DISK_FULL
    return None
