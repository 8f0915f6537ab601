from datetime import datetime
from unittest import mock

import pytest

from accounts.models import AuditEntry
from common.refusal import NotAllowed, Refusal
from jobs import services
from jobs.models import Job
from jobs.runner import run_due
from members.models import MailDelivery, Subscription
from members.services import fan_out, mailing, subscriptions
from notices.models import PublishedFile
from notices.services import publishing
from tests import desk
from tests.exchange import ANNOUNCED
from tests.subscribers import deactivate, mail_to, member_of, work_at

NEXT_MORNING = "2026-02-04 07:00"


def numbers(user, outbox):
    return [mail.subject.split(":")[0].removeprefix("Notice ") for mail in mail_to(user, outbox)]


def test_each_subscriber_gets_the_notices_on_their_underlyings_once(exchange, member, mailoutbox):
    abc, xyz = exchange.share("ABC"), exchange.share("XYZ")
    everything, nothing = member_of("Firm B"), member_of("Firm C")
    subscriptions.subscribe(member, underlying=abc)
    subscriptions.subscribe(everything)
    subscriptions.subscribe(everything, underlying=abc)

    exchange.announce(exchange.event(abc))
    exchange.announce(exchange.event(xyz))
    fan_out.catch_up()
    work_at(NEXT_MORNING)

    assert numbers(member, mailoutbox) == ["01/26"]
    assert numbers(everything, mailoutbox) == ["01/26", "02/26"]
    assert numbers(nothing, mailoutbox) == []


def test_a_notice_on_several_shares_reaches_the_subscriber_of_any_one(exchange, member, mailoutbox):
    with mock.patch.object(fan_out, "untold", PublishedFile.objects.none):
        notice, events = exchange.gross_return_evening("ABC", "XYZ")
    subscriptions.subscribe(member, underlying=events[1].underlying)
    Subscription.objects.update(after_file=0)
    desk.work()
    assert numbers(member, mailoutbox) == [notice.number]


def test_nobody_gets_what_was_released_before_they_subscribed(exchange, member, mailoutbox):
    early = member_of("Firm B")
    subscriptions.subscribe(early)
    event = exchange.event()
    publishing.release(exchange.announce(event, release=False))  # Released, and no worker has seen it yet.
    subscriptions.subscribe(member)

    exchange.update(event, ex_date=desk.EX_DATE.replace(day=23))

    assert numbers(early, mailoutbox) == ["01/26", "02/26"]
    assert numbers(member, mailoutbox) == ["02/26"]


def test_nobody_is_told_before_the_pdf_exists_and_a_late_pdf_is_not_passed_over(exchange, member, mailoutbox):
    subscriptions.subscribe(member)
    late = exchange.announce(exchange.event(), release=False)
    Job.objects.filter(name="notices.release").delete()
    exchange.announce(exchange.event(exchange.share("XYZ")))
    assert numbers(member, mailoutbox) == ["02/26"]

    publishing.release(late)
    work_at(ANNOUNCED)
    assert numbers(member, mailoutbox) == ["02/26", "01/26"]


@pytest.mark.parametrize(
    "step", ["members.services.webhook_sending.write_deliveries", "members.services.mailing.enqueue"]
)
def test_a_crash_half_way_through_a_notice_loses_and_doubles_nothing(exchange, member, mailoutbox, step):
    subscriptions.subscribe(member)
    publishing.release(exchange.announce(exchange.event(), release=False))
    with mock.patch(step, side_effect=MemoryError), desk.at(ANNOUNCED):
        run_due()
    assert numbers(member, mailoutbox) == []

    work_at("2026-02-03 10:01")
    assert numbers(member, mailoutbox) == ["01/26"]


def test_two_workers_that_take_up_the_same_notice_write_its_deliveries_once(exchange, member):
    subscriptions.subscribe(member)
    notice = exchange.announce(exchange.event())
    fan_out._fan_out(notice)  # The slower one, which chose the notice before the other had moved the cursor.
    fan_out.dispatch(notice.publication_id)
    assert (MailDelivery.objects.count(), Job.objects.filter(name=mailing.SEND).count()) == (1, 1)


def test_a_mail_that_is_sent_again_after_a_crash_has_the_same_message_id(exchange, member, mailoutbox):
    subscriptions.subscribe(member)
    exchange.announce(exchange.event())
    letter = MailDelivery.objects.get().letter
    mailing.send(letter)
    assert len(mail_to(member, mailoutbox)) == 1

    MailDelivery.objects.update(state="waiting")  # As a worker killed just after sending leaves it.
    mailing.send(letter)
    first, second = mail_to(member, mailoutbox)
    assert first.message()["Message-ID"] == second.message()["Message-ID"]


