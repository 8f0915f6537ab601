from datetime import timedelta

import pytest
from django.db import OperationalError
from django.template import Context, Template
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from accounts.models import AuditEntry
from jobs.mail import send_later
from jobs.models import Heartbeat, Job
from jobs.runner import run_due

PARTS = ["beat", "evening", "uploads", "delivery"]


@pytest.fixture
def clock(db, time_machine):
    time_machine.move_to(timezone.now(), tick=False)
    for name in PARTS:
        Heartbeat.note(name)
    return time_machine


@pytest.fixture
def failed(db):
    send_later("a@firm.example", "<b>Hello</b>", "Text", key="k")
    Job.objects.update(state="failed", attempts=10, last_error="<i>Refused</i>", finished_at=timezone.now())
    return Job.objects.get()


def alert():
    return Template("{% load health %}{% health_alert %}").render(Context())


@pytest.mark.parametrize("silent", PARTS)
def test_readiness_notices_each_silent_part_while_the_site_stays_healthy(client, clock, silent):
    clock.shift(45)
    assert client.get("/readyz").status_code == 200
    clock.shift(1)
    for name in set(PARTS) - {silent}:
        Heartbeat.note(name)
    response = client.get("/readyz")
    assert response.status_code == 503
    assert response.json() == dict.fromkeys(["database", *PARTS], "ok") | {silent: "silent"}
    assert client.get("/healthz").status_code == 200
    assert silent in alert().lower()


def test_the_cause_of_trouble_is_told_to_the_desk_and_not_to_visitors(client, clock):
    assert "callout" not in alert()
    Heartbeat.note("beat", "The broker cannot be reached.")
    assert client.get("/readyz").json()["beat"] == "troubled"
    assert "The broker cannot be reached." in alert()


def test_without_its_database_the_site_is_not_healthy(client, db, monkeypatch):
    def refuse():
        raise OperationalError("connection refused")

    monkeypatch.setattr(Heartbeat.objects, "in_bulk", refuse)
    response = client.get("/healthz")
    assert (response.status_code, response.json()) == (503, {"database": "unreachable"})


@pytest.mark.parametrize(("token", "header"), [("", ""), ("", "Bearer "), ("right", "Bearer wrong"), ("right", "é")])
def test_metrics_are_refused_without_the_token(client, manager, settings, token, header):
    settings.METRICS_TOKEN = token
    client.force_login(manager)
    assert client.get("/metrics", headers={"Authorization": header}).status_code == 401


def test_metrics_count_failed_and_waiting_jobs(client, clock, failed, settings):
    settings.METRICS_TOKEN = "right"
    send_later("a@firm.example", "Next", "Text", key="next")
    clock.shift(60)
    Heartbeat.note("beat")
    text = client.get("/metrics", headers={"Authorization": "Bearer right"}).text
    values = {
        (sample.name, *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }
    assert values["exdate_jobs", "delivery", "failed"] == 1
    assert values["exdate_queue_wait_seconds", "delivery"] == 60
    assert (values["exdate_up", "beat"], values["exdate_up", "evening"]) == (1, 0)


def test_a_failed_job_shows_its_error_as_text_and_can_be_retried(client, clock, manager, failed, mailoutbox):
    client.force_login(manager)
    page = client.get("/jobs/").text
    assert "&lt;b&gt;Hello" in page
    assert "&lt;i&gt;Refused" in page
    assert "1 job has failed" in client.get("/jobs/alert/").text
    client.post(f"/jobs/{failed.pk}/retry/")
    run_due(raise_errors=True)
    assert len(mailoutbox) == 1
    assert AuditEntry.objects.get(action="retried the job").actor == manager
    assert "nothing to retry" in client.post(f"/jobs/{failed.pk}/retry/", follow=True).text


def test_work_that_is_planned_for_later_does_not_crowd_out_work_that_is_in_trouble(client, manager, failed):
    later = timezone.now() + timedelta(days=1)
    Job.objects.update(state="waiting", attempts=2, due_at=later)
    for key in range(20):
        Job.objects.create(key=key, queue="evening", due_at=later, tries=1)
    client.force_login(manager)
    page = client.get("/jobs/").context
    assert (list(page["under_way"]), len(page["planned"])) == ([failed], 5)


def test_all_failed_jobs_can_be_retried_at_once(client, approver, failed):
    client.force_login(approver)
    client.post("/jobs/retry/")
    assert Job.objects.get(pk=failed.pk).state == "waiting"


def test_only_an_administrator_dismisses_the_evenings_work(client, manager, administrator, failed):
    Job.objects.update(queue="evening")
    for user, state in [(manager, "failed"), (administrator, "dismissed")]:
        client.force_login(user)
        client.post(f"/jobs/{failed.pk}/dismiss/")
        assert Job.objects.get(pk=failed.pk).state == state


def test_a_member_can_neither_see_nor_retry_jobs(client, member, failed):
    client.force_login(member)
    assert client.get("/jobs/").status_code == 403
    assert client.post(f"/jobs/{failed.pk}/retry/").status_code == 403


@pytest.mark.parametrize("host", ["10.0.3.17:8000", "exdate_web_1", ""])
def test_the_probes_and_nothing_else_answer_to_an_instances_own_name(db, client, settings, host):
    settings.METRICS_TOKEN, settings.SECURE_SSL_REDIRECT = "token", True
    headers = {"Host": host, "Authorization": "Bearer token"}
    assert [client.get(path, headers=headers).status_code for path in ("/healthz", "/metrics")] == [200, 200]
    assert client.get("/readyz", headers=headers).json()["database"] == "ok"
    assert client.get("/metrics", headers={"Host": host}).status_code == 401
    for path in ("/", "/account/login/", "/api/v1/notices/", "/static/css/base.css", "/healthz/", "/metrics/x"):
        assert {client.get(path, headers=headers, secure=secure).status_code for secure in (False, True)} == {400}
