"""A busy, full or vanished database, as a person and a program meet it. The errors are the engines' own."""

import html
import re
import threading
from contextlib import contextmanager
from datetime import timedelta

import pytest
import time_machine
from django.core.cache import cache
from django.db import OperationalError, connection
from django.test import Client

from accounts.models import Firm
from accounts.services.tokens import make_token
from common.outages import Outage, outage_behind
from common.transactions import exclusive
from jobs.models import Job
from jobs.runner import run_next
from jobs.services import enqueue
from tests.processes import free_port, using_database

pytestmark = pytest.mark.django_db(transaction=True)

FIRMS, NAME = "/people/firms/", 'Firm "Å" <b>'


@contextmanager
def desk_held(settings):
    settings.LOCK_WAIT_SECONDS = 0.05
    held, done = threading.Event(), threading.Event()

    def hold():
        with exclusive():
            held.set()
            done.wait()
        connection.close()

    def wait_on_sqlite(milliseconds):
        if connection.vendor == "sqlite":
            connection.cursor().execute(f"PRAGMA busy_timeout = {milliseconds}")

    wait_on_sqlite(50)
    (holder := threading.Thread(target=hold)).start()
    assert held.wait(60)
    try:
        yield
    finally:
        done.set()
        holder.join()
        wait_on_sqlite(60_000)


@contextmanager
def disk_full(table, verb="INSERT"):
    """A write to this table needs room that is not there."""
    if connection.vendor == "postgresql":
        start = [
            "CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'",
            f"CREATE TRIGGER filling BEFORE {verb} ON {table} EXECUTE FUNCTION full_disk()",
        ]
        end = ["DROP FUNCTION full_disk CASCADE"]
    else:
        start = [
            "CREATE TABLE filling (bytes)",
            f"CREATE TRIGGER filling BEFORE {verb} ON {table} BEGIN INSERT INTO filling VALUES (zeroblob(9e7)); END",
            "PRAGMA max_page_count = 1",
        ]
        end = ["PRAGMA max_page_count = 1000000000", "DROP TRIGGER filling", "DROP TABLE filling"]
    for statement in start:
        connection.cursor().execute(statement)
    try:
        yield
    finally:
        for statement in end:
            connection.cursor().execute(statement)


def fields_in(page):
    found = re.findall(r'<input type="hidden" name="([^"]*)" value="([^"]*)"', page.text)
    return {html.unescape(name): html.unescape(value) for name, value in found}


@pytest.mark.parametrize("outage", [Outage.BUSY, Outage.DISK_FULL])
def test_a_form_that_cannot_be_saved_says_why_and_can_be_sent_again(administrator, settings, outage):
    client = Client(enforce_csrf_checks=True)
    client.force_login(administrator)
    typed = {"csrfmiddlewaretoken": fields_in(client.get(FIRMS))["csrfmiddlewaretoken"], "name": NAME}
    with desk_held(settings) if outage is Outage.BUSY else disk_full("accounts_firm"):
        page = client.post(FIRMS, typed)
        assert client.get(FIRMS).status_code == 200
    assert (page.status_code, page["Retry-After"], Firm.objects.count()) == (503, "30", 0)
    assert outage.value in page.text
    assert NAME not in page.text
    client.post(FIRMS, fields_in(page))
    assert Firm.objects.get().name == NAME


def test_a_program_is_told_by_a_code(member, client, settings):
    headers = {"Authorization": f"Bearer {make_token(member, name='Back office')[1]}"}
    with desk_held(settings):
        answer = client.post(
            "/api/v1/feed-addresses/", {"name": "Mine", "scope": "everything"}, "application/json", headers=headers
        )
        assert client.get("/api/v1/notices/", headers=headers).status_code == 200
    assert (answer.status_code, answer.json()["code"]) == (503, "unavailable")


@pytest.mark.parametrize("table", ["cache", "django_session"])
def test_signing_in_on_a_full_disk_is_not_told_as_too_many_attempts_and_shows_no_password(manager, client, table):
    with disk_full(table):
        page = client.post("/account/login/", {"login": manager.email, "password": "correct horse battery"})
    assert (page.status_code, "disk is full" in page.text, "horse" in page.text) == (503, True, False)


def test_someone_who_is_signed_in_can_read_on_a_full_disk(manager, client):
    client.force_login(manager)
    client.get("/account/")
    with disk_full("django_session", "UPDATE"), time_machine.travel(timedelta(minutes=1)):
        assert client.get("/account/").status_code == 200


def test_a_job_that_meets_a_held_desk_uses_no_try(settings, monkeypatch):
    enqueue("members.fan_out", 1, {}, label="Telling members")

    def meets_a_held_desk():
        with desk_held(settings), exclusive():
            pass

    monkeypatch.setattr("members.tasks.tell_members.run", meets_a_held_desk)
    assert run_next("delivery")
    assert Job.objects.values_list("state", "attempts").get() == ("waiting", 0)


def test_a_server_that_is_gone_is_an_outage_and_a_fault_in_a_query_is_none():
    with using_database(f"postgres://exdate@127.0.0.1:{free_port()}/exdate"), pytest.raises(OperationalError) as gone:
        Firm.objects.count()
    with pytest.raises(Exception, match="nonesuch") as fault:
        connection.cursor().execute("SELECT * FROM nonesuch")
    assert (outage_behind(gone.value), outage_behind(fault.value)) == (Outage.UNREACHABLE, None)


def test_the_cache_adds_only_what_is_missing_or_has_expired():
    assert [cache.add("key", 1, 60), cache.add("key", 2, 60), cache.get("key")] == [True, False, 1]
    with time_machine.travel(timedelta(minutes=2)):
        assert (cache.add("key", 3, 60), cache.get("key")) == (True, 3)
    cache.set("key", 4, None)
    assert cache.get("key") == 4
    cache.clear()
