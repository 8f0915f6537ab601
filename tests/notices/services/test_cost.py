"""What one dividend costs the database."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from notices.models import Notice, PublishedFile
from notices.services import signoff
from tests import desk


def test_one_dividend_takes_at_most_400_queries_from_its_terms_to_the_final_pdf(manager, approver):
    with desk.at("2026-03-02 10:00"):
        share = desk.share(manager)
        desk.work()

    def approve(stage):
        notice = desk.draft(event, stage)
        signoff.approve(approver, notice, version=notice.version)
        desk.work()

    with CaptureQueriesContext(connection) as queries:
        with desk.at("2026-03-02 10:00"):
            event = desk.event(manager, share)
            signoff.submit(manager, desk.draft(event), version=1)
            approve(Notice.Stage.ANNOUNCEMENT)
        with desk.at(desk.EVENING):
            desk.enter(manager, event)
            desk.work()
            approve(Notice.Stage.RESULT)

    assert PublishedFile.objects.count() == 2
    # SQLite takes the lock with BEGIN, and PostgreSQL with a statement of its own.
    assert sum("pg_advisory" not in query["sql"] for query in queries) <= 400
