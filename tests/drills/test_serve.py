"""`exdate serve` as a newcomer runs it: no configuration, SQLite and the filesystem transport."""

import http.client
import json
import os
import signal
import subprocess
import time

import pytest

from tests.processes import PATIENCE, Site, wait_for

pytestmark = pytest.mark.drill


def descendants(pid):
    """Process ids and their command lines."""
    listing = subprocess.run(["ps", "-A", "-ww", "-o", "pid=,ppid=,args="], capture_output=True, text=True, check=True)
    rows = [line.split(None, 2) for line in listing.stdout.splitlines()]
    found = {pid: ""}
    for _ in range(2):
        found |= {int(child): command for child, parent, command in rows if int(parent) in found}
    del found[pid]
    return found


def living(pids):
    listing = subprocess.run(["ps", "-o", "stat=", "-p", ",".join(map(str, pids))], capture_output=True, text=True)
    return [state for state in listing.stdout.split() if not state.startswith("Z")]


def test_a_first_start_gives_the_way_in_restarts_a_dead_worker_and_stops_cleanly(tmp_path):
    with Site(tmp_path) as site:
        server = site.serve(EXDATE_SITE_URL="")
        assert f"first administrator's here:\n  {site.url}/" in server.output
        wait_for(lambda: site.request("/readyz")[0] == 200, "readiness")

        # As a load balancer does: it names the instance, and keeps its connection longer than gunicorn's two seconds.
        balancer = http.client.HTTPConnection("127.0.0.1", site.port, timeout=PATIENCE)
        for pause in (0, 4):
            time.sleep(pause)
            balancer.request("GET", "/healthz", headers={"Host": "web-1.internal:8000"})
            assert json.load(balancer.getresponse()) == {"database": "ok"}

        def evening_workers():
            return {pid for pid, command in descendants(server.pid).items() if "worker evening" in command}

        (first,) = evening_workers()
        os.kill(first, signal.SIGKILL)
        wait_for(lambda: evening_workers() - {first}, "a new evening worker")

        children = descendants(server.pid)
        assert server.stop(signal.SIGINT) == 0
        assert living(children) == []
        assert "The evening worker stopped with status -9" in server.output
        assert "Traceback" not in server.output


def test_killing_the_supervisor_leaves_no_orphan(tmp_path):
    with Site(tmp_path) as site:
        server = site.serve()
        children = descendants(server.pid)
        assert len(children) >= 6
        os.kill(server.pid, signal.SIGKILL)
        wait_for(lambda: not living(children), "every child to stop")
        assert site.request("/healthz")[0] is None
