from django import template

from accounts.first_start import checklist
from accounts.models import User

register = template.Library()


@register.inclusion_tag("accounts/people/set_up_reminder.html")
def set_up_reminder(user: User) -> dict[str, int]:
    """The way back to the checklist, for the pages on which its steps end."""
    steps = checklist() if user.is_administrator else []
    return {"steps_left": sum(not (step.done or step.optional) for step in steps)}
