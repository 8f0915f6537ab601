"""The archive with 50,000 notices against one with 500, and PDF downloads against bare views.

Real servers, made-up notices. The requests take turns, so that whatever else the machine does falls on both sides.
"""

import argparse
import contextlib
import http.client
import json
import os
import statistics
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from urllib.parse import urlencode

import django

from tests.targets import Result, report

SMALL, READERS = 500, 300
SETTINGS = "tests.benchmarks.archive_site.settings"
FILL = "import json; from tests.benchmarks.archive_site.filling import fill; print(json.dumps(fill({}, {})))"

LISTS = [
    {},
    {"before": 200},
    {"kind": "final"},
    {"kind": "withdrawal"},
    {"market": "XOSL", "event": "dividend"},
    {"event": "split"},
    {"ticker": "TAB"},
    {"ticker": "TAB", "kind": "final"},
    {"since": "2010-01-01", "until": "2011-12-31"},
    {"since": "2010-01-01"},
]
SEARCHES = [
    {"q": "dividend"},
    {"q": "extraordinary dividend options"},
    {"q": "withdrawn"},
    {"q": "söderåsbank"},
    {"q": "soder split"},
    {"q": "TAB6L100"},
    {"q": "08/17"},
    {"q": "nonesuch"},
    {"q": "dividend", "market": "XHEL"},
    {"q": "dividend", "since": "2008-01-01", "until": "2009-12-31"},
]


class Reader:
    def __init__(self, site, clock):
        self.connection, self.clock = http.client.HTTPConnection("127.0.0.1", site.port, timeout=120), clock

    def seconds(self, path, cookie=""):
        started = self.clock()
        try:
            response = self._get(path, cookie)
        except ConnectionError:  # The server closes a connection that has been idle.
            self.connection.close()
            return self.seconds(path, cookie)
        assert response.status == 200, f"{path} answered {response.status}."
        return self.clock() - started

    def _get(self, path, cookie):
        self.connection.request("GET", path, headers={"Cookie": cookie} if cookie else {})
        response = self.connection.getresponse()
        response.read()
        return response


def processor_seconds(pids):
    """Used so far by these servers and their children, as Linux counts it."""
    time.sleep(0.005)  # A server logs a request after it has answered.
    total, waiting = 0, list(pids)
    while waiting:
        with contextlib.suppress(OSError):
            for task in Path(f"/proc/{waiting.pop()}/task").iterdir():
                total += int((task / "schedstat").read_text().split()[0])
                waiting += (task / "children").read_text().split()
    return total / 1e9


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", choices=["sqlite", "postgresql"], action="append")
    parser.add_argument("--notices", type=int, default=50_000)
    parser.add_argument("--rounds", type=int, default=40)
    parser.add_argument("--cpu", action="store_true", help="Time the servers' processor use, for a busy Linux machine.")
    parser.add_argument("--downloads", action="store_true", help="Only the downloads, from the small archive.")
    options = parser.parse_args()
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    results = []
    for engine in options.engine or ["sqlite", "postgresql"]:
        with contextlib.ExitStack() as stack:
            if options.downloads:
                results += _compare_downloads(engine, *_sites(stack, engine, [SMALL], options.cpu)[0], options.rounds)
                continue
            small, large = _sites(stack, engine, [SMALL, options.notices], options.cpu)
            print(f"\n{engine}: {options.notices:,} notices against {SMALL}")
            for name, queries in (("List", LISTS), ("Search", SEARCHES)):
                growth = _compare_pages(name, queries, small, large, options.rounds)
                results.append(Result(f"{engine}: {name.lower()}, large archive over small", growth, at_most=2))
            results += _compare_downloads(engine, *large, options.rounds)
    print()
    return report(results)


def _sites(stack, engine, counts, by_cpu):
    from tests.processes import PostgreSQL, Site

    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    server = stack.enter_context(PostgreSQL(fsync=True)) if engine == "postgresql" else None
    sites = []
    for place, count in enumerate(counts):
        database = {"DATABASE_URL": server.create_database(f"archive{place}")} if server else {}
        site = Site(folder / str(place), DJANGO_SETTINGS_MODULE=SETTINGS, EXDATE_PUBLIC_NOTICES="true", **database)
        for command in (["migrate"], ["shell", "--no-imports", "-c", FILL.format(count, READERS)]):
            done = site.run(*command)
            assert done.returncode == 0, done.stderr
        pids = [stack.enter_context(site).web().pid, *([server.process.pid] if server else [])]
        clock = partial(processor_seconds, pids) if by_cpu else time.perf_counter
        sites.append((Reader(site, clock), json.loads(done.stdout.splitlines()[-1])))
    return sites


def _compare_pages(name, queries, small, large, rounds):
    times = {urlencode(query): ([], []) for query in queries}
    for _ in range(rounds + 1):
        for query, pair in times.items():
            for (reader, made), seconds in zip((small, large), pair, strict=True):
                seconds.append(reader.seconds(f"/notices/?{query}", made["cookies"][0]))
    few, many = (_p95([each for pair in times.values() for each in pair[side][1:]]) for side in (0, 1))
    print(f"{name}, 95th percentile: {many * 1000:.1f} ms against {few * 1000:.1f} ms")
    growth = many / few
    for query, pair in times.items():
        few, many = (statistics.median(seconds[1:]) for seconds in pair)
        print(f"    median {many * 1000:5.1f} ms against {few * 1000:5.1f} ms  ?{query}")
    return growth


def _compare_downloads(engine, reader, made, rounds):
    """One client, one request after another. A member's first download is recorded; a later one is not."""
    totals = {}
    for cookie in made["cookies"]:
        reader.seconds("/bare/signed-in/", cookie)
        requests = {
            "Bare view": ("/bare/", ""),
            "Bare view behind sign-in": ("/bare/signed-in/", cookie),
            "PDF, public notices": (made["pdf"], ""),
            "PDF, member's first": (made["pdf"], cookie),
            "PDF, member again": (made["pdf"], cookie),
        }
        for name, request in requests.items():
            repeats = 1 if name.endswith("first") else max(1, rounds // 10)
            totals.setdefault(name, []).extend(reader.seconds(*request) for _ in range(repeats))
    rates = {name: 1 / statistics.mean(seconds) for name, seconds in totals.items()}
    for name, rate in rates.items():
        print(f"{name}: {rate:.0f} a second")
    return [
        Result(f"{engine}: {name}, over the {bare.lower()}", rates[name] / rates[bare], at_least=target)
        for name, bare, target in [
            ("PDF, public notices", "Bare view", 0.4),
            ("PDF, member's first", "Bare view behind sign-in", 0.75),
            ("PDF, member again", "Bare view behind sign-in", 0.75),
        ]
    ]


def _p95(seconds):
    return statistics.quantiles(seconds, n=20)[-1]


if __name__ == "__main__":
    sys.exit(main())
