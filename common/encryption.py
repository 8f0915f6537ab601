"""Secrets that must be read back, kept so that the database and its backups do not give them away."""

import base64
import hashlib
from collections.abc import Sequence

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings

from common.refusal import Refusal

PREFIX = "encrypted:"


class Unreadable(Refusal):
    """None of the keys opens it."""


def encrypt(secret: str, keys: Sequence[str] | None = None) -> str:
    """By the first of the keys, which are EXDATE_ENCRYPTION_KEYS unless given. With none, it stays as it is."""
    keys = settings.ENCRYPTION_KEYS if keys is None else keys
    return PREFIX + _fernet(keys[0]).encrypt(secret.encode()).decode() if keys and secret else secret


def decrypt(stored: str, keys: Sequence[str] | None = None) -> str:
    if not stored.startswith(PREFIX):
        return stored
    keys = settings.ENCRYPTION_KEYS if keys is None else keys
    try:
        if keys:
            return MultiFernet(map(_fernet, keys)).decrypt(stored.removeprefix(PREFIX)).decode()
    except InvalidToken:
        pass
    raise Unreadable("A stored secret cannot be read, since EXDATE_ENCRYPTION_KEYS lacks its key. Tell the operator.")


def is_readable(stored: str, keys: Sequence[str] | None = None) -> bool:
    try:
        decrypt(stored, keys)
    except Unreadable:
        return False
    return True


def renewed(stored: str) -> str:
    """Encrypted by the first key. What is so already, or cannot be read, stays as it is."""
    is_current = stored.startswith(PREFIX) and is_readable(stored, settings.ENCRYPTION_KEYS[:1])
    return stored if is_current or not is_readable(stored) else encrypt(decrypt(stored))


def _fernet(key: str) -> Fernet:
    # The keys are long and random, so one hash is enough.
    return Fernet(base64.urlsafe_b64encode(hashlib.sha256(f"exdate encryption {key}".encode()).digest()))
