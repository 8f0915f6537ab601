import hashlib
import zlib

import pytest

from adjustments.models import SourceFile
from tests import desk


@pytest.fixture
def published(manager, approver):
    """One final notice with its PDF, and a source file. The clock's microseconds are in the audit chain."""
    content = bytes(range(256))
    SourceFile.objects.create(
        name="trades.csv",
        sha256=hashlib.sha256(content).hexdigest(),
        size=len(content),
        compressed=zlib.compress(content),
        uploaded_by=manager,
    )
    with desk.at("2026-03-19 19:31:02.123456"):
        return desk.adjust(manager, approver, desk.event(manager, desk.share(manager, company="Börsen Ørsted AB")))
