"""The transaction that every change to the desk's records runs in."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from typing import Protocol

from django.db import connection, transaction

from common.memo import memoized
from common.refusal import Stale

_DESK_LOCK = 0x45584454
_is_held = ContextVar("is_held", default=False)


@contextmanager
def exclusive(*, savepoint: bool = True) -> Iterator[None]:
    """One writer at a time, on both engines. Use as `with exclusive():` or `@exclusive()`; it nests.

    Notice numbers, the register and the audit chain each need one order of events, and a single lock cannot
    deadlock. Read again inside it whatever you decide on, and never render, parse or send while holding it.
    Without `savepoint`, a nested block that fails takes the outer one with it, and costs no query.
    """
    with transaction.atomic(savepoint=savepoint), nullcontext() if _is_held.get() else memoized():
        # SQLite has taken its write lock already, with BEGIN IMMEDIATE.
        if connection.vendor == "postgresql" and not _is_held.get():
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_DESK_LOCK])
        token = _is_held.set(True)
        try:
            yield
        finally:
            _is_held.reset(token)


class Versioned(Protocol):
    @property
    def version(self) -> int: ...


def require_version(record: Versioned, version: int) -> None:
    if record.version != version:
        raise Stale(
            f"{record} has changed since you opened it (you have version {version}, it is now {record.version}). "
            "Nothing was saved. Look at the change, then try again."
        )
