"""Workers as those who know Celery expect them, and on other systems than Linux."""

import json
import socket
import subprocess
import sys

import pytest

from tests.processes import PATIENCE, wait_for

pytestmark = pytest.mark.drill


def active_tasks(site, worker):
    command = [sys.executable, "-m", "celery", "-A", "config.celery", "inspect", "active", "--json", "--timeout", "3"]
    asked = subprocess.run(command, env=site.environment, capture_output=True, text=True, timeout=PATIENCE)
    workers = json.loads(asked.stdout) if asked.returncode == 0 else {}
    return [task["name"] for task in workers.get(f"evening.{worker.pid}@{socket.gethostname()}", [])]


def test_celery_inspect_names_the_running_task(evening):
    evening.add_events(1)
    evening.start()
    trap = evening.trap("compute").arm()
    evening.strike()
    worker = evening.process_in(trap)
    assert wait_for(lambda: active_tasks(evening.site, worker), "the worker to answer") == ["notices.attend"]
    trap.let_go()
    evening.finish()


def test_a_worker_whose_processes_are_spawned_does_the_evenings_work(evening):
    evening.add_events(2)
    worker = evening.site.start("worker", "evening", "--concurrency", "2", EXDATE_TEST_SPAWN="1")
    evening.start(evening_workers=0)
    evening.strike()
    evening.finish()
    assert "Traceback" not in worker.output
