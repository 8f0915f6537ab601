"""What the OpenAPI schema says of every endpoint: who may call it, and how it can refuse."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiResponse
from rest_framework import serializers

from accounts.api.permissions import Callers
from common.api.serializers import OptionalText, StrictSerializer
from common.responses import API_CODES

FILE = OpenApiResponse(OpenApiTypes.BINARY, "The file.")

_REFUSALS = {
    "400": "The request is at fault. `errors` names each field.",
    "401": "There is no token or session, or the token has expired or been revoked.",
    "403": "The caller may not do this.",
    "404": "There is no such thing, or it is not the caller's to see.",
    "409": "The version is stale, or the thing's state does not allow this now.",
    "413": "The body is too large.",
    "415": "The body is not of the media type that this route takes.",
    "429": "Too many requests this minute. Wait for `Retry-After` seconds.",
    "503": "The database is busy, full or out of reach. Wait for `Retry-After` seconds.",
}


class FaultSerializer(StrictSerializer):
    field = OptionalText(help_text="The key at fault, such as `series.3.price`.")
    detail = serializers.CharField()


class ErrorSerializer(StrictSerializer):
    code = serializers.ChoiceField([*API_CODES.values(), "stale"], help_text="For programs to act on.")
    detail = serializers.CharField(help_text="Whole sentences, fit to show to a person.")
    errors = FaultSerializer(many=True)  # type: ignore[assignment]


class AutoSchema(openapi.AutoSchema):
    view: Any

    def get_description(self) -> str:  # type: ignore[override]
        """A method's docstring is its summary and then, after a blank line, its description."""
        description = super().get_description().partition("\n\n")[2]
        return f"{description}\n\n**Who:** {self._who()}".strip()

    def get_summary(self) -> str:
        return " ".join(super().get_description().partition("\n\n")[0].split()).removesuffix(".")

    def get_operation_id(self) -> str:
        resource = getattr(self.view, "basename", None)
        return f"{resource}_{self.view.action}".replace("-", "_") if resource else super().get_operation_id()

    def get_serializer_name(self, serializer: Any, direction: Any) -> str:
        return type(serializer).__name__.removesuffix("Serializer")

    def _is_list_view(self, serializer: Any = None) -> bool:
        return False  # A list is an object too: see common.api.pagination.

    def _get_request_body(self, direction: Any = "request") -> dict[str, Any] | None:
        body = super()._get_request_body(direction)
        return body and {**body, "required": True}

    def get_auth(self) -> list[dict[str, Any]]:
        return [*super().get_auth(), *([{}] if self._callers().opens_with_public_notices else [])]

    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        responses = super()._get_response_bodies(direction)
        statuses = ["400", "401", "403", "429", "503", *(["404"] if "{" in self.path else [])]
        if self.method == "GET":
            responses["304"] = {"description": "It still has the ETag given in `If-None-Match`."}
        else:
            statuses += ["413", "415", *([] if getattr(self.view, "refuses_only_input", False) else ["409"])]
        content = {"application/json": {"schema": self.resolve_serializer(ErrorSerializer, "response").ref}}
        return {**{status: {"description": _REFUSALS[status], "content": content} for status in statuses}, **responses}

    def _map_serializer(self, serializer: Any, direction: Any, bypass_extensions: bool = False) -> dict[str, Any]:
        schema = super()._map_serializer(serializer, direction, bypass_extensions)
        if direction == "request" and "properties" in schema:
            schema["additionalProperties"] = False
        return schema

    def _callers(self) -> Callers:
        return next(permission for permission in self.view.get_permissions() if isinstance(permission, Callers))

    def _who(self) -> str:
        callers = self._callers()
        roles = ", ".join(f"{role.label.lower()}s" for role in callers.roles_for(self.method)) or "any account"
        return f"{roles}; anyone, where notices are public." if callers.opens_with_public_notices else f"{roles}."


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "accounts.api.authentication.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: openapi.AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "Make one under API tokens in the menu."}


def library_docstrings() -> list[type]:
    """The classes whose docstrings are for programmers here, and describe no endpoint or object."""
    from drf_spectacular.plumbing import get_lib_doc_excludes

    from common.api.pagination import PageQuerySerializer
    from common.api.viewsets import BaseViewSet

    return [*get_lib_doc_excludes(), StrictSerializer, PageQuerySerializer, BaseViewSet]
