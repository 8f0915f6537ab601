"""`Authorization: Bearer exdate_…` for the API."""

from contextlib import suppress
from datetime import timedelta

from django.db import DatabaseError
from django.utils import timezone
from knox.crypto import hash_token
from rest_framework.authentication import BaseAuthentication, get_authorization_header
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from accounts.models import ApiToken, User

# Noting every use would make each read a write.
_NOTE_USE_EVERY = timedelta(minutes=5)


class TokenAuthentication(BaseAuthentication):
    """Unlike knox's own class, this knows of deactivated firms, and keeps an expired token to say that it expired."""

    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _, secret = get_authorization_header(request).decode("latin-1").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        token = ApiToken.objects.select_related("user__firm").filter(digest=hash_token(secret.strip())).first()
        if token is None or not token.user.is_enabled:
            raise AuthenticationFailed("This token is not known. It may have been revoked.")
        if token.has_expired:
            raise AuthenticationFailed(f"This token expired on {timezone.localdate(token.expiry)}.")
        now = timezone.now()
        if token.last_used_at is None or now - token.last_used_at > _NOTE_USE_EVERY:
            with suppress(DatabaseError):  # A database that takes no writes can still be read.
                ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
        token.user.token = token
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"
