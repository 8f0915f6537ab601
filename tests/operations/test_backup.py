import json
import zipfile
from io import BytesIO, StringIO

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from accounts.models import Firm, User
from common import frozen
from common.refusal import Refusal
from notices.models import Restore
from operations.services.backup.restoring import restore_backup
from operations.services.backup.writing import write_backup
from tests import desk
from tests.processes import using_database


@pytest.fixture
def new_database(db, tmp_path):
    return lambda name="new": using_database(f"sqlite:///{tmp_path}/{name}.sqlite3")


def backup():
    file = BytesIO()
    write_backup(file)
    return file


def every_row():
    return {
        model._meta.label: list(model._base_manager.order_by("pk").values())
        for model in apps.get_models(include_auto_created=True)
        if model is not Restore
    }


def rewritten(file, name, change):
    copy = BytesIO()
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(copy, "w") as new:
        for each in old.namelist():
            new.writestr(each, change(old.read(each)) if each == name else old.read(each))
    return copy


def with_manifest(file, **changes):
    return rewritten(file, "manifest.json", lambda text: json.dumps(json.loads(text) | changes))


def test_a_restored_desk_has_every_row_as_it_was_and_gives_no_id_again(published, new_database, tmp_path):
    gone = Firm.objects.create(name="Gone")
    last_id = gone.pk
    gone.delete()
    before = every_row()
    call_command("backup", tmp_path, stdout=StringIO())
    (file,) = tmp_path.iterdir()
    assert file.stat().st_mode & 0o777 == 0o600
    with new_database():
        call_command("restore", file, stdout=StringIO())
        assert every_row() == before
        assert Firm.objects.create(name="Next").pk > last_id + 1_000_000


def test_a_second_restore_of_the_same_backup_gives_ids_above_the_firsts(manager, empty_desk):
    file, ids = backup(), []
    for day in ("2026-01-20", "2026-01-21"):
        with empty_desk(), desk.at(f"{day} 12:00"):
            restore_backup(file)
            ids.append(Firm.objects.create(name="Next").pk)
    assert ids[1] - ids[0] == 24 * 3600


def test_a_database_in_use_is_not_restored_into(manager):
    with pytest.raises(Refusal, match="only into an empty one"):
        restore_backup(backup())


def test_a_damaged_or_newer_backup_is_refused_and_leaves_no_row(manager, approver):
    good = backup()
    User.objects.all().delete()
    for file, reason in [
        (BytesIO(b"name,price\n"), "not a whole backup"),
        (BytesIO(good.getvalue()[:-100]), "not a whole backup"),
        (rewritten(good, "accounts.user.jsonl", lambda text: text.splitlines()[0]), "has 1 of its 2 rows"),
        (rewritten(good, "accounts.user.jsonl", lambda text: text * 2), "does not accept"),
        (with_manifest(good, format=2), "format 2"),
        (with_manifest(good, migrations=[["jobs", "9999_future"]]), "lacks jobs.9999_future"),
        (with_manifest(good, migrations=[["jobs", "0001_initial"]]), "has newer tables"),
    ]:
        with pytest.raises(Refusal, match=reason):
            restore_backup(file)
        assert not User.objects.exists()


def test_an_older_versions_backup_is_migrated_as_it_is_restored(new_database):
    with new_database("old"):
        state = MigrationExecutor(connection).migrate([("accounts", "0001_initial")])
        state.apps.get_model("accounts", "Firm").objects.create(name="Member Firm A")
        old = backup()
    with new_database():
        restore_backup(old)
        assert Firm.objects.get().name == "Member Firm A"
        assert frozen.faults() == []
