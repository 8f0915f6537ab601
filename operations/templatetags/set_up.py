from typing import Any

from django import template

from accounts.models import User
from operations.services.set_up import checklist, still_needed

register = template.Library()


@register.inclusion_tag("operations/set_up.html")
def set_up_checklist() -> dict[str, Any]:
    steps = checklist()
    return {"steps": steps, "left": still_needed(steps)}


@register.inclusion_tag("operations/set_up_reminder.html", takes_context=True)
def set_up_reminder(context: template.RequestContext, user: User) -> dict[str, Any]:
    """The way on, for the pages on which the checklist's steps end."""
    return {"left": still_needed(checklist()) if user.is_administrator else [], "here": context.request.path}
