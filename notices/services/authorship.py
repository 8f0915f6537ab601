"""Whose work a notice is. Nobody approves their own, superusers included."""

from accounts.models import Role, User
from adjustments.models import Event, PendingIsin
from common.memo import memoize
from notices import house_style
from notices.models import Notice
from notices.wording.formats import listed


def own_work(user: User, notice: Notice) -> list[str]:
    parts = [part for part, ids in _parts(notice).items() if user.pk in ids]
    return [f"You {listed(parts)}, so someone else must approve it."] if parts else []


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
    return memoize(("authorship", notice.pk), lambda: _who_did_what(notice))


def _who_did_what(notice: Notice) -> dict[str, set[int]]:
    # A worker drafts a result unseen, so the wording that counts is all that has changed since the event was entered.
    began = [*notice.events.filter(state=Event.State.OPEN).values_list("created_at", flat=True), notice.created_at]
    entered = Event.contributors.through.objects.filter(event__notices=notice)
    parts = {
        "wrote or submitted this notice": set(notice.contributors.values_list("pk", flat=True)),
        "entered terms, series or market data for this event": set(entered.values_list("user", flat=True)),
        "gave the reason for a warning": set(notice.explanations.values_list("author", flat=True)),
        "changed the standard sentences while this event was in hand": house_style.reworded_by(since=min(began)),
    }
    if notice.stage == Notice.Stage.ISINS:
        chosen = PendingIsin.objects.filter(series__adjustment__event__notices=notice)
        parts["chose these ISINs"] = set(chosen.values_list("entered_by", flat=True).distinct())
    return parts
