"""The link by which someone chooses their first password."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.contrib.auth.password_validation import validate_password
from django.core import signing
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode

from accounts import audit
from accounts.models import Role, User
from accounts.roles import lacks_role, require_role
from accounts.services.mail import tell
from common.refusal import Refusal, refuse_if
from common.transactions import exclusive

VALID_FOR = timedelta(days=7)

_SALT = "invitation"


def send(actor: User, user: User) -> None:
    """Open an invitation in place of any earlier one. The caller holds the lock."""
    reopen(user)
    tell(user, "Your invitation to Exdate", "invitation", by=actor, link=link_for(user), days=VALID_FOR.days)


def reopen(user: User) -> None:
    user.invited_at = timezone.now()
    user.save(update_fields=["invited_at"])


def why_not_send_again(actor: User, user: User) -> list[str]:
    reasons = lacks_role(actor, Role.ADMINISTRATOR, to="invite people")
    if not user.invited_at:
        reasons.append(f"{user} has no open invitation.")
    if not user.is_enabled:
        reasons.append(f"{user} is deactivated.")
    return reasons


@exclusive()
def send_again(actor: User, user: User) -> None:
    require_role(actor, Role.ADMINISTRATOR, to="invite people")
    user.refresh_from_db()
    refuse_if(why_not_send_again(actor, user))
    send(actor, user)
    audit.record(actor, "sent the invitation again", user)


def key_for(user: User) -> str:
    return signing.Signer(salt=_SALT).sign_object(_state(user))


def link_for(user: User) -> str:
    return f"{settings.SITE_URL}{reverse('invitation')}?{urlencode({'key': key_for(user)})}"


def is_open(user: User) -> bool:
    return user.is_enabled and user.invited_at is not None and timezone.now() < user.invited_at + VALID_FOR


def invited_by_key(key: str) -> User | None:
    try:
        state = signing.Signer(salt=_SALT).unsign_object(key)
    except signing.BadSignature:
        return None
    user = User.objects.filter(pk=state[0]).first()
    return user if user and is_open(user) and _state(user) == state else None


def accept(key: str, password: str) -> User:
    hashed = hash_new_password(password)
    with exclusive():
        user = invited_by_key(key)
        if user is None:
            raise Refusal("This invitation has been used, replaced or has expired.")
        user.password, user.invited_at = hashed, None
        user.save(update_fields=["password", "invited_at"])
        audit.record(user, "accepted the invitation", user)
    return user


def hash_new_password(password: str) -> str:
    """Hashing is slow on purpose, so do it before taking the lock."""
    try:
        validate_password(password)
    except ValidationError as error:
        raise Refusal(" ".join(error.messages), field="password") from None
    return make_password(password)


def _state(user: User) -> list[object]:
    """What a key stands for. It stops working when any of this changes."""
    return [user.pk, user.invited_at and user.invited_at.timestamp(), user.session_generation]
