"""What subscriptions, feeds and webhooks have in common: who may have one, its name, its start and its links."""

from django.conf import settings

from accounts.models import Role, User
from accounts.roles import require_role
from common.refusal import Refusal
from common.text import one_line
from notices.models import PublishedFile

NAME_LENGTH = 100


def require_member(user: User, *, to: str) -> User:
    """The member as the database has them now: they may have been deactivated since their request began."""
    user = User.objects.select_related("firm").get(pk=user.pk)
    require_role(user, Role.MEMBER, to=to)
    return user


def newest_file() -> int:
    return PublishedFile.objects.order_by("-pk").values_list("pk", flat=True).first() or 0


def checked_name(name: str) -> str:
    name = one_line(name)
    if not 0 < len(name) <= NAME_LENGTH:
        raise Refusal(f"A name has from 1 to {NAME_LENGTH} characters, not {len(name)}.", field="name")
    return name


def absolute(path: str) -> str:
    return settings.SITE_URL + path
