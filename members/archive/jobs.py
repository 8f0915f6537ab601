"""Indexing ahead of the first reader, who would otherwise wait for it."""

from jobs.queue import enqueue
from jobs.registry import job, sweep
from members.archive import indexing


@sweep
def find_released() -> None:
    if newest := indexing.waiting().last():
        enqueue("members.index", newest, {}, label="Adding new notices to the archive")


job("members.index", queue="delivery")(indexing.catch_up)
