"""Where mail goes when no SMTP server is set: one .eml file for each message."""

import uuid
from collections.abc import Sequence

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.utils import timezone


class Backend(BaseEmailBackend):
    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        settings.MAIL_DIR.mkdir(mode=0o700, exist_ok=True)
        for message in email_messages:
            name = f"{timezone.localtime():%Y%m%d-%H%M%S-%f}-{uuid.uuid4().hex[:6]}"
            part = settings.MAIL_DIR / f".{name}.part"
            part.write_bytes(message.message().as_bytes())
            part.rename(settings.MAIL_DIR / f"{name}.eml")
        return len(email_messages)
