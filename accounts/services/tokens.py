"""API tokens. People keep their own; administrators keep the feeds'."""

from datetime import timedelta

from django.db.models import QuerySet

from accounts import audit
from accounts.models import ApiToken, AuditEntry, Role, User
from accounts.services.mail import tell
from common.refusal import NotAllowed, Refusal
from common.transactions import exclusive
from jobs.services import enqueue

LONGEST_DAYS = 366
MOST_TOKENS = 20
NAME_LENGTH = 100
WARN_OF_EXPIRY = "accounts.warn_of_expiry"
MADE = "made an API token"  # stored in the audit log


def tokens_of(user: User) -> QuerySet[ApiToken]:
    return ApiToken.objects.filter(user=user)


def maker_behind(user: User) -> int | None:
    """Whoever made the token with which a feed is acting. They have seen it, so what it posts is their work too."""
    if not user.is_feed or user.token is None:
        return None
    made = AuditEntry.objects.filter(subject_type="accounts.apitoken", subject_id=str(user.token.pk), action=MADE)
    return made.values_list("actor", flat=True).last()


def why_not_make(actor: User, owner: User) -> list[str]:
    if not (actor.is_administrator if owner.is_feed else actor == owner):
        return ["You can make tokens only for yourself, and only an administrator can make a feed's."]
    if not owner.is_enabled:
        return [f"{owner} is deactivated."]
    return []


@exclusive()
def make_token(actor: User, *, name: str, days: int = 90, owner: User | None = None) -> tuple[ApiToken, str]:
    """The new token's record, and the token itself, which can never be shown again."""
    owner = User.objects.get(pk=(owner or actor).pk)
    for reason in why_not_make(actor, owner):
        raise NotAllowed(reason)
    name = " ".join(name.split())
    if not 0 < len(name) <= NAME_LENGTH:
        raise Refusal(f"A token's name has from 1 to {NAME_LENGTH} characters, not {len(name)}.", field="name")
    if not 0 < days <= LONGEST_DAYS:
        raise Refusal(f"A token lasts from 1 to {LONGEST_DAYS} days, not {days}.", field="days")
    if tokens_of(owner).filter(name=name).exists():
        raise Refusal(f"There is already a token called “{name}”.", field="name")
    if tokens_of(owner).count() >= MOST_TOKENS:
        raise Refusal(f"An account can have {MOST_TOKENS} tokens. Revoke one first.")
    token, secret = ApiToken.objects.create(user=owner, name=name, expiry=timedelta(days=days))
    audit.record(actor, MADE, token, after=audit.values_of(token, "name", "expiry"))
    if not token.expires_soon:
        label = f"Warning that the token {token} expires"
        enqueue(WARN_OF_EXPIRY, _key(token), {"token_id": token.pk}, label=label, due_at=token.warning_at)
    return token, secret


@exclusive()
def revoke_token(actor: User, token: ApiToken) -> None:
    if actor != token.user and not actor.is_administrator:
        raise NotAllowed("Only its owner or an administrator can revoke a token.")
    if ApiToken.objects.filter(pk=token.pk).delete()[0]:
        audit.record(actor, "revoked an API token", token, before=audit.values_of(token, "name", "expiry"))


def warn_of_expiry(token_id: int) -> None:
    """A feed whose token lapses leaves the evening run without its VWAP, so its administrators hear of it too."""
    token = ApiToken.objects.filter(pk=token_id).first()
    if token is None or not token.expires_soon:
        return
    administrators = User.objects.with_role(Role.ADMINISTRATOR) if token.user.is_feed else []
    for user in [token.user, *administrators]:
        tell(user, "An Exdate API token expires soon", "token_expires", key=f"{_key(token)}:{user.pk}", token=token)


def _key(token: ApiToken) -> str:
    """More than its number, which a restored database may give out again."""
    return f"token:{token.pk}:{token.created.timestamp()}"
