"""Members' servers and the mail server are slow, and the worker that talks to them is killed."""

import re
import socket
import threading

import pytest
from standardwebhooks import Webhook

from accounts.models import Firm, Role, User
from jobs.mail import SEND, send_later
from jobs.models import Job, Mail
from members.models import WebhookDelivery
from members.services import webhooks
from tests import desk
from tests.processes import PATIENCE, wait_for

pytestmark = pytest.mark.drill


def member_with_webhook(evening, receiver, resolver):
    """The member, and the webhook's secret."""
    resolver.names["127.0.0.1"] = ["127.0.0.1"]
    evening.site.environment["EXDATE_WEBHOOK_PRIVATE_NETWORKS"] = "127.0.0.1/32"
    firm = Firm.objects.create(name="Member Firm A")
    member = User.objects.create_user("member@firm-a.example", name="Member", roles=[Role.MEMBER], firm=firm)
    return member, webhooks.add(member, name="Back office", url=f"http://127.0.0.1:{receiver.server_port}/")[1]


def test_a_worker_is_killed_while_it_delivers_a_webhook(evening, receiver, resolver):
    killed = threading.Event()
    receiver.answers.append(lambda stream: killed.wait(PATIENCE))
    _, secret = member_with_webhook(evening, receiver, resolver)
    evening.add_events(1)
    evening.start()
    evening.strike()
    desk.publish(evening.manager, evening.approver, evening.in_review()[0], release=False)

    wait_for(lambda: receiver.received, "the first message")
    evening.other_worker.kill()
    killed.set()
    evening.site.start("worker", "delivery")
    wait_for(WebhookDelivery.objects.filter(state="delivered").exists, "the delivery")
    evening.finish()

    first, second = receiver.received
    assert first.headers["webhook-id"] == second.headers["webhook-id"]
    assert "01/26" in str(Webhook(secret).verify(second.body, second.headers))
    assert WebhookDelivery.objects.count() == 1


def test_stuck_mail_delays_no_run_and_is_sent_again_when_its_worker_is_killed(evening):
    evening.add_events(3)
    evening.start()
    trap = evening.trap("mail").arm()
    evening.strike()
    stuck = evening.process_in(trap)
    evening.in_review()
    stuck.kill()
    evening.site.start("worker", "delivery")
    evening.finish()

    messages = [file.read_text() for file in evening.site.data.glob("mail/*.eml")]
    sent = [(re.search(r"Message-ID:\s+(\S+)", text)[1], "Subject: To approve" in text) for text in messages]
    # The one that was stuck may be the product manager's or the approver's.
    assert (len(sent), len(set(sent))) == (Mail.objects.count() + 1, Mail.objects.count())
    assert sum(is_to_approve for _, is_to_approve in set(sent)) == 3


def test_a_silent_mail_server_gets_two_connections_and_holds_up_no_webhook(evening, receiver, resolver):
    member = member_with_webhook(evening, receiver, resolver)[0]
    for number in range(12):
        send_later(member.email, "News", "Text", key=f"news {number}")
    # It listens, and never greets.
    with socket.create_server(("127.0.0.1", 0)) as silent:
        smtp = {"EXDATE_SMTP_HOST": "127.0.0.1", "EXDATE_SMTP_PORT": str(silent.getsockname()[1])}
        evening.site.start("beat")
        for _ in range(2):
            evening.site.start("worker", "delivery", EXDATE_LEASE_SECONDS="60", **smtp)
        sending = Job.objects.filter(name=SEND, state="running")
        wait_for(lambda: sending.count() >= 2, "mail to be under way")
        webhooks.send_test(member, member.firm.webhooks.get())
        wait_for(WebhookDelivery.objects.filter(state="delivered").exists, "the webhook")
        assert sending.count() <= 2
        assert Job.objects.filter(name=SEND, attempts=0).count() >= 6
