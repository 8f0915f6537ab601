import email
import email.policy
from datetime import timedelta

from aiosmtpd.controller import Controller
from django.utils import timezone

from jobs.mail import deliveries_of, send_later
from jobs.models import Job, Mail
from jobs.runner import run_due
from jobs.tasks import tidy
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
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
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


def test_mail_that_the_smtp_server_puts_off_is_sent_at_the_next_try(settings, time_machine):
    answers, taken = ["451 Try again later", "250 OK"], []

    class Server:
        async def handle_DATA(self, server, session, envelope):
            taken.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return answers.pop(0)

    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    settings.EMAIL_USE_TLS = False
    controller = Controller(Server(), hostname="127.0.0.1", port=settings.EMAIL_PORT, ready_timeout=60)
    controller.start()
    try:
        time_machine.move_to(timezone.now())
        send_later("a@firm.example", "Ørsted", "Hej", key="k")
        run_due()
        assert deliveries_of(["k"])["k"].state == "waiting"
        time_machine.shift(timedelta(hours=1))
        run_due(raise_errors=True)
    finally:
        controller.stop()
    assert (deliveries_of(["k"])["k"].state, taken[1]["Subject"]) == ("sent", "Ørsted")
    assert taken[0]["Message-ID"] == taken[1]["Message-ID"]
