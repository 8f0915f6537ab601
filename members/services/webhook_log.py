"""Pruning the webhooks' log. That a notice reached a firm, and when, is kept for good."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from members.models import WebhookAttempt, WebhookDelivery


def has_old_tries() -> bool:
    """Asked at every tick, so only the first try is read."""
    first = WebhookAttempt.objects.values_list("started_at", flat=True).last()
    return first is not None and first < _kept_from()


@transaction.atomic
def prune() -> None:
    kept_from = _kept_from()
    WebhookAttempt.objects.filter(started_at__lt=kept_from).delete()
    old = WebhookDelivery.objects.filter(due_at__lt=kept_from, attempts=None)
    old.exclude(body="").update(body="")


def _kept_from() -> datetime:
    return timezone.now() - timedelta(days=settings.WEBHOOK_LOG_DAYS)
