import pytest

from jobs import registry


@pytest.fixture(autouse=True)
def _own_registry(db):
    """These tests declare jobs and sweeps of their own, and run without the other apps' sweeps."""
    kinds, sweeps = dict(registry.kinds), list(registry.sweeps)
    registry.sweeps.clear()
    yield
    registry.kinds.clear()
    registry.kinds.update(kinds)
    registry.sweeps[:] = sweeps
