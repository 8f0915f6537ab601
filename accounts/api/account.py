"""Who the caller is, and their own tokens."""

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.fields import Id, Person, Shape
from accounts.api.paging import PageQuery, page_of
from accounts.api.permissions import Callers
from accounts.api.routes import Routes, one
from accounts.models import ApiToken, Role
from accounts.tokens import services
from common.refusal import Refusal

USUAL_DAYS = 90


class FirmShape(Shape):
    id = Id()
    name = serializers.CharField()


class AccountShape(Person):
    email = serializers.CharField()
    roles = serializers.ListField(child=serializers.ChoiceField(Role.values), source="held_roles")
    firm = FirmShape(allow_null=True)


class TokenShape(Shape):
    id = Id()
    name = serializers.CharField()
    created_at = serializers.DateTimeField(source="created")
    expires_at = serializers.DateTimeField(source="expiry")
    last_used_at = serializers.DateTimeField(allow_null=True, help_text="To within five minutes.")


class TokenWithSecret(TokenShape):
    secret = serializers.CharField(help_text="The token itself. It is shown this once.")


class NewToken(Shape):
    name = serializers.CharField(max_length=services.NAME_LENGTH)
    days = serializers.IntegerField(
        required=False, min_value=1, max_value=services.LONGEST_DAYS, help_text=f"By default {USUAL_DAYS}."
    )


@extend_schema(tags=["Account"])
class AccountRoutes(Routes):
    permission_classes = [Callers]

    @extend_schema(operation_id="account_retrieve", responses=AccountShape)
    def list(self, request: Request) -> Response:
        """Who you are"""
        return self.answer(AccountShape, self.user)


@extend_schema(tags=["Account"])
class TokenRoutes(Routes):
    permission_classes = [Callers]

    @extend_schema(parameters=[PageQuery], responses=page_of(TokenShape))
    def list(self, request: Request) -> Response:
        """List your tokens"""
        return self.answer_page(TokenShape, services.tokens_of(self.user))

    @extend_schema(request=NewToken, responses={201: TokenWithSecret})
    def create(self, request: Request) -> Response:
        """Make a token

        One that is made with another token cannot outlast it, so a leaked token cannot renew itself.
        """
        given, longest = self.body(NewToken), services.LONGEST_DAYS
        if isinstance(request.auth, ApiToken):
            longest = (request.auth.expiry - timezone.now()).days
        days = given.get("days", max(1, min(USUAL_DAYS, longest)))
        if days > longest:
            raise Refusal(
                f"The token that you are using has {longest} whole days left, and a token made with it cannot last "
                "longer. Sign in to make one that does.",
                field="days",
            )
        token, secret = services.make_token(self.user, name=given["name"], days=days)
        return self.answer(TokenWithSecret, token, 201, secret=secret)

    @extend_schema(responses={204: None})
    def destroy(self, request: Request, id: int) -> Response:
        """Revoke a token"""
        services.revoke_token(self.user, one(services.tokens_of(self.user), id))
        return Response(status=204)
