import hashlib
import json
from datetime import timedelta
from itertools import pairwise
from unittest import mock

import pytest
import standardwebhooks
import time_machine
from django.test import Client

from accounts.models import AuditEntry
from accounts.services.tokens import make_token
from common.refusal import NotAllowed, Refusal, Stale
from jobs.models import Job
from jobs.runner import run_due
from members.models import Webhook, WebhookDelivery
from members.services import webhook_sending, webhook_transport, webhooks
from notices.models import PublishedFile
from tests import desk
from tests.exchange import ANNOUNCED, EVENING
from tests.subscribers import deactivate, mail_to, member_of, work_at

LATER = "2026-02-03 10:30"


@pytest.fixture
def webhook(member, receiver):
    return webhooks.add(member, name="Back office", url=f"{receiver.url}?token=of-the-firm")[0]


def verify(secret, request):
    return standardwebhooks.Webhook(secret).verify(request.body, request.headers)


def states():
    return list(WebhookDelivery.objects.order_by("pk").values_list("state", flat=True))


def test_a_notice_arrives_signed_with_its_figures(exchange, webhook, receiver):
    notice = exchange.adjust(exchange.event(exchange.share(company="Åland AB")), vwap_cum="100")
    (request,) = receiver.received
    with desk.at(EVENING):
        message = verify(webhook.secret, request)
        with pytest.raises(standardwebhooks.WebhookVerificationError):
            verify("whsec_" + "A" * 44, request)
    data = message["data"]
    assert (message["type"], message["timestamp"]) == ("notice.published", "2026-03-19T18:45:00Z")
    assert (data["number"], data["kind"], data["sha256"], data["series_count"]) == ("01/26", "final", notice.sha256, 3)
    assert [(event["company"], event["factor"]) for event in data["events"]] == [("Åland AB", "0.9500000")]
    assert states() == ["delivered"]


def test_the_files_that_a_message_links_to_can_be_fetched_with_a_token(exchange, webhook, receiver, member, client):
    notice = exchange.adjust(exchange.event(), vwap_cum="100")
    data, token = json.loads(receiver.received[0].body)["data"], make_token(member, name="Back office")[1]
    files = {
        key: client.get(data[key], headers={"Authorization": f"Bearer {token}"})
        for key in ("pdf_url", "series_csv_url", "series_xlsx_url", "json_url", "iso20022_url")
    }
    files["event"] = client.get(data["events"][0]["iso20022_url"], headers={"Authorization": f"Bearer {token}"})
    assert files["event"].content == files["iso20022_url"].content
    assert {response.status_code for response in files.values()} == {200}
    assert hashlib.sha256(files["pdf_url"].content).hexdigest() == data["sha256"] == notice.sha256


def test_a_new_webhook_gets_no_backlog(exchange, member, receiver, webhook):
    exchange.announce(exchange.event(), release=False)
    with mock.patch("members.services.fan_out.untold", PublishedFile.objects.none):
        work_at(ANNOUNCED)
    late, _ = webhooks.add(member, name="Late", url=receiver.url)
    work_at(ANNOUNCED)
    assert (webhook.deliveries.count(), late.deliveries.count()) == (1, 0)


def test_a_failing_server_is_tried_at_longer_intervals_and_its_firm_is_told_but_not_the_desk(
    exchange, webhook, receiver, member, mailoutbox
):
    receiver.answers += [500] * 11
    exchange.announce(exchange.event())
    while (delivery := webhook.deliveries.get()).state == "waiting":
        for moment in (delivery.due_at - timedelta(seconds=1), delivery.due_at + timedelta(milliseconds=1)):
            with time_machine.travel(moment.timestamp(), tick=False):
                desk.work()

    times = [int(request.headers["webhook-timestamp"]) for request in receiver.received]
    pauses = [later - earlier for earlier, later in pairwise(times)]
    least = [10, 60, 300, 1800, 3600, 7200, 14400, 28800, 86400, 86400]
    assert all(each - 1 <= pause <= each * 1.2 + 1 for each, pause in zip(least, pauses, strict=True))
    assert len({round(pause / each, 3) for each, pause in zip(least, pauses, strict=True)}) > 3
    assert len({request.headers["webhook-id"] for request in receiver.received}) == 1
    assert (delivery.state, delivery.attempts.count()) == ("failed", 11)
    assert [mail.subject for mail in mail_to(member, mailoutbox)] == [
        "The webhook “Back office” is failing",
        "The webhook “Back office” has failed",
    ]
    assert not Job.objects.failed().exists()


@pytest.mark.parametrize("asked", [b"1790", b"Tue, 03 Feb 2026 09:29:50 GMT", b"Tuesday, 03-Feb-26 09:29:50 GMT"])
def test_retry_after_is_heeded(exchange, webhook, receiver, asked):
    receiver.answers.append(lambda stream: stream.write(b"HTTP/1.1 503 Busy\r\nRetry-After: %s\r\n\r\n" % asked))
    exchange.announce(exchange.event())
    work_at("2026-02-03 10:29:49")
    assert states() == ["waiting"]
    work_at(LATER)
    assert states() == ["delivered"]


