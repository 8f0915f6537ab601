"""Passwords, two-step sign-in and single sign-on identities."""

from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.contrib.auth.hashers import make_password

from accounts import audit
from accounts.models import Role, SignInPolicy, User
from accounts.roles import lacks_role, require_role
from accounts.services import invitations
from accounts.services.mail import tell
from accounts.services.people import shut_out
from common.refusal import Refusal, refuse_if
from common.transactions import exclusive, require_version


def has_two_step(user: User) -> bool:
    return Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).exists()


def ids_with_two_step() -> set[int]:
    return set(Authenticator.objects.filter(type=Authenticator.Type.TOTP).values_list("user_id", flat=True))


def needs_two_step(user: User) -> bool:
    return user.is_staff and SignInPolicy.current().staff_need_two_step


def set_password(user: User, password: str) -> None:
    user.password, user.invited_at = make_password(password), None
    with exclusive():
        user.save(update_fields=["password", "invited_at"])
        note_change(user, "changed their password", "Your password was changed.")


@exclusive()
def note_change(user: User, action: str, news: str, *, by: User | None = None) -> None:
    """Record a change to how someone signs in, and tell them, in case it was not their doing."""
    audit.record(by or user, action, user)
    tell(user, "Your Exdate sign-in has changed", "changed", news=news)


@exclusive()
def link_identity(identity: SocialAccount, addresses: list[str]) -> User:
    """The account that a provider's identity opens, given the addresses that the provider has verified."""
    if not addresses:
        raise Refusal("The provider has not verified your e-mail address, so it cannot be matched to an account.")
    user = User.objects.filter(email=addresses[0].lower()).first()
    if user is None or user.is_feed or not user.is_enabled:
        raise Refusal(f"There is no active account for {addresses[0]}. Ask the exchange for an invitation.")
    if identity.pk and identity.user_id == user.pk:
        return user
    if identity.pk or SocialAccount.objects.filter(user=user).exists():
        # An address can pass to a new employee, and their predecessor's account must not go with it.
        raise Refusal(f"{user.email} has signed in under another identity. Ask an administrator to reset the sign-in.")
    identity.user, user.invited_at = user, None
    identity.save()
    user.save(update_fields=["invited_at"])
    audit.record(user, "began to use single sign-on", user)
    return user


def why_not_reset(actor: User, user: User) -> list[str]:
    reasons = lacks_role(actor, Role.ADMINISTRATOR, to="reset someone's sign-in")
    if actor == user:
        reasons.append("Another administrator must reset your sign-in.")
    return reasons


@exclusive()
def reset(actor: User, user: User) -> None:
    """For a lost phone: forget the authenticator and the single sign-on identity, and end sessions and tokens."""
    require_role(actor, Role.ADMINISTRATOR, to="reset someone's sign-in")
    user.refresh_from_db()
    refuse_if(why_not_reset(actor, user))
    _forget(user)
    news = f"{actor} reset your sign-in. Your authenticator app, recovery codes and API tokens no longer work."
    note_change(user, "reset the sign-in", news, by=actor)


@exclusive()
def recover(email: str) -> str:
    """The operator's way back in when no administrator can sign in. Returns a link to choose a new password by."""
    user = User.objects.filter(email=email.lower()).first()
    if user is None or user.is_feed or not user.is_enabled:
        raise Refusal(f"There is no active person with the address {email}.")
    _forget(user)
    user.set_unusable_password()
    user.save(update_fields=["password"])
    invitations.reopen(user)
    audit.record(None, "reset the sign-in from the command line", user)
    tell(user, "Your Exdate sign-in has changed", "changed", news="The operator reset your password and sign-in.")
    return invitations.link_for(user)


@exclusive()
def forget_two_step(user: User) -> None:
    """For a desk restored without its key."""
    Authenticator.objects.filter(user=user).delete()
    audit.record(None, "removed two-step sign-in", user, after={"cause": "It was restored without its key."})
    if user.is_enabled:
        news = "Exdate was restored from a backup without your two-step sign-in. Sign in, and set it up again."
        tell(user, "Your Exdate sign-in has changed", "changed", news=news)


@exclusive()
def set_policy(actor: User, *, version: int, staff_need_two_step: bool) -> None:
    require_role(actor, Role.ADMINISTRATOR, to="change the sign-in policy")
    policy = SignInPolicy.current()
    require_version(policy, version)
    before = audit.values_of(policy, "staff_need_two_step")
    policy.staff_need_two_step = staff_need_two_step
    if (after := audit.values_of(policy, "staff_need_two_step")) != before:
        policy.version += 1
        policy.save()
        audit.record(actor, "changed the sign-in policy", policy, before=before, after=after)


def _forget(user: User) -> None:
    Authenticator.objects.filter(user=user).delete()
    SocialAccount.objects.filter(user=user).delete()
    shut_out(user)
