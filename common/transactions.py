"""The transaction that every change to the desk's records runs in."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from typing import Protocol

from django.conf import settings
from django.db import OperationalError, connection, transaction

from common.memo import memoized
from common.outages import Outage, outage_behind
from common.postgresql import limits
from common.refusal import Stale

_DESK_LOCK = 0x45584454
_is_held = ContextVar("is_held", default=False)
_SHORT_WAIT_SECONDS = 0.5
_last_wait_failed = False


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
            _take_the_lock()
        token = _is_held.set(True)
        try:
            yield
        finally:
            _is_held.reset(token)


def _take_the_lock() -> None:
    """After one wait has failed, this process's next ones are short, so that writers cannot fill all its threads."""
    global _last_wait_failed
    wait = _SHORT_WAIT_SECONDS if _last_wait_failed else settings.LOCK_WAIT_SECONDS
    try:
        with connection.cursor() as cursor:
            # Set again, since behind a pooler each transaction may have another connection.
            cursor.execute(f"SELECT {limits(wait, local=True)}, pg_advisory_xact_lock({_DESK_LOCK})")
    except OperationalError as error:
        _last_wait_failed = outage_behind(error) is Outage.BUSY
        raise
    _last_wait_failed = False


class Versioned(Protocol):
    @property
    def version(self) -> int: ...


def require_version(record: Versioned, version: int) -> None:
    if record.version != version:
        raise Stale(
            f"{record} has changed since you opened it (you have version {version}, it is now {record.version}). "
            "Nothing was saved. Look at the change, then try again."
        )
