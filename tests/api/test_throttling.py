import pytest

from accounts.api import throttling
from accounts.api.throttling import BATCH, Counter
from accounts.models import RequestCount
from tests import desk


@pytest.fixture(autouse=True)
def _a_fresh_process(monkeypatch, settings):
    monkeypatch.setattr(throttling, "counter", Counter())
    settings.API_RATE_LIMIT = 3


def statuses(caller, times, address="notices/"):
    return [caller.send("get", address).status_code for _ in range(times)]


def test_a_caller_over_the_limit_waits_for_the_next_minute_and_holds_up_no_other(api, member, rival):
    with desk.at("2026-02-03 10:00:45"):
        assert statuses(api(member), 4) == [200, 200, 200, 429]
        refused = api(member).send("get", "account/")
        assert (refused["Retry-After"], refused.json()["code"]) == ("15", "rate_limited")
        assert statuses(api(rival), 1) == [200]
    with desk.at("2026-02-03 10:01:00"):
        assert statuses(api(member), 1) == [200]


def test_a_visitor_is_counted_by_address_and_cannot_choose_another(api, settings):
    settings.PUBLIC_NOTICES = True
    answers = [api().send("get", "notices/", X_Forwarded_For=f"192.0.2.{each}") for each in range(4)]
    assert [each.status_code for each in answers] == [200, 200, 200, 429]


def test_a_large_calculation_counts_as_many_requests(api, member):
    api(member).post("calculations/", 400, padding="x" * 60_000)
    assert statuses(api(member), 1) == [429]


def test_a_member_over_the_limit_still_gets_the_pdf(api, member, exchange):
    exchange.announce(exchange.event())
    assert statuses(api(member), 4)[-1] == 429
    assert statuses(api(member), 1, "notices/2026-01.pdf") == [200]


def test_processes_share_the_count_and_overshoot_by_less_than_a_batch_each(db):
    processes = [Counter() for _ in range(4)]
    admitted = sum(process.admits("account 1", 7, 1, 200) for _ in range(200) for process in processes)
    assert 200 <= admitted < 200 + BATCH * len(processes)


def test_a_quiet_caller_and_a_refused_one_cost_no_query(db, django_assert_num_queries):
    process = Counter()
    with django_assert_num_queries(0):
        assert all(process.admits("account 1", 7, 1, BATCH) for _ in range(BATCH - 1))
    assert process.admits("account 1", 7, 1, BATCH)
    with django_assert_num_queries(0):
        assert not any(process.admits("account 1", 7, 1, BATCH) for _ in range(100))


def test_old_minutes_are_cleared_away(db):
    for minute in (1, 2, 9):
        Counter().admits("account 1", minute, BATCH, 100)
    assert list(RequestCount.objects.values_list("minute", "count")) == [(9, BATCH)]
