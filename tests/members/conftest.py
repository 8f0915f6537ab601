import pytest

from tests.exchange import Exchange, quick_pdfs


@pytest.fixture
def exchange(manager, approver):
    """A desk whose PDFs are a line of text, which spares WeasyPrint."""
    with quick_pdfs():
        yield Exchange(manager, approver)


@pytest.fixture
def reader(client, member, settings):
    settings.SESSION_COOKIE_AGE = 10**9  # The session must outlast the moves of the clock.
    client.force_login(member)
    return client
