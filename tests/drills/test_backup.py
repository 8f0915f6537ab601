"""How a desk outgrows one machine, and comes back."""

import uuid

import pytest

from common.transactions import exclusive
from notices.models import Publication, PublishedFile
from tests import desk
from tests.processes import using_database, wait_for

pytestmark = pytest.mark.drill


def pdfs():
    return [(file.publication.number, bytes(file.content)) for file in PublishedFile.objects.order_by("pk")]


@pytest.mark.parametrize("engine", ["sqlite", "postgresql"])
def test_a_backup_made_in_mid_approval_carries_on_in_the_other_engine(evening, engine, postgresql, redis, tmp_path):
    evening.add_events(3)
    evening.start()
    evening.strike()
    first, second, _ = evening.in_review()
    desk.publish(evening.manager, evening.approver, first, release=False)
    published = wait_for(pdfs, "the first PDF")
    desk.explain_warnings(evening.manager, second)
    evening.wait_until_idle()

    site = evening.site
    with exclusive():
        desk.publish(evening.manager, evening.approver, second, release=False)
        backup = site.run("backup", tmp_path / "desk.zip")
    assert backup.returncode == 0, backup.stderr
    for process in site.processes:
        process.kill()

    other = postgresql.create_database(uuid.uuid4().hex) if engine == "sqlite" else f"sqlite:///{tmp_path}/new.sqlite3"
    site.environment |= {"DATABASE_URL": other, "REDIS_URL": redis.url}
    restore = site.run("restore", tmp_path / "desk.zip")
    assert restore.returncode == 0, restore.stdout + restore.stderr
    assert "ok    Calculations, computed again: 3" in restore.stdout
    with using_database(other):
        assert (pdfs(), Publication.objects.count()) == (published, 1)
        evening.start()
        evening.finish()
        assert Publication.objects.order_by("pk")[1].file.pk > 1_000_000
