"""A firm's webhooks and their deliveries. Another firm's do not exist, as far as a caller can tell."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.permissions import Members
from common.api.pagination import PageQuerySerializer
from common.api.serializers import Id, OptionalText, StrictSerializer, VersionedSerializer
from common.api.viewsets import BaseViewSet, endpoint, get_or_404, page_endpoint
from members.models import Delivery, Webhook
from members.services import webhooks

EXAMPLE = {"name": "Back office", "url": "https://hooks.firm.example/exdate"}


class WebhookSerializer(StrictSerializer):
    id = Id()
    version = Id()
    name = serializers.CharField()
    url = serializers.CharField()
    is_active = serializers.BooleanField()
    old_secret_until = serializers.DateTimeField(
        source="overlap_ends_at", allow_null=True, help_text="Until then, the old secret signs too."
    )
    created_at = serializers.DateTimeField()


class WebhookWithSecretSerializer(WebhookSerializer):
    secret = serializers.CharField(help_text="It signs to the Standard Webhooks specification. Shown this once.")


class NewWebhookSerializer(StrictSerializer):
    name = serializers.CharField()
    url = serializers.CharField()


class WebhookChangeSerializer(VersionedSerializer):
    name = serializers.CharField(required=False)
    url = serializers.CharField(required=False)


class DeliverySerializer(StrictSerializer):
    state = serializers.ChoiceField(Delivery.State.values)
    tries = Id()
    trouble = OptionalText(help_text="Why the last try failed, or why it was not sent.")
    created_at = serializers.DateTimeField()
    due_at = serializers.DateTimeField()
    delivered_at = serializers.DateTimeField(allow_null=True)


class WebhookDeliverySerializer(DeliverySerializer):
    id = Id()
    webhook = Id(source="webhook_id")
    notice = serializers.CharField(source="publication.number", allow_null=True, help_text="Null for a test event.")
    message_id = serializers.CharField(help_text="The `webhook-id` header, which is the same for every try.")


class AttemptSerializer(StrictSerializer):
    started_at = serializers.DateTimeField()
    milliseconds = Id()
    status = serializers.IntegerField(allow_null=True, help_text="Null where no answer came.")
    trouble = OptionalText()
    answer = OptionalText(help_text="The beginning of the answer's body.")


class WebhookDeliveryDetailSerializer(WebhookDeliverySerializer):
    body = OptionalText(help_text="As last sent.")
    attempts = AttemptSerializer(many=True, help_text="Newest first.")


class ResentSerializer(StrictSerializer):
    count = Id()


class DeliveryQuerySerializer(PageQuerySerializer):
    webhook = Id(required=False)
    state = serializers.ChoiceField(Delivery.State.values, required=False)
    notice = serializers.CharField(required=False, source="publication__number", help_text="Such as `08/17`.")


@extend_schema(tags=["Webhooks"])
class WebhookViewSet(BaseViewSet):
    permission_classes = [Members]

    @page_endpoint(WebhookSerializer)
    def list(self, request: Request) -> Response:
        """List your firm's webhooks"""
        return self.respond_page(webhooks.webhooks_of(self.user))

    @endpoint(WebhookWithSecretSerializer, status=201, body=NewWebhookSerializer, example=EXAMPLE)
    def create(self, request: Request) -> Response:
        """Add a webhook"""
        webhook, secret = webhooks.add(self.user, **self.body())
        return self.respond(webhook, secret=secret)

    @endpoint(WebhookSerializer)
    def retrieve(self, request: Request, id: int) -> Response:
        """Read a webhook"""
        return self.respond(self._webhook(id))

    @endpoint(WebhookSerializer, body=WebhookChangeSerializer)
    def partial_update(self, request: Request, id: int) -> Response:
        """Change a webhook's name or address"""
        old = self._webhook(id)
        given: dict[str, Any] = {"name": old.name, "url": old.url} | self.body()
        return self.respond(webhooks.change(self.user, old, **given))

    @endpoint(None, status=204, query=VersionedSerializer)
    def destroy(self, request: Request, id: int) -> Response:
        """Remove a webhook"""
        webhooks.remove(self.user, self._webhook(id), **self.query())
        return Response(status=204)

    @endpoint(WebhookSerializer, body=VersionedSerializer, route="POST pause")
    def pause(self, request: Request, id: int) -> Response:
        """Pause a webhook

        What it misses is logged as `cancelled`, and can be resent.
        """
        return self._set_active(id, is_active=False)

    @endpoint(WebhookSerializer, body=VersionedSerializer, route="POST resume")
    def resume(self, request: Request, id: int) -> Response:
        """Resume a webhook"""
        return self._set_active(id, is_active=True)

    @endpoint(WebhookWithSecretSerializer, body=VersionedSerializer, route="POST rotate-secret")
    def rotate_secret(self, request: Request, id: int) -> Response:
        """Replace the signing secret"""
        webhook, secret = webhooks.rotate_secret(self.user, self._webhook(id), **self.body())
        return self.respond(webhook, secret=secret)

    @endpoint(WebhookDeliverySerializer, status=202, route="POST test")
    def test(self, request: Request, id: int) -> Response:
        """Have a test event sent"""
        return self.respond(webhooks.send_test(self.user, self._webhook(id)))

    @endpoint(ResentSerializer, status=202, route="POST resend-missed")
    def resend_missed(self, request: Request, id: int) -> Response:
        """Have every notice that it missed sent again"""
        return self.respond({"count": webhooks.resend_missed(self.user, self._webhook(id))})

    def _webhook(self, id: int) -> Webhook:
        return get_or_404(webhooks.webhooks_of(self.user), id)

    def _set_active(self, id: int, is_active: bool) -> Response:
        webhook = webhooks.set_active(self.user, self._webhook(id), is_active=is_active, **self.body())
        return self.respond(webhook)


@extend_schema(tags=["Webhooks"])
class WebhookDeliveryViewSet(BaseViewSet):
    permission_classes = [Members]

    @page_endpoint(WebhookDeliverySerializer, query=DeliveryQuerySerializer)
    def list(self, request: Request) -> Response:
        """List the deliveries to your firm's webhooks"""
        return self.respond_page(webhooks.deliveries_of(self.user).defer("body"))

    @endpoint(WebhookDeliveryDetailSerializer)
    def retrieve(self, request: Request, id: int) -> Response:
        """Read a delivery, with its body and each try"""
        return self.respond(get_or_404(webhooks.deliveries_of(self.user), id))

    @endpoint(WebhookDeliverySerializer, status=202, route="POST resend")
    def resend(self, request: Request, id: int) -> Response:
        """Have a delivery sent again, under the same `webhook-id`"""
        delivery = webhooks.resend(self.user, get_or_404(webhooks.deliveries_of(self.user), id))
        return self.respond(delivery)
