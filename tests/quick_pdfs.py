"""Tests of the workflow need a file for each notice, not WeasyPrint's half second. The renderer has its own tests."""

import pytest

from notices import pdf


@pytest.fixture(autouse=True)
def quick_pdfs(monkeypatch):
    monkeypatch.setattr(pdf, "render", lambda document, logo=None: f"%PDF {document.number} {document.text()}".encode())
