"""Redis, PostgreSQL or all of Exdate goes away, or does everything twice."""

import json

import pytest
from django.db import connection

from adjustments.models import Calculation
from jobs.models import Heartbeat, Job, Mail
from notices.models import Publication
from tests import desk
from tests.processes import wait_for

pytestmark = pytest.mark.drill


def test_redis_is_flushed_with_the_evenings_messages_in_it(evening, redis):
    evening.add_events(4)
    evening.start()
    evening.workers[0].stop()
    evening.strike()
    wait_for(lambda: redis.client.llen("exdate:evening") >= 4, "the messages")
    redis.client.flushall()
    evening.site.start("worker", "evening")
    wait_for(Calculation.objects.exists, "the run to begin")
    redis.client.flushall()
    evening.finish()


def test_redis_is_down_across_half_past_seven(evening, redis):
    evening.add_events(2)
    evening.site.web()
    evening.start()
    redis.stop()
    evening.strike()
    wait_for(lambda: Job.objects.due().filter(name="notices.attend").count() == 2, "the runs to be on the schedule")
    wait_for(lambda: json.loads(evening.site.request("/readyz")[1])["beat"] == "troubled", "readiness to fail")
    assert "broker cannot be reached" in Heartbeat.objects.get(name="beat").trouble
    assert not Calculation.objects.exists()
    redis.start()
    evening.finish()


def test_redis_restarts_while_the_only_worker_is_busy(evening, redis):
    evening.add_events(1)
    evening.start()
    trap = evening.trap("render").arm()
    evening.strike()
    evening.process_in(trap)
    redis.stop()
    trap.let_go()
    evening.wait_until_idle()
    wait_for(lambda: "ConnectionError" in evening.workers[0].output, "the worker to meet the outage")
    redis.start()
    evening.finish()


def test_with_redis_down_for_good_the_desk_can_still_publish(evening, redis):
    evening.add_events(1)
    redis.stop()
    evening.site.web()
    evening.strike()
    assert evening.site.run("run_due").returncode == 0
    (notice,) = evening.in_review()
    desk.explain_warnings(evening.manager, notice)
    assert evening.approval(notice)() == 302
    assert evening.site.run("run_due").returncode == 0
    evening.check()


def test_postgresql_crashes_in_the_middle_of_the_run(evening, postgresql):
    evening.add_events(3)
    evening.site.web()
    evening.start(evening_workers=2)
    trap = evening.trap("draft").arm()
    evening.strike()
    evening.process_in(trap)
    connection.close()
    postgresql.stop()
    try:
        trap.let_go()
        assert evening.site.request("/healthz")[0] == 503
        wait_for(lambda: "The database cannot be reached" in evening.beat.output, "beat to notice")
    finally:
        postgresql.start()
    evening.finish()
    assert all(process.is_running for process in evening.site.processes)
    wait_for(lambda: evening.site.request("/readyz")[0] == 200, "readiness")


def test_every_message_is_delivered_twice(evening):
    evening.add_events(4)
    evening.start(evening_workers=2, EXDATE_TEST_DOUBLE_MESSAGES="1", EXDATE_LEASE_SECONDS="60")
    evening.strike()
    evening.finish()
    assert_nothing_was_done_twice(evening)


def test_two_beats_run_at_once(evening):
    evening.add_events(4)
    second = evening.site.start("beat", EXDATE_TICK_SECONDS="0.1")
    evening.site.start("worker", "evening", "--concurrency", "2", EXDATE_LEASE_SECONDS="60")
    evening.start(evening_workers=0, EXDATE_TICK_SECONDS="0.1", EXDATE_LEASE_SECONDS="60")
    for beat in (second, evening.beat):
        wait_for(Heartbeat.objects.filter(process__endswith=f":{beat.pid}").exists, "each beat to tick")
    evening.strike()
    evening.finish()
    assert_nothing_was_done_twice(evening)


@pytest.mark.parametrize("engine", ["sqlite"])
def test_a_run_missed_while_the_server_was_down_happens_on_start_once(evening):
    evening.add_events(2)
    evening.site.serve().stop()
    assert not Calculation.objects.exists()
    evening.set_clock("2026-03-20 06:00")
    server = evening.site.serve()
    evening.in_review()
    server.stop()
    assert not Publication.objects.exists()
    evening.site.serve()
    evening.finish()


def assert_nothing_was_done_twice(evening):
    assert set(Job.objects.filter(state="done").values_list("attempts", flat=True)) == {1}
    assert Mail.objects.filter(subject__startswith="To approve").count() == len(evening.events)
    assert len(list(evening.site.data.glob("mail/*.eml"))) == Mail.objects.count()
