"""This app's background work."""

from adjustments.imports import services
from common import clock
from jobs.queue import enqueue
from jobs.registry import job, sweep

PRUNE_JOB = "adjustments.prune_imports"


@job(services.READ_JOB, queue="uploads", tries=3, on_failure=services.give_up)
def read_import(pk: int, version: int) -> None:
    services.finish_reading(pk, version)


@sweep
def find_abandoned_imports() -> None:
    if services.abandoned().exists():
        enqueue(PRUNE_JOB, clock.today().isoformat(), {}, label="Delete uploads that were never used")


job(PRUNE_JOB, queue="uploads")(services.prune)
