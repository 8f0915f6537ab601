import asyncio
import email
import email.policy
from datetime import timedelta

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from django.utils import timezone

from jobs.mail import SEND, deliveries_of, send_later
from jobs.models import Job, Mail
from jobs.runner import claim, next_due, run, run_due
from jobs.services import enqueue, retry
from jobs.tasks import TIDY, tidy
from tests.processes import free_port


def test_a_mail_is_sent_once_and_its_body_erased(mailoutbox):
    send_later("a@firm.example", "Welcome", "Your link", key="k")
    assert deliveries_of(["k"])["k"].state == "waiting"
    run_due(raise_errors=True)
    assert (deliveries_of(["k"])["k"].state, Mail.objects.get().body) == ("sent", None)
    Job.objects.all().delete()
    send_later("a@firm.example", "Welcome", "Your link", key="k")
    run_due(raise_errors=True)
    assert [(sent.to, sent.body) for sent in mailoutbox] == [(["a@firm.example"], "Your link")]


def test_without_smtp_mail_goes_into_a_folder_with_line_breaks_made_harmless(settings, tmp_path):
    settings.EMAIL_BACKEND, settings.MAIL_DIR = "jobs.mail_folder.Backend", tmp_path
    send_later("Åsa\r\n <a@firm.example>", "Ørsted\r\nBcc: b@x.example\u2028!", "Hej", key="k", headers={"X-A": "1\n2"})
    run_due(raise_errors=True)
    (file,) = tmp_path.iterdir()
    message = email.message_from_bytes(file.read_bytes(), policy=email.policy.default)
    assert (message["Subject"], message["Bcc"], message["X-A"]) == ("Ørsted Bcc: b@x.example !", None, "1 2")
    assert message["To"] == "Åsa <a@firm.example>"


def test_mail_that_cannot_be_sent_fails_after_ten_tries_and_loses_its_text_after_a_week(settings, time_machine):
    settings.EMAIL_BACKEND = "jobs.smtp.Backend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    time_machine.move_to(timezone.now())
    send_later("a@firm.example", "Welcome", "Your link", key="k")
    for _ in range(12):
        run_due()
        time_machine.shift(timedelta(days=1))
    delivery = deliveries_of(["k"])["k"]
    assert (delivery.state, delivery.attempts) == ("failed", 10)
    assert "ConnectionRefusedError" in delivery.error
    tidy()
    assert Mail.objects.get().body is None


class Server:
    """It gives the next of its `answers` to each command, and otherwise accepts."""

    def __init__(self):
        self.answers, self.taken, self.seconds_after_data = {"RCPT": [], "DATA": []}, [], 0

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return self._answer("RCPT")

    async def handle_DATA(self, server, session, envelope):
        self.taken.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        await asyncio.sleep(self.seconds_after_data)
        return self._answer("DATA")

    def _answer(self, command):
        return self.answers[command].pop(0) if self.answers[command] else "250 OK"


@pytest.fixture
def smtp(request, settings):
    settings.EMAIL_BACKEND, settings.EMAIL_USE_TLS = "jobs.smtp.Backend", False
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    controller = Controller(
        Server(),
        hostname="127.0.0.1",
        port=settings.EMAIL_PORT,
        ready_timeout=60,
        authenticator=lambda *given: AuthResult(success=given[-1].password == "blåbär".encode(), handled=False),
        auth_require_tls=False,
        auth_exclude_mechanism=getattr(request, "param", []),
    )
    controller.start()
    send_later("a@firm.example", "Ørsted", "Hej", key="k")
    yield controller.handler
    controller.stop()


def tried():
    run_due()
    return deliveries_of(["k"])["k"]


def test_mail_that_the_smtp_server_puts_off_is_sent_at_the_next_try(smtp, time_machine):
    smtp.answers = {"RCPT": ["450 Greylisted"], "DATA": ["451 Try again later"]}
    time_machine.move_to(timezone.now())
    for state in ("waiting", "waiting", "sent"):
        assert tried().state == state
        time_machine.shift(timedelta(hours=1))
    assert smtp.taken[1]["Subject"] == "Ørsted"
    assert smtp.taken[0]["Message-ID"] == smtp.taken[1]["Message-ID"]


@pytest.mark.parametrize(("command", "what"), [("RCPT", "address"), ("DATA", "message")])
def test_mail_that_is_refused_for_good_fails_at_once_in_the_servers_words(smtp, command, what):
    smtp.answers[command].append("550 5.1.1 No")
    delivery = tried()
    assert (delivery.state, delivery.attempts) == ("failed", 1)
    assert delivery.error == f"The mail server refused the {what}: 550 5.1.1 No"


def test_the_answer_to_a_message_is_waited_for_longer_than_any_other(smtp, settings):
    settings.EMAIL_TIMEOUT, smtp.seconds_after_data = 2, 2.5
    assert (tried().state, len(smtp.taken)) == ("sent", 1)


@pytest.mark.parametrize("smtp", [["PLAIN"], ["LOGIN"]], indirect=True)
def test_a_password_may_have_any_letter_and_a_wrong_one_is_tried_again(smtp, settings):
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "exdate", "smörgås"
    delivery = tried()
    assert (delivery.state, "535" in delivery.error) == ("waiting", True)
    settings.EMAIL_HOST_PASSWORD = "blåbär"
    retry(Job.objects.get(key="k"))
    assert tried().state == "sent"


def test_mail_waits_while_two_are_being_sent_and_other_work_goes_past_it():
    for key in "abc":
        send_later("a@firm.example", "Welcome", "Text", key=key)
    enqueue(TIDY, "today", {}, label="Tidy")
    first, second, third = Job.objects.filter(name=SEND).order_by("pk")
    assert [claim(job) for job in (first, second, third)] == [True, True, False]
    assert next_due("delivery").name == TIDY
    run(first)
    assert next_due("delivery") == third
