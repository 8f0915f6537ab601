"""People who act at the same moment, through two real web processes."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.db import connection

from accounts.models import Role
from common.refusal import Refusal
from notices.models import Notice, Publication, Review
from notices.services import drafting
from tests import desk
from tests.drills.evening import staff
from tests.processes import wait_for

pytestmark = pytest.mark.drill


def at_once(actions):
    line = threading.Barrier(len(actions))

    def act(action):
        line.wait()
        try:
            return action()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(act, actions))


def ready_for_approval(evening, count):
    evening.add_events(count)
    evening.site.web("--processes", "2", "--threads", "10")
    evening.start(evening_workers=2)
    evening.strike()
    notices = evening.in_review()
    for notice in notices:
        desk.explain_warnings(evening.manager, notice)
    return notices


def test_twenty_notices_are_approved_at_once(evening):
    notices = ready_for_approval(evening, 20)
    assert at_once([evening.approval(notice) for notice in notices]) == [302] * 20
    assert Publication.objects.count() == 20
    evening.finish()


@pytest.mark.parametrize("engine", ["postgresql", "sqlite"])
def test_twenty_approvers_approve_one_notice_at_once(evening):
    (notice,) = ready_for_approval(evening, 1)
    approvers = [staff(f"Approver {number}", Role.APPROVER) for number in range(20)]
    statuses = at_once([evening.approval(notice, approver) for approver in approvers])
    assert all(status < 500 for status in statuses)
    assert Review.objects.count() == 1
    evening.finish()


def test_an_edit_races_an_approval(evening):
    approved_first, edited_first, *open_races = ready_for_approval(evening, 6)

    def edit(notice):
        try:
            drafting.edit_text(evening.manager, notice, version=notice.version, paragraph="A late addition.")
        except Refusal:
            return False
        finally:
            connection.close()
        return True

    def outcome(notice):
        return Notice.objects.get(pk=notice.pk).state

    trap = evening.trap("approve").arm()
    with ThreadPoolExecutor() as pool:
        pool.submit(evening.approval(approved_first))
        wait_for(trap.caught, "the approval to be half done")
        edited = pool.submit(edit, approved_first)
        wait_for(someone_waits_for_the_lock, "the edit to meet the approval")
        trap.let_go()
    assert (edited.result(), outcome(approved_first)) == (False, "published")

    approve = evening.approval(edited_first)
    assert edit(edited_first)
    approve()
    assert outcome(edited_first) == "draft"

    for notice in open_races:
        was_edited, _ = at_once([lambda notice=notice: edit(notice), evening.approval(notice)])
        assert outcome(notice) == ("draft" if was_edited else "published")

    assert not any("A late addition." in str(each.snapshot) for each in Publication.objects.all())
    for notice in Notice.objects.filter(kind="final", state="draft"):
        desk.submit(evening.manager, notice)
    evening.finish()


def test_notices_are_published_across_new_years_midnight(evening):
    evening.set_clock("2025-12-30 19:00")
    evening.add_events(4, ex_date=date(2026, 1, 2), press_release_date=date(2025, 11, 3))
    evening.site.web("--processes", "2")
    evening.start()
    evening.set_clock("2025-12-31 23:50")
    notices = evening.in_review()
    for notice in notices:
        desk.explain_warnings(evening.manager, notice)
    before, astride, *after = [evening.approval(notice) for notice in notices]
    before()

    trap = evening.trap("approve").arm()
    with ThreadPoolExecutor() as pool:
        pool.submit(astride)
        wait_for(trap.caught, "the approval to take its number")
        for approve in after:
            pool.submit(approve)
        wait_for(someone_waits_for_the_lock, "the next approvals to arrive")
        evening.set_clock("2026-01-01 00:00")  # 23:00 on 31 December in UTC
        trap.let_go()

    assert [(each.number, each.document.day) for each in Publication.objects.all()] == [
        ("01/25", date(2025, 12, 31)),
        ("02/25", date(2025, 12, 31)),
        ("01/26", date(2026, 1, 1)),
        ("02/26", date(2026, 1, 1)),
    ]
    evening.finish()


def someone_waits_for_the_lock():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted")
        return cursor.fetchone()[0]
