"""Drills run on a PostgreSQL and a Redis of their own, whatever DATABASE_URL and REDIS_URL say."""

import shutil
import uuid

import pytest

from tests.drills.evening import Evening
from tests.processes import PostgreSQL, Redis, Site, using_database


def _migrate(folder, **environment):
    migrated = Site(folder, **environment).run("migrate", "--skip-checks")
    assert migrated.returncode == 0, migrated.stderr


@pytest.fixture(scope="session")
def postgresql(tmp_path_factory):
    with PostgreSQL() as server:
        _migrate(tmp_path_factory.mktemp("migrate"), DATABASE_URL=server.create_database("migrated"))
        yield server


@pytest.fixture(scope="session")
def migrated_sqlite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("migrate")
    _migrate(folder)
    return folder / "data" / "exdate.sqlite3"


@pytest.fixture
def redis():
    with Redis() as server:
        yield server


@pytest.fixture
def engine():
    """A drill that also holds for one machine with no configuration overrides this with a parameter."""
    return "postgresql"


@pytest.fixture
def evening(request, engine, tmp_path, django_db_blocker):
    if engine == "postgresql":
        url = request.getfixturevalue("postgresql").create_database(uuid.uuid4().hex, copy_of="migrated")
        broker = request.getfixturevalue("redis").url
    else:
        url, broker = f"sqlite:///{shutil.copy(request.getfixturevalue('migrated_sqlite'), tmp_path)}", ""
    site = Site(
        tmp_path,
        DATABASE_URL=url,
        REDIS_URL=broker,
        DJANGO_SETTINGS_MODULE="tests.drills.settings",
        EXDATE_TEST_TRAPS=str(tmp_path),
        EXDATE_LEASE_SECONDS="4",
        EXDATE_SILENCE_SECONDS="9",
        EXDATE_LOG_LEVEL="info",
    )
    with django_db_blocker.unblock(), using_database(url), site:
        yield Evening(site)
    print(site.output)
