import hashlib
import shutil
import zlib

import pytest
from django.core.management import call_command

from adjustments.models import SourceFile
from tests import desk
from tests.processes import using_database


@pytest.fixture(scope="session")
def migrated_file(tmp_path_factory, django_db_setup, django_db_blocker):
    file = tmp_path_factory.mktemp("migrated") / "exdate.sqlite3"
    with django_db_blocker.unblock(), using_database(f"sqlite:///{file}"):
        call_command("migrate", verbosity=0)
    return file


@pytest.fixture
def empty_desk(migrated_file, tmp_path):
    """Each call gives another database with its tables, to restore into."""
    names = (tmp_path / f"empty-{number}.sqlite3" for number in range(10))
    return lambda: using_database(f"sqlite:///{shutil.copy(migrated_file, next(names))}")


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