def test_old_tries_and_bodies_are_pruned_and_that_it_was_delivered_stays(exchange, webhook, receiver):
    exchange.announce(exchange.event())
    work_at("2026-05-04 09:00")
    assert webhook.deliveries.get().attempts.count() == 1
    work_at("2026-05-05 09:00")
    delivery = webhook.deliveries.get()
    assert (delivery.state, delivery.body, delivery.attempts.count()) == ("delivered", "", 0)


def test_a_resend_goes_now_under_the_same_id_and_the_planned_retry_does_not_follow(exchange, webhook, receiver, member):
    receiver.answers.append(500)
    exchange.announce(exchange.event())
    with desk.at(ANNOUNCED):
        webhooks.resend(member, webhook.deliveries.get())
        with pytest.raises(Refusal, match="on its way"):
            webhooks.resend(member, webhook.deliveries.get())
        desk.work()
    assert states() == ["delivered"]
    work_at(LATER)
    first, second = receiver.received
    assert first.headers["webhook-id"] == second.headers["webhook-id"]


def test_a_message_that_arrives_late_says_that_its_notice_is_replaced(exchange, webhook, receiver):
    receiver.answers.append(500)
    exchange.announce(event := exchange.event())
    exchange.withdraw(event)
    work_at(LATER)
    late = json.loads(receiver.received[-1].body)["data"]
    assert (late["number"], late["status"], late["replaced_by"]) == ("01/26", "withdrawn", "02/26")


def test_a_worker_that_dies_after_sending_sends_again_under_the_same_id(exchange, webhook, receiver):
    exchange.announce(exchange.event(), release=False)
    with mock.patch.object(webhook_sending, "_follow", side_effect=MemoryError), desk.at(ANNOUNCED):
        run_due()
    work_at(LATER)
    webhook_sending.send(**Job.objects.get(name=webhook_sending.SEND).payload)
    first, second = receiver.received
    assert first.headers["webhook-id"] == second.headers["webhook-id"]
    assert states() == ["delivered"]


@pytest.mark.parametrize("answer", [{"timed_out": True}, {"status": 429}, {"status": 503, "retry_after": 30}])
def test_after_a_time_out_or_a_plea_the_other_messages_wait_without_using_a_try(exchange, webhook, receiver, answer):
    outcome = webhook_transport.Outcome(trouble="It was not delivered.", **answer)
    with mock.patch.object(webhook_transport, "post", return_value=outcome):
        for ticker in ("ABC", "XYZ"):
            exchange.announce(exchange.event(exchange.share(ticker)))
    assert list(webhook.deliveries.order_by("pk").values_list("tries", flat=True)) == [1, 0]
    work_at("2026-02-03 10:00:37")
    assert states() == ["delivered", "delivered"]


def test_410_pauses_the_webhook_and_what_it_missed_can_be_sent_later(exchange, webhook, receiver, member, mailoutbox):
    receiver.answers.append(410)
    exchange.announce(event := exchange.event())
    exchange.withdraw(event)
    assert (states(), len(receiver.received)) == (["failed", "cancelled"], 1)
    (warning,) = mail_to(member, mailoutbox)
    assert "The webhook is paused" in warning.body
    assert "of-the-firm" not in warning.body
    with pytest.raises(Refusal, match="paused"):
        webhooks.resend_missed(member, webhook)

    with desk.at(LATER):
        webhooks.set_active(member, webhook, version=2, is_active=True)
        assert webhooks.resend_missed(member, webhook) == 2
        desk.work()
    assert states() == ["delivered", "delivered"]


@pytest.mark.parametrize("how", ["deactivated", "removed", "paused"])
def test_a_waiting_message_is_not_sent_once_its_webhook_or_firm_is_stopped(
    exchange, webhook, receiver, member, administrator, how
):
    receiver.answers.append(500)
    exchange.announce(event := exchange.event())
    if how == "deactivated":
        deactivate(administrator, member, "firm")
    elif how == "removed":
        webhooks.remove(member, webhook, version=1)
        assert "whsec_" not in str(Webhook.objects.values().get())
    else:
        webhooks.set_active(member, webhook, version=1, is_active=False)
    exchange.withdraw(event)
    work_at(LATER)
    assert len(receiver.received) == 1
    assert {(each.state, how in each.trouble) for each in webhook.deliveries.all()} == {("cancelled", True)}


def test_a_test_event_is_tried_once(webhook, receiver, member):
    receiver.answers.append(500)
    webhooks.send_test(member, webhook)
    with pytest.raises(Refusal, match="on its way"):
        webhooks.send_test(member, webhook)
    desk.work()
    assert verify(webhook.secret, receiver.received[0])["type"] == "webhook.test"
    assert (states(), webhooks.missed_by(webhook).count()) == (["failed"], 0)


