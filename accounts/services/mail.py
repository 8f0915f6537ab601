"""Mail to someone about their own account."""

from typing import Any
from uuid import uuid4

from django.conf import settings
from django.template.loader import render_to_string

from accounts.models import User
from jobs.mail import send_later

KEY_PREFIX = "account:"


def tell(user: User, subject: str, template: str, *, key: str | None = None, **context: Any) -> None:
    """A `link` in the context is taken to open the account, and is not stored as it is."""
    body = render_to_string(f"accounts/mail/{template}.txt", {"user": user, "site": settings.SITE_URL, **context})
    send_later(user.email, subject, body.strip(), key=key or f"{KEY_PREFIX}{uuid4()}", is_secret="link" in context)
