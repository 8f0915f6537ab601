"""A firm's webhooks and their deliveries. Another firm's do not exist, as far as a caller can tell."""

from typing import Any

from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.fields import Id, OptionalText, Shape, Versioned
from accounts.api.paging import PageQuery, page_of
from accounts.api.permissions import Members
from accounts.api.routes import Routes, one
from members.models import Delivery, Webhook
from members.webhooks import services

EXAMPLE = {"name": "Back office", "url": "https://hooks.firm.example/exdate"}


class WebhookShape(Shape):
    id = Id()
    version = Id()
    name = serializers.CharField()
    url = serializers.CharField()
    is_active = serializers.BooleanField()
    old_secret_until = serializers.DateTimeField(
        source="overlap_ends_at", allow_null=True, help_text="Until then, the old secret signs too."
    )
    created_at = serializers.DateTimeField()


class WebhookWithSecret(WebhookShape):
    secret = serializers.CharField(help_text="It signs to the Standard Webhooks specification. Shown this once.")


class NewWebhook(Shape):
    name = serializers.CharField()
    url = serializers.CharField()


class WebhookChange(Versioned):
    name = serializers.CharField(required=False)
    url = serializers.CharField(required=False)


class DeliveryShape(Shape):
    state = serializers.ChoiceField(Delivery.State.values)
    tries = Id()
    trouble = OptionalText(help_text="Why the last try failed, or why it was not sent.")
    created_at = serializers.DateTimeField()
    due_at = serializers.DateTimeField()
    delivered_at = serializers.DateTimeField(allow_null=True)


class WebhookDeliveryShape(DeliveryShape):
    id = Id()
    webhook = Id(source="webhook_id")
    notice = serializers.CharField(source="publication.number", allow_null=True, help_text="Null for a test event.")
    message_id = serializers.CharField(help_text="The `webhook-id` header, which is the same for every try.")


class AttemptShape(Shape):
    started_at = serializers.DateTimeField()
    milliseconds = Id()
    status = serializers.IntegerField(allow_null=True, help_text="Null where no answer came.")
    trouble = OptionalText()
    answer = OptionalText(help_text="The beginning of the answer's body.")


class WebhookDeliveryDetail(WebhookDeliveryShape):
    body = OptionalText(help_text="As last sent.")
    attempts = AttemptShape(many=True, help_text="Newest first.")


class Resent(Shape):
    count = Id()


class DeliveryQuery(PageQuery):
    webhook = Id(required=False)
    state = serializers.ChoiceField(Delivery.State.values, required=False)
    notice = serializers.CharField(required=False, source="publication__number", help_text="Such as `08/17`.")


@extend_schema(tags=["Webhooks"])
class WebhookRoutes(Routes):
    permission_classes = [Members]

    @extend_schema(parameters=[PageQuery], responses=page_of(WebhookShape))
    def list(self, request: Request) -> Response:
        """List your firm's webhooks"""
        return self.answer_page(WebhookShape, services.webhooks_of(self.user))

    @extend_schema(
        request=NewWebhook,
        responses={201: WebhookWithSecret},
        examples=[OpenApiExample("Illustrative", EXAMPLE, request_only=True)],
    )
    def create(self, request: Request) -> Response:
        """Add a webhook"""
        webhook, secret = services.add(self.user, **self.body(NewWebhook))
        return self.answer(WebhookWithSecret, webhook, 201, secret=secret)

    @extend_schema(responses=WebhookShape)
    def retrieve(self, request: Request, id: int) -> Response:
        """Read a webhook"""
        return self.answer(WebhookShape, self._webhook(id))

    @extend_schema(request=WebhookChange, responses=WebhookShape)
    def partial_update(self, request: Request, id: int) -> Response:
        """Change a webhook's name or address"""
        old = self._webhook(id)
        given: dict[str, Any] = {"name": old.name, "url": old.url} | self.body(WebhookChange)
        return self.answer(WebhookShape, services.change(self.user, old, **given))

    @extend_schema(parameters=[Versioned], responses={204: None})
    def destroy(self, request: Request, id: int) -> Response:
        """Remove a webhook"""
        services.remove(self.user, self._webhook(id), **self.query(Versioned))
        return Response(status=204)

    @extend_schema(request=Versioned, responses=WebhookShape)
    @action(["post"], detail=True)
    def pause(self, request: Request, id: int) -> Response:
        """Pause a webhook

        What it misses is logged as `cancelled`, and can be resent.
        """
        return self._set_active(id, is_active=False)

    @extend_schema(request=Versioned, responses=WebhookShape)
    @action(["post"], detail=True)
    def resume(self, request: Request, id: int) -> Response:
        """Resume a webhook"""
        return self._set_active(id, is_active=True)

    @extend_schema(request=Versioned, responses=WebhookWithSecret)
    @action(["post"], detail=True, url_path="rotate-secret")
    def rotate_secret(self, request: Request, id: int) -> Response:
        """Replace the signing secret"""
        webhook, secret = services.rotate_secret(self.user, self._webhook(id), **self.body(Versioned))
        return self.answer(WebhookWithSecret, webhook, secret=secret)

    @extend_schema(request=None, responses={202: WebhookDeliveryShape})
    @action(["post"], detail=True)
    def test(self, request: Request, id: int) -> Response:
        """Have a test event sent"""
        return self.answer(WebhookDeliveryShape, services.send_test(self.user, self._webhook(id)), 202)

    @extend_schema(request=None, responses={202: Resent})
    @action(["post"], detail=True, url_path="resend-missed")
    def resend_missed(self, request: Request, id: int) -> Response:
        """Have every notice that it missed sent again"""
        return self.answer(Resent, {"count": services.resend_missed(self.user, self._webhook(id))}, 202)

    def _webhook(self, id: int) -> Webhook:
        return one(services.webhooks_of(self.user), id)

    def _set_active(self, id: int, is_active: bool) -> Response:
        webhook = services.set_active(self.user, self._webhook(id), is_active=is_active, **self.body(Versioned))
        return self.answer(WebhookShape, webhook)


@extend_schema(tags=["Webhooks"])
class WebhookDeliveryRoutes(Routes):
    permission_classes = [Members]

    @extend_schema(parameters=[DeliveryQuery], responses=page_of(WebhookDeliveryShape))
    def list(self, request: Request) -> Response:
        """List the deliveries to your firm's webhooks"""
        return self.answer_page(WebhookDeliveryShape, services.deliveries_of(self.user).defer("body"), DeliveryQuery)

    @extend_schema(responses=WebhookDeliveryDetail)
    def retrieve(self, request: Request, id: int) -> Response:
        """Read a delivery, with its body and each try"""
        return self.answer(WebhookDeliveryDetail, one(services.deliveries_of(self.user), id))

    @extend_schema(request=None, responses={202: WebhookDeliveryShape})
    @action(["post"], detail=True)
    def resend(self, request: Request, id: int) -> Response:
        """Have a delivery sent again, under the same `webhook-id`"""
        delivery = services.resend(self.user, one(services.deliveries_of(self.user), id))
        return self.answer(WebhookDeliveryShape, delivery, 202)
