"""Django's SMTP backend, with the patience, the passwords and the verdicts of real mail servers."""

import smtplib
from base64 import b64encode
from collections.abc import Sequence
from typing import Any

from django.core.mail import EmailMessage
from django.core.mail.backends import smtp

from common.text import one_line
from jobs.registry import PermanentFailure

# RFC 5321, 4.5.3.2.6. The server may have taken the message by then, so giving up sooner sends it twice.
SECONDS_AFTER_DATA = 600


class _Client(smtplib.SMTP):
    def data(self, msg: Any) -> tuple[int, bytes]:
        assert self.sock
        self.sock.settimeout(SECONDS_AFTER_DATA)
        try:
            return super().data(msg)
        finally:
            if self.sock:
                self.sock.settimeout(self.timeout)

    def login(self, user: str, password: str, *, initial_response_ok: bool = True) -> tuple[int, bytes]:
        """smtplib sends only ASCII, where RFC 4616 has UTF-8."""
        if (user + password).isascii():
            return super().login(user, password, initial_response_ok=initial_response_ok)
        self.ehlo_or_helo_if_needed()
        offers_plain = "PLAIN" in self.esmtp_features.get("auth", "").upper().split()
        mechanism, answers = ("PLAIN", [f"\0{user}\0{password}"]) if offers_plain else ("LOGIN", [user, password])
        code, reply = self.docmd("AUTH", mechanism)
        while code == 334 and answers:
            code, reply = self.docmd(b64encode(answers.pop(0).encode()).decode())
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, reply)
        return code, reply


class _TlsClient(_Client, smtplib.SMTP_SSL):
    pass


class Backend(smtp.EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _TlsClient if self.use_ssl else _Client

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        """A refusal of our password or sender is tried again: it concerns all mail, and the operator will fix it."""
        try:
            return super().send_messages(email_messages)
        except smtplib.SMTPRecipientsRefused as error:
            _stop_if_permanent("the address", *min(error.recipients.values()))
            raise
        except smtplib.SMTPDataError as error:
            _stop_if_permanent("the message", error.smtp_code, error.smtp_error)
            raise


def _stop_if_permanent(what: str, code: int, reply: bytes | str) -> None:
    if 500 <= code < 600:
        text = reply if isinstance(reply, str) else reply.decode(errors="replace")
        raise PermanentFailure(f"The mail server refused {what}: {code} {one_line(text)}")
