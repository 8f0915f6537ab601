"""Whose work a notice is. Nobody approves their own, superusers included."""

from accounts.models import Role, User
from adjustments.models import Event, PendingIsin
from notices.models import Notice


def own_work(user: User, notice: Notice) -> list[str]:
    parts = [part for part, ids in _parts(notice).items() if user.pk in ids]
    return [f"You {' and '.join(parts)}, so someone else must approve it."] if parts else []


def authors(notice: Notice) -> list[User]:
    """The product managers who had a hand in it."""
    ids = _everyone(notice)
    return [user for user in User.objects.with_role(Role.PRODUCT_MANAGER) if user.pk in ids]


def possible_approvers(notice: Notice) -> list[User]:
    ids = _everyone(notice)
    return [user for user in User.objects.with_role(Role.APPROVER) if user.pk not in ids]


def _everyone(notice: Notice) -> set[int]:
    return set().union(*_parts(notice).values())


def _parts(notice: Notice) -> dict[str, set[int]]:
    entered = Event.contributors.through.objects.filter(event__notices=notice)
    parts = {
        "wrote or submitted this notice": set(notice.contributors.values_list("pk", flat=True)),
        "entered terms, series or market data for this event": set(entered.values_list("user", flat=True)),
    }
    if notice.stage == Notice.Stage.ISINS:
        chosen = PendingIsin.objects.filter(series__adjustment__event__notices=notice)
        parts["chose these ISINs"] = set(chosen.values_list("entered_by", flat=True).distinct())
    return parts
