"""A notice builds on what has been published, and gives away nothing that has not."""

from datetime import date, time

import pytest

from notices.models import Notice
from notices.services import event_actions
from tests import desk as build
from tests.notice_facts import RIGHTS


@pytest.fixture
def share(manager, approver):
    with build.at(build.EVENING):
        yield build.share(manager)


@pytest.fixture
def announce(manager, approver, share):
    def announce(*terms, **fields):
        event = build.event(manager, share, *terms, **fields)
        build.publish(manager, approver, build.draft(event, "announcement"))
        return event

    return announce


@pytest.mark.parametrize(("in_error", "cause"), [(False, "issuer"), (True, "error")])
def test_a_withdrawal_takes_back_the_terms_that_were_announced(manager, announce, in_error, cause):
    event = announce()
    build.change(manager, event, terms={"kind": "dividend", "extraordinary": "6"}, ex_date=date(2026, 3, 24))
    withdrawal = event_actions.withdraw_event(
        manager, event, version=event.version, reason="Dropped.", in_error=in_error
    )
    document = withdrawal.current.document
    (subject,) = document.subjects
    assert "dividend of SEK 5.00" in document.text()
    assert (subject.terms["extraordinary"], subject.ex_date, subject.withdrawal_cause) == ("5", "2026-03-20", cause)
    event.refresh_from_db()
    assert (event.terms["extraordinary"], event.ex_date) == ("6", date(2026, 3, 24))


@pytest.mark.parametrize("change", [{"fixing_source": "ECB"}, {"fixing_time": time(14, 15)}, {"share_class": "B"}])
def test_another_fixing_or_share_class_drafts_an_update(manager, announce, change):
    event = announce(RIGHTS | {"currency": "USD"}, fixing_source="WM Company", fixing_time=time(17))
    build.change(manager, event, **change)
    update = build.draft(event)
    assert (update.kind, "What has changed" in update.current.document.text()) == ("update", True)


def test_terms_that_no_longer_move_any_series_are_updated_by_a_notice_of_no_adjustment(manager, approver, announce):
    event = announce()
    build.change(manager, event, terms={"kind": "dividend", "ordinary": "5"})
    publication = build.publish(manager, approver, build.draft(event))
    assert publication.kind == "no_adjustment"
    assert "updates and replaces notice 01/26" in publication.document.text()
    assert not Notice.objects.unpublished().exists()


def other_adjustments(event):
    build.work()
    return [line for line in build.draft(event).current.document.text().splitlines() if "same ex-date" in line]


def test_an_event_on_the_same_day_is_named_only_once_it_has_been_announced(manager, approver, share):
    dividend, rights = build.event(manager, share), build.event(manager, share, RIGHTS)
    assert other_adjustments(rights) == []

    build.publish(manager, approver, build.draft(dividend))
    assert ["announced in notice 01/26" in line for line in other_adjustments(rights)] == [True]
    assert [each.number for each in build.publish(manager, approver, build.draft(rights)).cites.all()] == ["01/26"]

    rights.refresh_from_db()
    withdrawal = event_actions.withdraw_event(manager, rights, version=rights.version, reason="Dropped.")
    assert [each.number for each in build.publish(manager, approver, withdrawal).cites.all()] == ["02/26"]


def test_an_event_that_moves_to_the_same_day_is_named_by_the_update_that_says_so(manager, approver, share, announce):
    dividend, rights = announce(ex_date=date(2026, 3, 24)), build.event(manager, share, RIGHTS)
    build.change(manager, dividend, ex_date=build.EX_DATE)
    assert other_adjustments(rights) == []
    build.publish(manager, approver, build.draft(dividend))
    assert ["announced in notice 02/26" in line for line in other_adjustments(rights)] == [True]


def test_a_dividend_that_is_not_adjusted_for_is_not_named_as_an_adjustment(manager, share, announce):
    announce({"kind": "dividend", "ordinary": "4"}, meeting="agm", meeting_date=date(2026, 3, 18))
    assert other_adjustments(build.event(manager, share, RIGHTS)) == []


def test_a_correction_further_down_a_chain_still_gives_the_names_that_were_published(manager, approver, share):
    first = build.event(manager, share)
    build.adjust(manager, approver, first)
    with build.at("2026-04-21 19:30"):
        second = build.event(manager, share, ex_date=date(2026, 4, 22))
        build.adjust(manager, approver, second, vwap="50")
        event_actions.start_correction(manager, first, version=first.version, reason="The VWAP was mistyped.")
        build.adjust(manager, approver, first, vwap="125")
        correction = build.adjust(manager, approver, second, vwap=None).document

    call = correction.subjects[0].series[0]
    # 100 x 0.95 x 0.9 was published, and 100 x 0.96 x 0.9 is right.
    assert (call.old_name, call.published_name, call.new_name) == ("ABC6L96X", "ABC6L85.50Y", "ABC6L86.40Y")
    assert "differs for 2 of them" in correction.text()
