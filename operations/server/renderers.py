"""Processes that render PDFs for the one that starts them. They use no database, and import this before Django."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

import django

from operations.server.pdf_engine import collect_garbage_seldom, load_pdf_engine

# Rendering is half of the demonstration's work, so more would only wait.
_COUNT = 2


@contextmanager
def started() -> Iterator[Executor]:
    # Not forked: neither an open transaction nor Pango survives that safely.
    pool = ProcessPoolExecutor(_COUNT, multiprocessing.get_context("spawn"), initializer=_prepare)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then stops us.
    threading.Thread(target=_stop_with_parent, daemon=True).start()
    collect_garbage_seldom()
    django.setup()
    load_pdf_engine()


def _stop_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
