from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
import time_machine

from adjustments.models import Calculation, Event, Suspension
from adjustments.services import calculations, overrides, schedule, series
from common.refusal import Refusal
from jobs.models import Mail
from notices.models import Notice, Proof
from notices.services import drafting, event_actions, notice_sync, signoff
from tests import desk as build

SPLIT = {"kind": "split", "before": "1", "after": "2"}
SPIN_OFF = {"kind": "spin_off", "new": "1", "held": "10", "ticker": "NEW"}


@pytest.fixture
def share(manager, approver):
    with build.at("2026-01-02 10:00"):
        yield build.share(manager)


def subjects(to):
    return list(Mail.objects.filter(to=[to.email]).order_by("pk").values_list("subject", flat=True))


@pytest.mark.parametrize(
    ("ex_date", "utc"),
    [
        (date(2026, 1, 16), (2026, 1, 15, 18)),
        (date(2026, 7, 16), (2026, 7, 15, 17)),
        (date(2026, 3, 30), (2026, 3, 27, 18)),  # the clocks go forward between the run and the ex-date
        (date(2026, 10, 26), (2026, 10, 23, 17)),
    ],
)
def test_an_event_runs_at_1930_stockholm_time_and_not_a_second_before(manager, share, ex_date, utc):
    build.event(manager, share, SPLIT, ex_date=ex_date, press_release_date=date(2026, 1, 2))
    with time_machine.travel(datetime(*utc, 29, 59, tzinfo=UTC), tick=False):
        build.work()
        assert not Calculation.objects.exists()
    with time_machine.travel(datetime(*utc, 30, 0, tzinfo=UTC), tick=False):
        build.work()
        assert Calculation.objects.get().factor == Decimal("0.5000000")


def test_the_run_drafts_renders_and_puts_the_final_before_the_approvers(manager, approver, share):
    event = build.event(manager, share)
    with build.at(build.EVENING):
        build.enter(manager, event)
        build.work()

    final = build.draft(event, "result")
    assert (final.kind, final.state, final.current.author) == ("final", "in_review", None)
    assert bytes(Proof.objects.get(revision=final.revision).content).startswith(b"%PDF")
    assert (subjects(approver), subjects(manager)) == ([f"To approve: {final.title}"], [])


def test_an_event_without_its_vwap_waits_says_so_once_and_goes_on_by_itself(manager, share):
    event = build.event(manager, share)
    with build.at(build.EVENING):
        build.work()
        build.change(manager, event, regulatory_conditions=True)
        build.work()
        assert [each.message for each in schedule.obstacles(event)] == ["The VWAP of 19 Mar 2026 is missing."]
        assert subjects(manager) == ["Waiting: Abc Industries AB: extraordinary dividend"]
        assert not Calculation.objects.exists()

        build.enter(manager, event, value="80")
        build.work()
    assert Calculation.objects.get().factor == Decimal("0.9375000")  # 75 / 80


@pytest.mark.parametrize(
    ("fields", "why"),
    [
        ({"ex_date": None}, "The ex-date is not known yet."),
        (
            {"meeting": "agm", "meeting_date": date(2026, 3, 18)},
            "The approval of the annual general meeting has not been recorded.",
        ),
    ],
)
def test_an_event_without_an_ex_date_or_its_meetings_approval_does_not_run(manager, share, fields, why):
    event = build.event(manager, share, SPLIT, **fields)
    with build.at("2026-06-01 20:00"):
        build.work()
        assert not Calculation.objects.exists()
        assert [each.message for each in schedule.obstacles(event)] == [why]

        build.change(manager, event, ex_date=build.EX_DATE, meeting_outcome="approved")
        build.work()
    assert Calculation.objects.count() == 1


def test_a_missed_run_happens_once(manager, share):
    build.event(manager, share, SPLIT)
    with build.at("2026-03-23 08:00"):
        build.work()
        build.work()
    assert (Calculation.objects.count(), Notice.objects.filter(kind="final").count()) == (1, 1)


def test_a_run_whose_inputs_changed_under_it_stores_nothing(manager, share):
    event = build.event(manager, share)
    with build.at(build.EVENING):
        build.enter(manager, event)
        as_the_worker_read_it = Event.objects.get()
        build.enter(manager, event, value="101")
        calculations.store(as_the_worker_read_it, calculations.prepare(as_the_worker_read_it))
    assert not Calculation.objects.exists()


@pytest.mark.parametrize("what", ["vwap", "terms", "series"])
def test_a_change_after_the_run_voids_the_calculation_and_the_review(manager, approver, share, what):
    event = build.event(manager, share)
    with build.at(build.EVENING):
        build.enter(manager, event)
        build.work()
        final = build.draft(event, "result")
        if what == "vwap":
            build.enter(manager, event, value="125")
        elif what == "terms":
            build.change(manager, event, terms={"kind": "dividend", "extraordinary": "4"})
        else:
            series.add_series(manager, share, [series.Listing(name="ABC6L140", contract_size=Decimal(100))])
        with pytest.raises(Refusal):
            signoff.approve(approver, final, version=1)

        build.work()
        with pytest.raises(Refusal, match="has changed since you opened it"):
            signoff.approve(approver, final, version=1)
        subject = signoff.approve(approver, final, version=2).document.subjects[0]
    assert (subject.factor, len(subject.series)) == (("0.9500000", 3) if what == "series" else ("0.9600000", 2))


