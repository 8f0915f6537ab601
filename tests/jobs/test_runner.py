import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.utils import timezone

from common.refusal import Refusal
from jobs import runner
from jobs.models import Job
from jobs.registry import sweep, task
from jobs.runner import run_due
from jobs.services import dismiss, enqueue, retry
from jobs.tasks import tidy


@pytest.fixture
def calls():
    seen = []

    @task("count", queue="evening")
    def handler(n):
        seen.append(n)

    return seen


@pytest.fixture
def failures():
    seen = []

    @task("break", queue="evening", tries=3, backoff=(10, 60), give_up=lambda error, n: seen.append((error, n)))
    def handler(n):
        raise ValueError("no\0 good at redis://:hunter2@broker/0")

    return seen


@pytest.fixture
def clock(time_machine):
    time_machine.move_to(timezone.now(), tick=False)
    return time_machine


def put(name, n=1, **options):
    enqueue(name, n, {"n": n}, label=f"{name} {n}", **options)
    return Job.objects.get(name=name, key=n)


def test_a_key_runs_once_however_often_it_is_enqueued(calls):
    put("count")
    put("count")
    run_due()
    assert put("count").state == "done"
    run_due()
    assert calls == [1]


def test_a_job_is_rolled_back_with_the_change_that_asked_for_it(calls):
    with transaction.atomic():
        put("count")
        transaction.set_rollback(True)
    assert run_due() == 0


def test_jobs_run_when_due_and_in_that_order(calls, clock):
    put("count", 1, due_at=timezone.now() + timedelta(seconds=60))
    put("count", 2, due_at=timezone.now() + timedelta(seconds=59.5))
    clock.shift(59)
    assert run_due() == 0
    clock.shift(1)
    run_due()
    assert calls == [2, 1]


def test_a_failing_job_backs_off_stops_and_holds_up_no_other(calls, failures, clock):
    broken = put("break")
    put("count")
    assert (run_due(), calls) == (2, [1])
    for pause, tries in [(9, 0), (1, 1), (59, 0), (1, 1), (9999, 0)]:
        clock.shift(pause)
        assert run_due() == tries
    broken.refresh_from_db()
    assert (broken.state, broken.attempts) == ("failed", 3)
    assert failures == [("ValueError: no good at redis://:[hidden]@broker/0", 1)]


def test_errors_are_raised_when_asked(failures):
    put("break")
    with pytest.raises(ValueError, match="good"):
        run_due(raise_errors=True)


def test_a_job_is_marked_failed_even_if_giving_up_fails():
    @task("worse", queue="uploads", tries=1, give_up=lambda error, n: 1 / 0)
    def handler(n):
        raise ValueError

    put("worse")
    run_due()
    assert Job.objects.get().state == "failed"


def test_only_a_failed_job_can_be_retried_or_dismissed(calls):
    row = put("count")
    for verb in (retry, dismiss):
        with pytest.raises(Refusal, match="is waiting"):
            verb(row)
    Job.objects.update(state="failed", attempts=5)
    dismiss(row)
    assert (row.state, run_due()) == ("dismissed", 0)
    retry(row)
    assert (row.attempts, run_due(), calls) == (0, 1, [1])


def test_a_dead_workers_job_is_taken_up_when_its_lease_ends(calls, clock):
    put("count")
    runner.claim(runner.next_due("evening"))
    clock.shift(20)
    assert run_due() == 0
    clock.shift(1)
    assert (run_due(), Job.objects.get().attempts) == (1, 2)


def test_a_job_that_kills_every_worker_stops_too(failures, clock):
    put("break")
    for _ in range(3):
        assert runner.claim(runner.next_due("evening"))
        clock.shift(21)
        runner.run_sweeps()
    assert (Job.objects.get().state, failures) == ("failed", [(runner.ABANDONED, 1)])


def test_a_worker_that_lost_its_lease_cannot_fail_its_successors_try(clock):
    @task("slow", queue="evening")
    def handler(n):
        clock.shift(21)
        runner.run_sweeps()
        runner.claim(runner.next_due("evening"))
        raise ValueError

    put("slow")
    runner.run_next("evening")
    assert Job.objects.values_list("state", "attempts").get() == ("running", 2)


def test_one_failing_sweep_does_not_stop_the_next(calls):
    sweep(lambda: 1 / 0)
    sweep(lambda: put("count"))
    run_due()
    assert calls == [1]
    assert "ZeroDivisionError" in runner.run_sweeps()[0]


def test_old_finished_jobs_are_cleared_out_and_failed_ones_kept(calls, clock):
    put("count", 1)
    put("count", 2)
    run_due()
    Job.objects.filter(key="2").update(state="failed")
    clock.shift(timedelta(days=91))
    put("count", 3)
    run_due()
    tidy()
    assert sorted(Job.objects.values_list("key", flat=True)) == ["2", "3"]


@pytest.mark.django_db(transaction=True)
def test_racing_workers_run_each_job_once(calls):
    def drain(_):
        while runner.run_next("evening"):
            pass
        connection.close()

    for n in range(40):
        put("count", n)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(drain, range(4)))
    assert sorted(calls) == list(range(40))


@pytest.mark.django_db(transaction=True)
def test_a_running_job_renews_its_lease(settings):
    settings.JOBS_LEASE_SECONDS = 0.1
    leases = set()

    @task("long", queue="uploads")
    def handler(n):
        give_up = time.monotonic() + 20
        while len(leases) < 3 and time.monotonic() < give_up:
            leases.add(Job.objects.get().lease_until)
            time.sleep(0.02)

    put("long")
    runner.run_next("uploads")
    assert len(leases) == 3
