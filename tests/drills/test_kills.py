"""kill -9, of each kind of process in the middle of its work."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from adjustments.models import Adjustment, Calculation
from jobs.models import Job
from jobs.runner import ABANDONED
from notices.models import Notice, Publication
from tests import desk
from tests.processes import wait_for

pytestmark = pytest.mark.drill


@pytest.mark.parametrize(
    ("engine", "step"),
    [("postgresql", "compute"), ("postgresql", "draft"), ("postgresql", "render"), ("sqlite", "draft")],
)
def test_a_worker_is_killed_during_the_run(evening, step):
    evening.add_events(3)
    evening.start(evening_workers=2)
    trap = evening.trap(step).arm()
    evening.strike()
    evening.process_in(trap).kill()
    evening.finish()
    assert Job.objects.filter(name="notices.attend", state="done", last_error=ABANDONED).exists()


def test_the_only_worker_is_killed_while_it_renders_a_published_notice(evening):
    evening.add_events(1)
    evening.start()
    evening.strike()
    (notice,) = evening.in_review()
    evening.wait_until_idle()
    trap = evening.trap("render").arm()
    desk.publish(evening.manager, evening.approver, notice, release=False)
    evening.process_in(trap).kill()
    assert not Publication.objects.released().exists()
    evening.site.start("worker", "evening")
    evening.finish()


def test_a_worker_that_was_only_frozen_wakes_to_find_its_work_done(evening):
    evening.add_events(1)
    evening.start(evening_workers=2)
    trap = evening.trap("compute").arm()
    evening.strike()
    frozen = evening.process_in(trap)
    frozen.popen.send_signal(signal.SIGSTOP)
    evening.finish()
    done_before = frozen.output.count("Job done")
    trap.let_go()
    frozen.popen.send_signal(signal.SIGCONT)
    wait_for(lambda: frozen.output.count("Job done") > done_before, "the frozen worker to finish")
    evening.check()


def test_a_worker_whose_job_hangs_gives_it_up(evening):
    evening.add_events(1)
    evening.start(EXDATE_JOB_TIME_LIMIT_SECONDS="6")
    trap = evening.trap("compute").arm()
    evening.strike()
    hung = evening.process_in(trap)
    wait_for(lambda: not hung.is_running, "the worker to exit")
    assert "so its worker exits" in hung.output
    evening.site.start("worker", "evening")
    evening.finish()


@pytest.mark.parametrize("engine", ["postgresql", "sqlite"])
def test_the_web_server_is_killed_during_an_approval(evening):
    evening.add_events(2)
    web = evening.site.web()
    evening.start()
    evening.strike()
    notice = evening.in_review()[0]
    desk.explain_warnings(evening.manager, notice)
    approve = evening.approval(notice)
    trap = evening.trap("approve").arm()
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(approve)
        wait_for(trap.caught, "the approval to take its number and move the register")
        web.kill()
    assert answer.result() is None
    assert (Publication.objects.count(), Adjustment.objects.count()) == (0, 0)

    evening.site.web()
    assert approve() == 302
    assert Notice.objects.get(pk=notice.pk).publication.number == "01/26"
    evening.finish()


def test_beat_is_killed_before_the_run_and_readiness_says_so(evening):
    evening.add_events(2)
    evening.site.web()
    evening.start()
    wait_for(lambda: evening.site.request("/readyz")[0] == 200, "readiness")
    evening.process_in(evening.trap("sweep").arm()).kill()
    evening.strike()
    status, body = evening.site.request("/readyz")
    assert (status, json.loads(body)["beat"]) == (503, "silent")
    assert not Calculation.objects.exists()

    evening.site.start("beat")
    evening.finish()
    wait_for(lambda: evening.site.request("/readyz")[0] == 200, "readiness")
