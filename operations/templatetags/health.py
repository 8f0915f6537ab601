from typing import Any

from django import template

from jobs.models import Job
from operations.services import health

register = template.Library()


@register.inclusion_tag("operations/alert.html")
def health_alert() -> dict[str, Any]:
    """For staff pages: nothing while all is well, and otherwise what is wrong. It keeps itself up to date."""
    return {"problems": health.problems(health.parts()), "failed": Job.objects.failed().count()}
