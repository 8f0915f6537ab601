"""PostgreSQL as a machine room has it: failing over, behind a pooler, and with a client that has frozen."""

import http.client
import io
import signal
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from urllib.request import Request, urlopen

import psycopg
import pytest
from django.urls import reverse

from tests import desk
from tests.drills.failover import Failover
from tests.processes import PATIENCE, PgBouncer, Site, wait_for

pytestmark = pytest.mark.drill


def connect_through(site, postgresql, port):
    site.environment["DATABASE_URL"] = site.environment["DATABASE_URL"].replace(f":{postgresql.port}/", f":{port}/")


def test_the_server_vanishes_without_closing_its_connections(evening, postgresql):
    """Left to TCP, beat would wait a quarter of an hour, which is far beyond a drill's patience."""
    evening.add_events(1)
    with Failover(postgresql.port) as failover:
        connect_through(evening.site, postgresql, failover.port)
        evening.start()
        # Between two queries, so that beat's next is never acknowledged. Keepalives do not find that case.
        evening.beat.popen.send_signal(signal.SIGSTOP)
        time.sleep(1)
        failover.happen()
        evening.beat.popen.send_signal(signal.SIGCONT)
        evening.strike()
        evening.finish()
        assert "timed out" in evening.beat.output
        assert all(process.is_running for process in evening.site.processes)


def test_an_evening_behind_pgbouncer_with_its_evidence_and_backup(evening, postgresql, tmp_path):
    evening.add_events(1)
    site = evening.site
    with PgBouncer(postgresql) as pooler:
        connect_through(site, postgresql, pooler.port)
        site.web()
        evening.start()
        evening.strike()
        (notice,) = evening.in_review()
        desk.explain_warnings(evening.manager, notice)
        assert evening.approval(notice)() == 302
        evening.finish()

        address = site.url + reverse("desk:event_evidence", args=[evening.events[0].pk])
        with urlopen(Request(address, headers=evening.signed_in(evening.manager)), timeout=PATIENCE) as response:
            names = zipfile.ZipFile(io.BytesIO(response.read())).namelist()
        assert any(name.endswith(".pdf") for name in names)
        for command in (["backup", tmp_path / "desk.zip"], ["verify"]):
            done = site.run(*command)
            assert done.returncode == 0, done.stdout + done.stderr


def test_a_frozen_holder_of_the_lock_stops_no_reader_and_is_ended(evening):
    evening.add_events(2)
    site = evening.site
    site.web("--threads", "2", EXDATE_LOCK_WAIT_SECONDS="1")
    evening.start()
    evening.strike()
    first, second = evening.in_review()
    for notice in (first, second):
        desk.explain_warnings(evening.manager, notice)
    evening.wait_until_idle()
    approve, reader = evening.approval(second), evening.signed_in(evening.manager)

    def freeze_an_approval(other, seconds):
        other.environment = site.environment
        holder = other.web(EXDATE_FROZEN_SECONDS=seconds)
        trap = evening.trap("approve").arm()
        line = http.client.HTTPConnection("127.0.0.1", other.port)
        address = reverse("desk:notice_approve", args=[first.pk])
        line.request("POST", address, f"version={first.version}", evening.signed_in(evening.approver))
        wait_for(trap.caught, "the approval to hold the lock")
        return holder, trap

    with Site(site.folder / "frozen for long") as other, ThreadPoolExecutor(6) as pool:
        _, trap = freeze_an_approval(other, str(PATIENCE))
        writes = [pool.submit(approve) for _ in range(6)]
        assert site.request(reverse("desk:tonight"), headers=reader)[0] == 200
        assert [write.result() for write in writes] == [503] * 6
    trap.let_go()

    with Site(site.folder / "frozen until ended") as other:
        holder, _ = freeze_an_approval(other, "15")
        wait_for(lambda: approve() == 302, "the server to end the frozen holder")
        assert holder.is_running
    evening.finish()


def test_a_database_that_is_not_utf_8_is_refused(postgresql, tmp_path):
    with psycopg.connect(postgresql.url(), autocommit=True) as admin:
        admin.execute("CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0")
    for command in ("migrate", "beat"):
        refused = Site(tmp_path, DATABASE_URL=postgresql.url("latin")).run(command)
        assert refused.returncode == 1
        assert refused.stderr.startswith("The database's encoding is LATIN1, and Exdate needs UTF8")
