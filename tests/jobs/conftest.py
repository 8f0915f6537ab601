import pytest

from jobs import registry
from jobs.broker import app


@pytest.fixture(autouse=True)
def _own_registry(db):
    """These tests declare tasks and sweeps of their own, and run without the other apps' sweeps."""
    known, sweeps = set(registry.tasks), list(registry.sweeps)
    registry.sweeps.clear()
    yield
    for name in registry.tasks.keys() - known:
        del registry.tasks[name], app.tasks[name]
    registry.sweeps[:] = sweeps
