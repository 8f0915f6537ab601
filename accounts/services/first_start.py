"""The first account in an empty database."""

from datetime import timedelta

from django.conf import settings
from django.core import signing
from django.urls import reverse
from django.utils.http import urlencode

from accounts.models import Role, User
from accounts.services import invitations, people
from common.refusal import Refusal
from common.transactions import exclusive

VALID_FOR = timedelta(hours=24)

_SALT = "first start"


def is_first_start() -> bool:
    return not User.objects.exists()


def first_start_link(base_url: str = "") -> str | None:
    """The link that makes the first administrator, or None once there is any account.

    Only someone who can run commands on the server can get it, so a visitor cannot claim a new site.
    """
    if not is_first_start():
        return None
    key = signing.TimestampSigner(salt=_SALT).sign("first")
    return f"{(base_url or settings.SITE_URL).rstrip('/')}{reverse('first_start')}?{urlencode({'key': key})}"


def is_valid(key: str) -> bool:
    try:
        signing.TimestampSigner(salt=_SALT).unsign(key, max_age=VALID_FOR)
    except signing.BadSignature:
        return False
    return True


def create_first_administrator(*, email: str, name: str, password: str, **details: str) -> User:
    hashed = invitations.hash_new_password(password)
    with exclusive():
        if not is_first_start():
            raise Refusal("Exdate already has an administrator. Ask them for an invitation.")
        user = people.add(None, email=email, name=name, roles=[Role.ADMINISTRATOR], **details)
        user.password = hashed
        user.save(update_fields=["password"])
    return user
