"""Private feed addresses. Whoever has the address can read the feed, so it is treated as a password."""

import hashlib
import secrets
from datetime import timedelta

from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils import timezone

from accounts import audit
from accounts.models import User
from common.refusal import NotAllowed, Refusal, refuse_if
from common.transactions import exclusive
from members.models import FeedAddress
from members.services.recipients import absolute, checked_name, require_member
from members.services.subscriptions import subscriptions_of

MOST_ADDRESSES = 10
# Noting every request would make each poll a write.
_NOTE_EVERY = timedelta(minutes=10)

Scope = FeedAddress.Scope


def addresses_of(user: User) -> QuerySet[FeedAddress]:
    return _valid_addresses().filter(user=user)


def why_not_make(user: User) -> list[str]:
    if addresses_of(user).count() >= MOST_ADDRESSES:
        return [f"You can have {MOST_ADDRESSES} feed addresses. Revoke one first."]
    return []


@exclusive()
def make_address(user: User, *, name: str, scope: str = Scope.EVERYTHING) -> tuple[FeedAddress, dict[str, str]]:
    """The address, and its `atom_url` and `calendar_url`, which can never be shown again."""
    user = require_member(user, to="make feed addresses")
    refuse_if(why_not_make(user))
    name = checked_name(name)
    if scope not in Scope.values:
        raise Refusal(f"A feed covers {' or '.join(Scope.values)}, not “{scope[:40]}”.", field="scope")
    if addresses_of(user).filter(name=name).exists():
        raise Refusal(f"You already have a feed address called “{name}”.", field="name")
    secret = secrets.token_urlsafe(32)
    address = FeedAddress.objects.create(
        user=user, name=name, scope=scope, digest=_digest(secret), session_generation=user.session_generation
    )
    audit.record(user, "made a feed address", address, after=audit.values_of(address, "name", "scope"))
    urls = {f"{feed}_url": absolute(reverse(f"feeds:private_{feed}", args=[secret])) for feed in ("atom", "calendar")}
    return address, urls


@exclusive()
def revoke_address(user: User, address: FeedAddress) -> None:
    if address.user_id != user.pk:
        raise NotAllowed("You can revoke only your own feed addresses.")
    if FeedAddress.objects.filter(pk=address.pk).delete()[0]:
        audit.record(user, "revoked a feed address", address, before=audit.values_of(address, "name", "scope"))


def open_address(secret: str) -> FeedAddress | None:
    """The address with this secret, if it still works. Its use is noted."""
    address = _valid_addresses().select_related("user__firm").filter(digest=_digest(secret)).first()
    if address is None or not address.user.is_member:
        return None
    now = timezone.now()
    if address.last_used_at is None or now - address.last_used_at > _NOTE_EVERY:
        FeedAddress.objects.filter(pk=address.pk).update(last_used_at=now)
    return address


def underlyings_of(address: FeedAddress) -> list[int] | None:
    """None means all."""
    if address.scope == Scope.EVERYTHING:
        return None
    subscribed = list(subscriptions_of(address.user).values_list("underlying", flat=True))
    return None if None in subscribed else subscribed


def _valid_addresses() -> QuerySet[FeedAddress]:
    return FeedAddress.objects.filter(session_generation=F("user__session_generation"))


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
