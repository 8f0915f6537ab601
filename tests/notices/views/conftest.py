import pytest

from notices.services import evening_run
from tests import desk
from tests.pages import Reader


@pytest.fixture(autouse=True)
def _evening(monkeypatch):
    """Just after the run of an event with the builders' ex-date. PDFs have tests of their own, and are slow."""
    monkeypatch.setattr("notices.pdf.render", lambda document, logo: f"%PDF {document.number}{document.title}".encode())
    with desk.at("2026-03-19 19:35"):
        yield


@pytest.fixture
def as_manager(manager):
    return Reader(manager)


@pytest.fixture
def as_approver(approver):
    return Reader(approver)


@pytest.fixture
def share(manager, approver):
    return desk.share(manager)


@pytest.fixture
def event(manager, share):
    return desk.event(manager, share)


@pytest.fixture
def announced(manager, approver, event):
    desk.publish(manager, approver, desk.draft(event), release=False)
    event.refresh_from_db()
    return event


@pytest.fixture
def final(manager, announced):
    """In review, with the factor (100 - 5) / 100."""
    desk.enter(manager, announced)
    evening_run.run_event(announced)
    return desk.draft(announced)
