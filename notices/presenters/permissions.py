"""For each verb, the reasons that this person cannot use it now. A verb with none can be used."""

from accounts.models import Role, User
from accounts.roles import lacks_role
from adjustments.models import Event
from adjustments.services import events, invalidation
from notices.models import Notice
from notices.services import drafting, event_actions, signoff


def why_not_on_event(user: User, event: Event) -> dict[str, list[str]]:
    return {
        "change": lacks_role(user, Role.PRODUCT_MANAGER, to="change an event") or invalidation.why_not_change(event),
        "announce": event_actions.why_not_announce(user, event),
        "withdraw": events.why_not_call_off(user, event),
        "correct": events.why_not_correct(user, event),
        "cancel_correction": events.why_not_cancel_correction(user, event),
    }


def why_not_on_notice(user: User, notice: Notice) -> dict[str, list[str]]:
    return {
        "change": drafting.why_not_edit(user, notice),
        "submit": signoff.why_not_submit(user, notice),
        "recall": signoff.why_not_recall(user, notice),
        "discard": event_actions.why_not_discard(user, notice),
        "explain": signoff.why_not_explain(user, notice),
        "approve": signoff.why_not_approve(user, notice),
        "request_changes": signoff.why_not_request_changes(user, notice),
    }
