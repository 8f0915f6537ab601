"""Who the caller is, and their own tokens."""

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.permissions import Callers
from accounts.models import ApiToken, Role
from accounts.services import tokens
from common.api.serializers import Id, PersonSerializer, StrictSerializer
from common.api.viewsets import BaseViewSet, endpoint, get_or_404, page_endpoint
from common.refusal import Refusal

USUAL_DAYS = 90


class FirmSerializer(StrictSerializer):
    id = Id()
    name = serializers.CharField()


class AccountSerializer(PersonSerializer):
    email = serializers.CharField()
    roles = serializers.ListField(child=serializers.ChoiceField(Role.values), source="held_roles")
    firm = FirmSerializer(allow_null=True)


class TokenSerializer(StrictSerializer):
    id = Id()
    name = serializers.CharField()
    created_at = serializers.DateTimeField(source="created")
    expires_at = serializers.DateTimeField(source="expiry")
    last_used_at = serializers.DateTimeField(allow_null=True, help_text="To within five minutes.")


class TokenWithSecretSerializer(TokenSerializer):
    secret = serializers.CharField(help_text="The token itself. It is shown this once.")


class NewTokenSerializer(StrictSerializer):
    name = serializers.CharField(max_length=tokens.NAME_LENGTH)
    days = serializers.IntegerField(
        required=False, min_value=1, max_value=tokens.LONGEST_DAYS, help_text=f"By default {USUAL_DAYS}."
    )


@extend_schema(tags=["Account"])
class AccountViewSet(BaseViewSet):
    permission_classes = [Callers]

    @extend_schema(operation_id="account_retrieve")
    @endpoint(AccountSerializer)
    def list(self, request: Request) -> Response:
        """Who you are"""
        return self.respond(self.user)


@extend_schema(tags=["Account"])
class TokenViewSet(BaseViewSet):
    permission_classes = [Callers]

    @page_endpoint(TokenSerializer)
    def list(self, request: Request) -> Response:
        """List your tokens"""
        return self.respond_page(tokens.tokens_of(self.user))

    @endpoint(TokenWithSecretSerializer, status=201, body=NewTokenSerializer)
    def create(self, request: Request) -> Response:
        """Make a token

        One that is made with another token cannot outlast it, so a leaked token cannot renew itself.
        """
        given, longest = self.body(), tokens.LONGEST_DAYS
        if isinstance(request.auth, ApiToken):
            longest = (request.auth.expiry - timezone.now()).days
        days = given.get("days", max(1, min(USUAL_DAYS, longest)))
        if days > longest:
            raise Refusal(
                f"The token that you are using has {longest} whole days left, and a token made with it cannot last "
                "longer. Sign in to make one that does.",
                field="days",
            )
        token, secret = tokens.make_token(self.user, name=given["name"], days=days)
        return self.respond(token, secret=secret)

    @endpoint(None, status=204)
    def destroy(self, request: Request, id: int) -> Response:
        """Revoke a token"""
        tokens.revoke_token(self.user, get_or_404(tokens.tokens_of(self.user), id))
        return Response(status=204)
