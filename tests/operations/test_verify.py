import zlib
from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction
from django.db.models import Subquery

from accounts.models import AuditEntry
from adjustments.models import Calculation, Series, SourceFile
from common.refusal import Refusal
from jobs.models import Job
from members.models import ArchivedEvent, ArchivedSeries
from notices.models import NumberCounter, Publication, PublishedFile, Review, Revision
from tests import desk
from tests.thaw import thawed

TAMPERING = [
    (AuditEntry.objects.filter(sequence=2), {"actor_name": "Nobody"}, "Audit entry 2 does not match its digest."),
    (Calculation.objects, {"factor": Decimal("0.96")}, "The audit log disagrees with its factor."),
    (
        Series.objects.filter(name="ABC6L95X"),
        {"price": Decimal(96)},
        "ABC6L95X at 96 x 105, which notice 01/26 does not",
    ),
    (Series.objects.filter(name="ABC6L95X"), {"isin": "SE0000108656"}, "the ISIN SE0000108656, which no notice does."),
    (Series.objects.filter(name="ABC6L95X"), {"is_replaced": True}, "ABC6L100 does not have exactly one row in force."),
    (
        Series.objects.filter(name="ABC6L100"),
        {"price": Decimal(99)},
        "listed at 99 x 100, which the audit log does not.",
    ),
    (Series.objects, {"delisted_on": date(2026, 6, 1)}, "another delisting of ABC6L95X than the audit log."),
    (ArchivedSeries.objects, {"cells": ["call", "", "ABC6L100"]}, "The archive's series of notice 01/26 differ"),
    (ArchivedEvent.objects, {"factor": "0.96"}, "The archive's events of notice 01/26 differ"),
    (ArchivedEvent.objects, {"is_latest": False}, "wrong about whether notice 01/26 is the latest"),
    (Publication.objects, {"snapshot": Subquery(Revision.objects.values("snapshot")[:1])}, "is not what was approved."),
    (PublishedFile.objects, {"content": b"%PDF"}, "The PDF of notice 01/26 does not match its SHA-256."),
    (SourceFile.objects, {"compressed": zlib.compress(b"other")}, "trades.csv does not match its SHA-256."),
    (SourceFile.objects, {"compressed": b"other"}, "trades.csv cannot be unpacked."),
    (NumberCounter.objects, {"next": 3}, "Notice 2 of 2026 is missing."),
    (Publication.objects, {"serial": 7}, "Notice 7 of 2026 has a number that the year's counter did not give."),
]


def faults_reported():
    output = StringIO()
    with pytest.raises(Refusal, match="Faults found"):
        call_command("verify", stdout=output)
    return output.getvalue()


def test_an_untouched_desk_verifies_and_each_kind_of_tampering_is_named(published):
    output = StringIO()
    call_command("verify", stdout=output)
    assert AuditEntry.objects.last().digest in output.getvalue()
    connection.check_constraints()
    for rows, change, fault in TAMPERING:
        with transaction.atomic():
            with thawed():
                rows.update(**change)
                connection.check_constraints()
            assert fault in faults_reported()
            transaction.set_rollback(True)


def test_a_notice_without_its_pdf_is_a_fault_unless_a_job_will_make_it(manager, approver):
    with desk.at("2026-03-02 09:00"):
        desk.publish(manager, approver, desk.draft(desk.event(manager, desk.share(manager))), release=False)
    call_command("verify", stdout=StringIO())
    Job.objects.update(state="dismissed")
    assert "Notice 01/26 has no PDF." in faults_reported()


def test_the_database_refuses_to_change_or_delete_what_a_published_notice_rests_on(published):
    for model in (Calculation, Revision, Review, Publication, PublishedFile):
        for statement in ("UPDATE {} SET id = id", "DELETE FROM {}"):
            with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
                connection.cursor().execute(statement.format(model._meta.db_table))
