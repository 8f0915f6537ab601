"""This app's background work."""

from adjustments.imports import services
from jobs.registry import job


@job(services.READ_JOB, queue="uploads", tries=3, on_failure=services.give_up)
def read_import(pk: int, version: int) -> None:
    services.finish_reading(pk, version)
