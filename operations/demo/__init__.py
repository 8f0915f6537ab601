"""The demonstration: an empty database filled through the same services as a user's clicks."""

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from accounts.models import AuditEntry

FILLED = "filled the demonstration"
BANNER = "This is a demonstration. Apart from the terms of five reference notices, all data is illustrative."


def fill() -> list[str]:
    """Fill an empty database, or leave a demonstration as it is. Returns the lines to print."""
    from operations.demo import filling  # The web server loads this module for the banner alone.

    return filling.fill()


def is_demo() -> bool:
    """The audit log cannot be edited, so nothing that a visitor does makes a demonstration pass for real work."""
    return AuditEntry.objects.filter(action=FILLED).exists()


def banner(request: HttpRequest) -> dict[str, object]:
    return {"site_banner": SimpleLazyObject(lambda: BANNER if is_demo() else "")}
