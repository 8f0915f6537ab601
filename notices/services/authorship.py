"""Whose work a notice is. Nobody approves their own, superusers included."""

from typing import Any

from django.db.models import QuerySet, Value

from accounts.models import Role, User
from adjustments.models import Event, PendingIsin
from common.memo import memoize
from notices import house_style
from notices.models import Explanation, HouseStyleVersion, Notice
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
    sources = (Notice.contributors.through, Event.contributors.through, Explanation, PendingIsin, HouseStyleVersion)
    return memoize(("authorship", notice.pk), lambda: _who_did_what(notice), Notice.events.through, *sources)


def _who_did_what(notice: Notice) -> dict[str, set[int]]:
    entered = Event.contributors.through.objects.filter(event__notices=notice)
    people: dict[str, QuerySet[Any, Any]] = {
        "wrote or submitted this notice": Notice.contributors.through.objects.filter(notice=notice).values("user"),
        "entered terms, series or market data for this event, by hand or through a feed's token": entered.values(
            "user"
        ),
        "gave the reason for a warning": notice.explanations.values("author"),
    }
    if notice.stage == Notice.Stage.ISINS:
        chosen = PendingIsin.objects.filter(series__adjustment__event__notices=notice)
        people["chose these ISINs"] = chosen.values("entered_by")
    first, *rest = (
        User.objects.filter(pk__in=ids).order_by().values_list(Value(part), "pk") for part, ids in people.items()
    )
    found = list(first.union(*rest))
    # A worker drafts a result unseen, so the wording that counts is all that has changed since the event was entered.
    began = [event.created_at for event in notice.events_in_order() if event.state == Event.State.OPEN]
    reworded = house_style.reworded_by(since=min([notice.created_at, *began]))
    parts = {part: {pk for each, pk in found if each == part} for part in people}
    return parts | {"changed the standard sentences while this event was open": reworded}
