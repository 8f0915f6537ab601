"""A firm's webhooks, the messages owed to them, and each try at sending one."""

from datetime import datetime
from urllib.parse import urlsplit
from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Firm, User
from common.encryption import decrypt
from members.models.subscriptions import Delivery
from notices.models import Publication


class Webhook(models.Model):
    firm = models.ForeignKey(Firm, on_delete=models.PROTECT, related_name="webhooks")
    name = models.CharField(max_length=100)
    url = models.CharField("address", max_length=1000)  # may hold the receiver's own token: show only `host` to others
    secret = models.TextField()  # as `encryption.encrypt` gave it: read `secrets`
    old_secret = models.TextField(blank=True)
    old_secret_until = models.DateTimeField(null=True)
    is_active = models.BooleanField(default=True)
    resting_until = models.DateTimeField(null=True)  # after a time-out, or an answer that asks us to slow down
    after_file = models.BigIntegerField()  # the newest PDF when it was made: only later ones are sent
    created_by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    # The row stays, without its secrets, so that the desk can still see what was delivered.
    removed_at = models.DateTimeField(null=True)
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("webhooks:webhook", args=[self.pk])

    @property
    def host(self) -> str:
        return urlsplit(self.url).netloc

    @property
    def overlap_ends_at(self) -> datetime | None:
        """When the old secret stops signing, if it still does."""
        return self.old_secret_until if self.old_secret_until and self.old_secret_until > timezone.now() else None

    @property
    def secrets(self) -> list[str]:
        return list(map(decrypt, [self.secret, self.old_secret] if self.overlap_ends_at else [self.secret]))


class WebhookDelivery(Delivery):
    webhook = models.ForeignKey(Webhook, on_delete=models.PROTECT, related_name="deliveries")
    # None for a test event.
    publication = models.ForeignKey(
        Publication, null=True, on_delete=models.PROTECT, related_name="webhook_deliveries", db_index=False
    )
    uuid = models.UUIDField(default=uuid4, unique=True)
    # Raised each time that a try is scheduled. A job for an earlier turn does nothing.
    turn = models.PositiveIntegerField(default=0)
    body = models.TextField(blank=True)  # as last sent

    class Meta:
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(fields=["publication", "webhook"], name="one_message_a_notice")]
        verbose_name_plural = "webhook deliveries"

    def __str__(self) -> str:
        return f"{self.topic} to {self.webhook}"

    def get_absolute_url(self) -> str:
        return reverse("webhooks:delivery", args=[self.pk])

    @property
    def topic(self) -> str:
        return str(self.publication or "Test event")

    @property
    def message_id(self) -> str:
        """The `webhook-id` header: the same for every try, so that the receiver can drop a repeat."""
        return f"msg_{self.uuid.hex}"


class WebhookAttempt(models.Model):
    delivery = models.ForeignKey(WebhookDelivery, on_delete=models.CASCADE, related_name="attempts")
    started_at = models.DateTimeField()
    milliseconds = models.PositiveIntegerField()
    status = models.PositiveSmallIntegerField(null=True)  # none: no answer came
    trouble = models.TextField(blank=True)  # empty when it was delivered
    answer = models.TextField(blank=True)  # the beginning of the response's body

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Try at {self.delivery}"