def test_a_void_result_waits_out_of_review_and_even_the_same_figures_need_a_new_one(manager, approver, share):
    event = build.event(manager, share)
    with build.at(build.EVENING):
        build.enter(manager, event)
        build.work()
        final = build.draft(event, "result")
        build.enter(manager, event, value="100", source="Another file")
        notice_sync.sync(None, event)
        final.refresh_from_db()
        assert final.state == "draft"
        with pytest.raises(Refusal, match="the calculation is void"):
            drafting.edit_text(manager, final, version=1, paragraph="More.")

        build.work()
        assert (build.draft(event, "result"), build.draft(event, "announcement").version) == (final, 1)
        signoff.approve(approver, final, version=2)
    assert not Notice.objects.unpublished().exists()


def test_a_withdrawal_lifts_the_ban(manager, approver, share):
    event = build.event(
        manager, share, SPIN_OFF | {"listed": True}, other_company="New AB", press_release_date=date(2026, 1, 2)
    )
    build.publish(manager, approver, build.draft(event), release=False)
    assert Suspension.objects.exists()
    build.publish(
        manager, approver, event_actions.withdraw_event(manager, event, version=1, reason="Dropped."), release=False
    )
    assert not Suspension.objects.exists()


def test_moving_the_ex_date_moves_the_run_and_the_old_days_vwap_lapses(manager, share):
    event = build.event(manager, share)
    with build.at("2026-03-19 18:00"):
        build.enter(manager, event)
        build.change(manager, event, ex_date=date(2026, 3, 24))
    with build.at("2026-03-23 19:30"):
        build.work()
    assert event.due_at == datetime(2026, 3, 23, 18, 30, tzinfo=UTC)
    assert [each.message for each in schedule.obstacles(event)] == ["The VWAP of 23 Mar 2026 is missing."]


def test_inputs_that_the_rules_refuse_are_reported_and_nothing_is_drafted(manager, share):
    event = build.event(manager, share)
    with build.at(build.EVENING):
        build.enter(manager, event, value="4")
        build.work()
    event.refresh_from_db()
    assert "must be above" in event.problem
    assert not Notice.objects.filter(stage="result").exists()
    assert len(subjects(manager)) == 1


def test_the_desk_is_told_at_the_run_and_reminded_twice_before_the_morning(manager, share):
    build.event(manager, share, SPLIT, meeting="egm", meeting_date=date(2026, 3, 18))
    counts = []
    for moment in ("2026-03-19 12:00", build.EVENING, "2026-03-19 22:00", "2026-03-20 07:29", "2026-03-20 07:30"):
        with build.at(moment):
            build.work()
        counts.append([subject.split(":")[0] for subject in subjects(manager)])
    assert [len(each) for each in counts] == [0, 1, 2, 2, 3]
    assert counts[-1] == ["Waiting", "Reminder", "Reminder"]


def test_five_valuations_run_on_the_eve_and_four_wait_for_the_ex_dates_vwap(manager, approver, share):
    with build.at("2026-03-19 12:00"):
        event = build.event(manager, share, SPIN_OFF | {"listed": False}, other_company="New AB")
        build.publish(manager, approver, build.draft(event))
        assert Suspension.objects.get().is_conditional
        for number in range(4):
            build.enter(manager, event, "valuations", "2", source=f"Participant {number}")
        build.enter(manager, event)
    with build.at(build.EVENING):
        build.work()
        assert not Calculation.objects.exists()
        assert Suspension.objects.values_list("start", "end", "is_conditional").get() == (
            build.EX_DATE,
            build.EX_DATE,
            False,
        )
        assert event.due_at == datetime(2026, 3, 20, 18, 30, tzinfo=UTC)

        build.enter(manager, event, "valuations", "3", source="participant 3")
        assert event.market_values.filter(kind="valuations", is_replaced=False).count() == 4
        build.enter(manager, event, "valuations", "3", source="Participant 4")
        build.adjust(manager, approver, event, vwap=None)
    assert Calculation.objects.get().factor == Decimal("0.9800000")  # the median of 2, 2, 2, 3, 3 is 2
    assert not Suspension.objects.exists()


def test_a_collision_keeps_the_final_from_the_approvers_until_it_is_settled(manager, approver):
    with build.at(build.EVENING):
        share = build.share(manager, names=["ABC6L0.04", "ABC6L0.05"])
        event = build.event(manager, share, {"kind": "dividend", "extraordinary": "60"})
        build.enter(manager, event)
        build.work()
        final = build.draft(event, "result")
        assert final.state == "draft"
        with pytest.raises(Refusal, match=r"would share the name ABC6L0\.02X"):
            build.submit(manager, final)

        row = overrides.blocked_series(event)[1][0]
        event.refresh_from_db()
        overrides.override_terms(
            manager, event, row, version=event.version, name="ABC6L0.02Y", reason="Keeps them apart."
        )
        build.adjust(manager, approver, event, vwap=None)
    assert sorted(share.series.all().newest().values_list("name", flat=True)) == ["ABC6L0.02X", "ABC6L0.02Y"]


def test_a_settled_price_lapses_when_another_vwap_gives_another_price(manager, approver):
    with build.at(build.EVENING):
        share = build.share(manager, names=["ABC6L0.04"])
        event = build.event(manager, share, {"kind": "dividend", "extraordinary": "90"})
        build.enter(manager, event)
        row = overrides.blocked_series(event)[0][0]
        overrides.override_terms(
            manager, event, row, version=event.version, price=Decimal("0.01"), reason="The least tick."
        )
        build.change(manager, event, regulatory_conditions=True)
        assert event.settlements.exists()

        build.enter(manager, event, value="360")
        assert calculations.indicative(event).result.series[0].price == Decimal("0.03")  # 0.04 x 270 / 360
