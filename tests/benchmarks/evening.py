"""A peak evening on PostgreSQL and Redis: `python -m tests.benchmarks.evening [--events N] [--series N]`.

Real beat and workers meet the same events three times, each in a fresh copy of one database. Times are taken from
the jobs' own rows, and counted from 19:30. Keep two cores free while it runs.
"""

import argparse
import os
import tempfile
import time
import uuid
from datetime import datetime, timedelta

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.db.models import Max, Min  # noqa: E402

from accounts.models import Role  # noqa: E402
from common.clock import STOCKHOLM  # noqa: E402
from jobs.models import Heartbeat, Job  # noqa: E402
from notices import pdf  # noqa: E402
from notices.models import Notice, Proof  # noqa: E402
from operations.server.pdf_engine import warm_up  # noqa: E402
from tests import desk  # noqa: E402
from tests.drills.evening import staff  # noqa: E402
from tests.processes import PostgreSQL, Redis, Site, using_database, wait_for  # noqa: E402

DUE = datetime.fromisoformat(desk.EVENING).replace(tzinfo=STOCKHOLM)


def add_events(manager, numbers, series):
    with desk.at("2026-03-19 18:00"):
        for number in numbers:
            ticker = "P" + "".join(chr(ord("A") + number // 26**place % 26) for place in range(3))
            # Calls and puts in eight months, at prices far enough apart that no new names collide.
            names = [f"{ticker}6{'EFGHIJKLQRSTUVWX'[n % 16]}{50 + 2 * (n // 16)}" for n in range(series)]
            desk.enter(manager, desk.event(manager, desk.share(manager, ticker, names=names)))
        desk.work()


def run(url, events, workers):
    """Seconds from 19:30 to the start of the first event, and to the end of the last."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Redis() as redis,
        using_database(url),
        Site(folder, DATABASE_URL=url, REDIS_URL=redis.url, EXDATE_TICK_SECONDS="") as site,
    ):
        site.set_clock(DUE - timedelta(minutes=30))
        site.start("beat")
        site.start("worker", "delivery")
        started = [site.start("worker", "evening", EXDATE_LOG_LEVEL="info") for _ in range(workers)]
        wait_for(lambda: all("Worker ready" in worker.output for worker in started), "the workers")
        wait_for(Heartbeat.objects.filter(name="evening").exists, "beat")
        site.set_clock(DUE - timedelta(seconds=3))
        runs = Job.objects.filter(name="notices.attend", due_at__gte=DUE)
        while runs.filter(state="done").count() < events:
            assert not runs.exclude(last_error="").exists(), site.output
            time.sleep(1)
        assert Proof.objects.filter(revision__notice__state="in_review").count() == events
        span = runs.aggregate(first=Min("started_at"), last=Max("finished_at"))
    return (span["first"] - DUE).total_seconds(), (span["last"] - DUE).total_seconds()


def render_alone(url):
    with using_database(url):
        documents = [notice.current.document for notice in Notice.objects.filter(kind="final")]
    warm_up()  # As a worker does.
    pdf.render(documents[0])
    seconds = 0
    while documents:
        started = time.perf_counter()
        pdf.render(documents.pop())
        seconds += time.perf_counter() - started
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=50)
    parser.add_argument("--series", type=int, default=2000)
    options = parser.parse_args()
    events, few = options.events, max(1, options.events // 10)

    with PostgreSQL(fsync=True) as postgresql, tempfile.TemporaryDirectory() as folder:

        def copy():
            return postgresql.create_database(uuid.uuid4().hex, copy_of="desk")

        url = postgresql.create_database("desk")
        Site(folder, DATABASE_URL=url).run("migrate").check_returncode()
        with using_database(url):
            manager = staff("Product Manager", Role.PRODUCT_MANAGER)
            staff("Approver", Role.APPROVER)
            add_events(manager, range(few), options.series)
        small = copy()
        with using_database(url):
            add_events(manager, range(few, events), options.series)
        peak = copy()
        first_of_few, last_of_few = run(small, few, 1)
        first, one = run(peak, events, 1)
        alone = render_alone(peak)
        _, two = run(copy(), events, 2)

    print(f"{events} events of {options.series} series, PostgreSQL and Redis, load average {os.getloadavg()[0]:.1f}")
    print(f"  one worker {one:.1f} s, two workers {two:.1f} s, the PDFs alone {alone:.1f} s")
    growth = (one - first) / (last_of_few - first_of_few)
    for name, value, target in [
        ("Seconds from 19:30 to the first start", first, "at most 10"),
        ("Two workers' speed over one's", one / two, "at least 1.6"),
        ("One worker's time over the PDFs alone", one / alone, "at most 1.5"),
        (f"Cost of {events} events over that of {few}", growth, f"at most {1.2 * events / few:g}"),
    ]:
        print(f"  {name:<42}{value:6.2f}   target: {target}")


if __name__ == "__main__":
    main()
