"""A firm's webhooks and their deliveries. Another firm's do not exist, as far as a caller can tell."""

from typing import Any

from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.permissions import Members
from common.api.pagination import PageQuerySerializer, page_of
from common.api.serializers import Id, OptionalText, StrictSerializer, VersionedSerializer
from common.api.viewsets import BaseViewSet, get_or_404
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

    @extend_schema(parameters=[PageQuerySerializer], responses=page_of(WebhookSerializer))
    def list(self, request: Request) -> Response:
        """List your firm's webhooks"""
        return self.answer_page(WebhookSerializer, webhooks.webhooks_of(self.user))

    @extend_schema(
        request=NewWebhookSerializer,
        responses={201: WebhookWithSecretSerializer},
        examples=[OpenApiExample("Illustrative", EXAMPLE, request_only=True)],
    )
    def create(self, request: Request) -> Response:
        """Add a webhook"""
        webhook, secret = webhooks.add(self.user, **self.body(NewWebhookSerializer))
        return self.answer(WebhookWithSecretSerializer, webhook, 201, secret=secret)

    @extend_schema(responses=WebhookSerializer)
    def retrieve(self, request: Request, id: int) -> Response:
        """Read a webhook"""
        return self.answer(WebhookSerializer, self._webhook(id))

    @extend_schema(request=WebhookChangeSerializer, responses=WebhookSerializer)
    def partial_update(self, request: Request, id: int) -> Response:
        """Change a webhook's name or address"""
        old = self._webhook(id)
        given: dict[str, Any] = {"name": old.name, "url": old.url} | self.body(WebhookChangeSerializer)
        return self.answer(WebhookSerializer, webhooks.change(self.user, old, **given))

    @extend_schema(parameters=[VersionedSerializer], responses={204: None})
    def destroy(self, request: Request, id: int) -> Response:
        """Remove a webhook"""
        webhooks.remove(self.user, self._webhook(id), **self.query(VersionedSerializer))
        return Response(status=204)

    @extend_schema(request=VersionedSerializer, responses=WebhookSerializer)
    @action(["post"], detail=True)
    def pause(self, request: Request, id: int) -> Response:
        """Pause a webhook

        What it misses is logged as `cancelled`, and can be resent.
        """
        return self._set_active(id, is_active=False)

    @extend_schema(request=VersionedSerializer, responses=WebhookSerializer)
    @action(["post"], detail=True)
    def resume(self, request: Request, id: int) -> Response:
        """Resume a webhook"""
        return self._set_active(id, is_active=True)

    @extend_schema(request=VersionedSerializer, responses=WebhookWithSecretSerializer)
    @action(["post"], detail=True, url_path="rotate-secret")
    def rotate_secret(self, request: Request, id: int) -> Response:
        """Replace the signing secret"""
        webhook, secret = webhooks.rotate_secret(self.user, self._webhook(id), **self.body(VersionedSerializer))
        return self.answer(WebhookWithSecretSerializer, webhook, secret=secret)

    @extend_schema(request=None, responses={202: WebhookDeliverySerializer})
    @action(["post"], detail=True)
    def test(self, request: Request, id: int) -> Response:
        """Have a test event sent"""
        return self.answer(WebhookDeliverySerializer, webhooks.send_test(self.user, self._webhook(id)), 202)

    @extend_schema(request=None, responses={202: ResentSerializer})
    @action(["post"], detail=True, url_path="resend-missed")
    def resend_missed(self, request: Request, id: int) -> Response:
        """Have every notice that it missed sent again"""
        return self.answer(ResentSerializer, {"count": webhooks.resend_missed(self.user, self._webhook(id))}, 202)

    def _webhook(self, id: int) -> Webhook:
        return get_or_404(webhooks.webhooks_of(self.user), id)

    def _set_active(self, id: int, is_active: bool) -> Response:
        webhook = webhooks.set_active(
            self.user, self._webhook(id), is_active=is_active, **self.body(VersionedSerializer)
        )
        return self.answer(WebhookSerializer, webhook)


@extend_schema(tags=["Webhooks"])
class WebhookDeliveryViewSet(BaseViewSet):
    permission_classes = [Members]

    @extend_schema(parameters=[DeliveryQuerySerializer], responses=page_of(WebhookDeliverySerializer))
    def list(self, request: Request) -> Response:
        """List the deliveries to your firm's webhooks"""
        return self.answer_page(
            WebhookDeliverySerializer, webhooks.deliveries_of(self.user).defer("body"), DeliveryQuerySerializer
        )

    @extend_schema(responses=WebhookDeliveryDetailSerializer)
    def retrieve(self, request: Request, id: int) -> Response:
        """Read a delivery, with its body and each try"""
        return self.answer(WebhookDeliveryDetailSerializer, get_or_404(webhooks.deliveries_of(self.user), id))

    @extend_schema(request=None, responses={202: WebhookDeliverySerializer})
    @action(["post"], detail=True)
    def resend(self, request: Request, id: int) -> Response:
        """Have a delivery sent again, under the same `webhook-id`"""
        delivery = webhooks.resend(self.user, get_or_404(webhooks.deliveries_of(self.user), id))
        return self.answer(WebhookDeliverySerializer, delivery, 202)
