"""How a page that refreshes itself learns, for two small queries, whether there is anything new to show."""

import hashlib

from django.http import HttpRequest
from django.utils import timezone

from accounts.models import AuditEntry
from adjustments.models import Event
from common import clock


def stamp(event: Event | None = None) -> str:
    """Changes with whatever is shown of one event, or of the whole desk. Take it before reading what is shown."""
    entries = AuditEntry.objects.filter(event_id=event.pk) if event else AuditEntry.objects.all()
    events = Event.objects.filter(pk=event.pk) if event else Event.objects.all().active()
    now = timezone.now()
    rows = events.values_list("due_at", "changes", "changes_followed", "changes_run", "problem")
    state = [(due_at and due_at <= now, *rest) for due_at, *rest in rows]
    last = entries.values_list("sequence", flat=True).last()
    return hashlib.sha256(repr((clock.today(), last, state)).encode()).hexdigest()[:16]


def is_seen(request: HttpRequest, current: str) -> bool:
    return "HX-Request" in request.headers and request.GET.get("seen") == current
