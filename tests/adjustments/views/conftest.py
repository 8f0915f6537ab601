import pytest
from django.test import Client

from notices import pdf
from tests import desk


@pytest.fixture(autouse=True)
def evening(monkeypatch):
    """These tests run on the evening before desk.EX_DATE, and look at no PDF."""
    monkeypatch.setattr(pdf, "render", lambda document, logo: b"%PDF")
    with desk.at(desk.EVENING):
        yield


@pytest.fixture
def signed_in():
    def signed_in(user):
        client = Client()
        client.force_login(user)
        return client

    return signed_in


@pytest.fixture
def client(signed_in, manager):
    return signed_in(manager)


@pytest.fixture
def adjusted(manager, approver):
    """A published extraordinary dividend of 5 on a VWAP of 100: the factor is 0.95."""
    event = desk.event(manager, desk.share(manager))
    desk.adjust(manager, approver, event)
    return event