def test_the_old_secret_signs_for_one_more_day(webhook, receiver, member):
    def test_event():
        webhooks.send_test(member, webhook)
        desk.work()
        return receiver.received[-1]

    old = webhook.secret
    with desk.at(ANNOUNCED):
        _, new = webhooks.rotate_secret(member, webhook, version=1)
    with desk.at("2026-02-04 09:59"):
        request = test_event()
        assert verify(old, request) == verify(new, request)
    with desk.at("2026-02-04 10:00"):
        request = test_event()
        assert verify(new, request)
        with pytest.raises(standardwebhooks.WebhookVerificationError):
            verify(old, request)
    recorded = str([*AuditEntry.objects.values(), *Job.objects.values()])
    assert not any(secret in recorded for secret in (old, new, "of-the-firm"))


def test_another_firm_and_the_desk_can_neither_see_nor_touch_a_webhook(webhook, member, manager, receiver):
    delivery, stranger, client = webhooks.send_test(member, webhook), member_of("Firm B"), Client()
    client.force_login(stranger)
    base = "/subscriptions/webhooks/"
    pages = [f"{webhook.pk}/", f"{webhook.pk}/change/", f"messages/{delivery.pk}/"]
    verbs = [f"{webhook.pk}/{verb}/" for verb in ("change", "pause", "resume", "secret", "test", "missed", "remove")]
    assert {client.get(base + page).status_code for page in pages} == {404}
    verbs.append(f"messages/{delivery.pk}/resend/")
    assert {client.post(base + verb, {"version": 1}).status_code for verb in verbs} == {404}
    assert "Back office" not in client.get(base).text
    for user in (stranger, manager):
        for call in (
            lambda user: webhooks.change(user, webhook, version=1, name="Mine", url=receiver.url),
            lambda user: webhooks.set_active(user, webhook, version=1, is_active=False),
            lambda user: webhooks.rotate_secret(user, webhook, version=1),
            lambda user: webhooks.remove(user, webhook, version=1),
            lambda user: webhooks.send_test(user, webhook),
            lambda user: webhooks.resend(user, delivery),
            lambda user: webhooks.resend_missed(user, webhook),
        ):
            with pytest.raises(NotAllowed):
                call(user)


def test_colleagues_share_a_webhook_and_a_stale_change_is_refused(webhook, member, receiver):
    colleague = member_of("Member Firm A")
    assert webhooks.change(colleague, webhook, version=1, name="Risk", url=receiver.url).name == "Risk"
    with pytest.raises(Stale):
        webhooks.rotate_secret(member, webhook, version=1)


def test_a_firm_has_five_webhooks_each_with_its_own_name_and_address(webhook, member, receiver):
    with pytest.raises(Refusal, match="already has a webhook called"):
        webhooks.add(member, name="BACK OFFICE", url=receiver.url)
    with pytest.raises(Refusal, match="already has this address"):
        webhooks.add(member, name="Risk", url=webhook.url)
    for number in range(4):
        webhooks.add(member, name=f"System {number}", url=f"{receiver.url}/{number}")
    with pytest.raises(Refusal, match="can have 5"):
        webhooks.add(member, name="One more", url=receiver.url)


def test_the_pages_show_the_secret_once_keep_what_was_typed_and_show_an_answer_as_text(reader, receiver, member):
    refused = reader.post("/subscriptions/webhooks/", {"name": "Risk", "url": "https://unknown.example/"})
    assert "could not be found" in refused.text
    assert 'value="https://unknown.example/"' in refused.text

    added = reader.post("/subscriptions/webhooks/", {"name": "Risk", "url": receiver.url})
    webhook = webhooks.webhooks_of(member).get()
    page = webhook.get_absolute_url()
    assert (webhook.secret in added.text, webhook.secret in reader.get(page).text) == (True, False)
    assert "no-store" in added["Cache-Control"]

    receiver.answers.append(lambda stream: stream.write(b"HTTP/1.1 400 No\r\n\r\n<b>Bad</b>"))
    reader.post(f"{page}test/")
    desk.work()
    message = webhook.deliveries.get().get_absolute_url()
    assert "&lt;b&gt;Bad&lt;/b&gt;" in reader.get(message).text
    reader.post(f"{message}resend/")
    desk.work()
    assert states() == ["delivered"]

    assert "whsec_" in reader.post(f"{page}secret/", {"version": 1}).text
    reader.post(f"{page}change/", {"version": 2, "name": "Clearing", "url": receiver.url})
    assert "Paused" in reader.post(f"{page}pause/", {"version": 3}, follow=True).text
    assert "“Clearing” is removed" in reader.post(f"{page}remove/", {"version": 4}, follow=True).text
