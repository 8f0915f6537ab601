"""The secrets in the database, all together: encrypting them in place, and doing without those whose key is lost."""

from collections.abc import Iterator

from allauth.mfa.models import Authenticator
from django.conf import settings
from django.db import transaction

from accounts.models import User
from accounts.services import credentials
from accounts.services.mail import KEY_PREFIX
from common import encryption
from common.transactions import exclusive
from jobs import mail
from jobs.models import Mail
from members.models import Webhook
from members.services import webhooks

# In an authenticator's data: an app's key, and the seed of recovery codes.
_AUTHENTICATOR_KEYS = ("secret", "seed")


def encrypt_all() -> None:
    """What is not under the first key is put there. Rows are written only if they are still as they were read."""
    for pk, secret, old in Webhook.objects.values_list("pk", "secret", "old_secret"):
        new = {"secret": encryption.renewed(secret), "old_secret": encryption.renewed(old)}
        if list(new.values()) != [secret, old]:
            Webhook.objects.filter(pk=pk, secret=secret, old_secret=old).update(**new)
    for pk, data in Authenticator.objects.values_list("pk", "data"):
        if _renewed(data) != data:
            with transaction.atomic():
                for current in Authenticator.objects.select_for_update().filter(pk=pk):
                    Authenticator.objects.filter(pk=pk).update(data=_renewed(current.data))
    # Release 1.0.0 left links in waiting mail as they were.
    waiting = Mail.objects.filter(key__startswith=KEY_PREFIX, body__isnull=False)
    for pk, body in waiting.exclude(body__startswith=encryption.PREFIX).values_list("pk", "body"):
        Mail.objects.filter(pk=pk, body=body).update(body=mail.sealed(str(body)))


def are_encrypted() -> bool:
    return bool(settings.ENCRYPTION_KEYS) and all(each.startswith(encryption.PREFIX) for each in _all())


def count_unreadable() -> int:
    return sum(not encryption.is_readable(each) for each in _all())


@exclusive()
def forget_unreadable() -> tuple[list[User], list[Webhook]]:
    """Returns who must set up two-step sign-in again, and the webhooks that need a new secret. Each is told."""
    lost = {each.user_id for each in Authenticator.objects.all() if not _are_readable(*_secrets_in(each.data).values())}
    users = list(User.objects.filter(pk__in=lost).order_by("email"))
    for user in users:
        credentials.forget_two_step(user)
    hooks = [each for each in Webhook.objects.select_related("firm") if not _are_readable(each.secret, each.old_secret)]
    return users, [each for each in hooks if webhooks.forget_unreadable_secrets(each)]


def _all() -> Iterator[str]:
    for pair in Webhook.objects.values_list("secret", "old_secret"):
        yield from filter(None, pair)
    for data in Authenticator.objects.values_list("data", flat=True):
        yield from _secrets_in(data).values()


def _secrets_in(data: dict[str, str]) -> dict[str, str]:
    return {key: data[key] for key in _AUTHENTICATOR_KEYS if key in data}


def _renewed(data: dict[str, str]) -> dict[str, str]:
    return data | {key: encryption.renewed(stored) for key, stored in _secrets_in(data).items()}


def _are_readable(*stored: str) -> bool:
    return all(map(encryption.is_readable, stored))
