"""How allauth's flows meet our accounts, mail and record."""

import time
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core import context
from allauth.mfa.adapter import DefaultMFAAdapter
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from accounts.models import User
from accounts.services import credentials
from accounts.services.mail import tell
from accounts.sign_in.middleware import note_activity
from common import encryption
from common.refusal import NotAllowed

_SIGNED_IN_AT = "signed_in_at"
_JUST_SIGNED_IN_SECONDS = 300
_CHANGES = {
    "mfa/email/totp_activated": ("turned on two-step sign-in", "Two-step sign-in was turned on."),
    "mfa/email/totp_deactivated": ("turned off two-step sign-in", "Two-step sign-in was turned off."),
    "mfa/email/recovery_codes_generated": ("made new recovery codes", "Your recovery codes were replaced."),
}
# allauth's other messages, such as "Successfully signed in", only repeat what the page shows.
_MESSAGES = {
    "account/messages/logged_out.txt": "You have signed out.",
    "account/messages/password_changed.txt": "Your password is changed.",
    "mfa/messages/totp_activated.txt": "Two-step sign-in is on.",
    "mfa/messages/totp_deactivated.txt": "Two-step sign-in is off.",
}


class AccountAdapter(DefaultAccountAdapter):
    error_messages = {
        **DefaultAccountAdapter.error_messages,
        "email_password_mismatch": "The e-mail address or the password is wrong.",
        "too_many_login_attempts": "There have been too many failed attempts. Wait five minutes, then try again.",
        "enter_current_password": "That is not your current password.",
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def pre_login(self, request: HttpRequest, user: User, **kwargs: Any) -> HttpResponse | None:
        return (
            super().pre_login(request, user, **kwargs) if user.is_enabled else self.respond_user_inactive(request, user)
        )

    def login(self, request: HttpRequest, user: User) -> None:
        super().login(request, user)
        request.session[_SIGNED_IN_AT] = time.time()
        note_activity(request)

    def is_reauthentication_required(self, **kwargs: Any) -> bool:
        request = context.request
        if time.time() - request.session.get(_SIGNED_IN_AT, 0) < _JUST_SIGNED_IN_SECONDS:
            return False
        if not self.get_reauthentication_methods(request.user):
            raise NotAllowed("To change this, sign out and sign in again first.")
        return super().is_reauthentication_required(**kwargs)

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        # allauth adds the Host header, so that each spelling of it would get its own count of attempts.
        return credentials.get("email", credentials.get("username", "")).lower()

    def set_password(self, user: User, password: str) -> None:
        credentials.set_password(user, password)

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return reverse("profile")

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        if user.is_enabled and not user.is_feed:
            path = reverse("account_reset_password_from_key", args=[context["uid"], context["key"]])
            hours = settings.PASSWORD_RESET_TIMEOUT // 3600
            tell(user, "Choose a new Exdate password", "password_reset", link=settings.SITE_URL + path, hours=hours)

    def send_notification_mail(self, template_prefix: str, user: User, *args: Any, **kwargs: Any) -> None:
        if template_prefix in _CHANGES:
            credentials.note_change(user, *_CHANGES[template_prefix])

    def add_message(
        self, request: HttpRequest, level: int, message_template: str | None = None, *args: Any, **kwargs: Any
    ) -> None:
        if message := kwargs.get("message") or _MESSAGES.get(message_template or ""):
            super().add_message(request, level, message=message)


class TwoStepAdapter(DefaultMFAAdapter):
    error_messages = {
        **DefaultMFAAdapter.error_messages,
        "incorrect_code": "That code is wrong, or has been used. Wait for the next, and check your phone's clock.",
    }

    def encrypt(self, text: str) -> str:
        return encryption.encrypt(text)

    def decrypt(self, encrypted_text: str) -> str:
        return encryption.decrypt(encrypted_text)
