import pytest

from tests import desk
from tests.files import ISIN


@pytest.fixture
def evening():
    with desk.at(desk.EVENING):
        yield


@pytest.fixture
def share(manager, evening):
    return desk.share(manager, isin=ISIN)


@pytest.fixture
def event(manager, share):
    return desk.event(manager, share)