def test_mail_that_the_server_refuses_is_retried_fails_and_can_be_retried_by_the_desk(exchange, member, mailoutbox):
    subscriptions.subscribe(member)
    exchange.announce(exchange.event(), release=False)
    with mock.patch("members.services.email_text.EmailMessage.send", side_effect=OSError("No room")):
        for day in range(4, 14):
            with desk.at(f"2026-02-{day:02} 12:00"):
                run_due()
            if day == 4:
                assert MailDelivery.objects.get().standing[0] == "Retrying"
    assert MailDelivery.objects.values_list("state", "tries", "trouble").get() == ("failed", 10, "OSError: No room")

    with desk.at("2026-02-14 12:00"):
        services.retry(Job.objects.failed().get(name=mailing.SEND))
        desk.work()
    assert numbers(member, mailoutbox) == ["01/26"]
    assert MailDelivery.objects.get().state == "delivered"


def test_the_digest_goes_once_at_seven_and_not_on_a_quiet_day(exchange, member, mailoutbox):
    subscriptions.subscribe(member, frequency="daily")
    exchange.announce(exchange.event())
    exchange.announce(exchange.event(exchange.share("XYZ")))

    work_at("2026-02-04 06:59")
    assert mail_to(member, mailoutbox) == []
    work_at(NEXT_MORNING)
    work_at("2026-02-05 07:00")

    assert [mail.subject for mail in mail_to(member, mailoutbox)] == ["Daily digest, February 4, 2026: 2 notices"]


def test_a_notice_sent_at_once_is_left_out_of_the_digest(exchange, member, mailoutbox):
    abc = exchange.share("ABC")
    subscriptions.subscribe(member, underlying=abc)
    subscriptions.subscribe(member, frequency="daily")
    exchange.announce(exchange.event(abc))
    exchange.announce(exchange.event(exchange.share("XYZ")))
    work_at(NEXT_MORNING)

    at_once, digest = mail_to(member, mailoutbox)
    assert ("ABC" in at_once.body, "ABC" in digest.body, "XYZ" in digest.body) == (True, False, True)


@pytest.mark.parametrize(
    ("released", "due"),
    [
        ("2026-02-03T05:58:00Z", "2026-02-03T06:00:00Z"),
        ("2026-02-03T05:59:30Z", "2026-02-04T06:00:00Z"),
        ("2026-02-03T23:30:00Z", "2026-02-04T06:00:00Z"),
        ("2026-03-28T19:00:00Z", "2026-03-29T05:00:00Z"),
        ("2026-10-24T19:00:00Z", "2026-10-25T06:00:00Z"),
    ],
)
def test_the_digest_follows_stockholms_clock(released, due):
    assert mailing.next_digest(datetime.fromisoformat(released)) == datetime.fromisoformat(due)


@pytest.mark.parametrize("what", ["user", "firm"])
def test_deactivation_stops_queued_mail_and_reactivation_brings_no_backlog(
    exchange, member, administrator, mailoutbox, what
):
    subscriptions.subscribe(member, frequency="daily")
    exchange.announce(exchange.event())
    reactivate = deactivate(administrator, member, what)
    exchange.announce(exchange.event(exchange.share("XYZ")))
    work_at(NEXT_MORNING)
    reactivate()
    work_at("2026-02-05 07:00")

    assert mail_to(member, mailoutbox) == []
    assert MailDelivery.objects.get().state == "cancelled"


def test_unsubscribing_takes_a_notice_out_of_the_coming_digest(exchange, member, mailoutbox):
    abc, xyz = exchange.share("ABC"), exchange.share("XYZ")
    ending = subscriptions.subscribe(member, underlying=abc, frequency="daily")
    subscriptions.subscribe(member, underlying=xyz, frequency="daily")
    exchange.announce(exchange.event(abc))
    exchange.announce(exchange.event(xyz))
    subscriptions.unsubscribe(member, ending)
    work_at(NEXT_MORNING)

    (digest,) = mail_to(member, mailoutbox)
    assert ("ABC" in digest.body, "XYZ" in digest.body) == (False, True)


def test_subscribing_again_changes_how_often_and_each_change_is_on_record(member):
    first = subscriptions.subscribe(member)
    subscriptions.subscribe(member)
    assert subscriptions.subscribe(member, frequency="daily") == first
    subscriptions.unsubscribe(member, first)
    subscriptions.unsubscribe(member, first)
    actions = AuditEntry.objects.values_list("action", flat=True)
    assert list(actions) == ["subscribed", "changed a subscription", "unsubscribed"]


def test_only_an_enabled_member_subscribes_and_only_for_themselves(member, manager, administrator):
    subscription = subscriptions.subscribe(member)
    with pytest.raises(NotAllowed):
        subscriptions.subscribe(manager)
    with pytest.raises(NotAllowed):
        subscriptions.unsubscribe(member_of("Member Firm A"), subscription)
    with pytest.raises(Refusal, match="not “weekly”"):
        subscriptions.subscribe(member, frequency="weekly")
    deactivate(administrator, member, "firm")
    with pytest.raises(NotAllowed):
        subscriptions.subscribe(member)
