import pytest
from django.db import IntegrityError, connection, transaction

from accounts import audit
from accounts.models import AuditEntry
from common import frozen
from tests.thaw import thawed

WHOLESALE = {
    "sqlite": "INSERT OR REPLACE INTO accounts_auditentry SELECT * FROM accounts_auditentry",
    "postgresql": "TRUNCATE accounts_auditentry CASCADE",
}


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    "statement",
    ["UPDATE accounts_auditentry SET action = 'x'", "DELETE FROM accounts_auditentry", WHOLESALE[connection.vendor]],
)
def test_the_database_refuses_to_change_an_audit_entry(manager, statement):
    audit.record(manager, "signed in", manager)
    with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)
    assert AuditEntry.objects.get().action == "signed in"


def test_every_frozen_table_is_guarded_after_all_migrations(db):
    assert frozen.faults() == []


def test_a_lifted_guard_is_noticed(db):
    with thawed():
        assert "The database no longer refuses changes to accounts_auditentry." in frozen.faults()
