"""Figures, and the JSON that the calculation reads and writes, as fields of the API."""

from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from adjustments.core import terms_from_json
from adjustments.core.figures import fixed, parse_figure
from common.refusal import Refusal

FIGURE = {"type": "string", "format": "decimal", "pattern": r"^-?[0-9]+(\.[0-9]+)?$", "examples": ["12.50"]}


@extend_schema_field(FIGURE)
class Figure(serializers.Field):
    """A Decimal as a fixed-point string, with the decimals that it was given. A bare JSON number is refused."""

    def to_internal_value(self, data: Any) -> Decimal:
        try:
            return parse_figure(data)
        except Refusal as refusal:
            raise serializers.ValidationError(refusal.message) from None

    def to_representation(self, value: Decimal | str | int) -> str | None:
        return None if value == "" else fixed(Decimal(value))


def shares(**options: Any) -> serializers.DictField:
    return serializers.DictField(child=Figure(), help_text="Numbers of shares, by ticker.", **options)


def component(name: str) -> dict[str, Any]:
    """One of the schemas in adjustments.api.openapi."""
    return {"$ref": f"#/components/schemas/{name}"}


@extend_schema_field(component("Terms"))
class Terms(serializers.JSONField):
    def to_internal_value(self, data: Any) -> dict[str, Any]:
        try:
            return terms_from_json(data).to_json()
        except Refusal as refusal:
            key = refusal.field if refusal.field not in (None, "event") else "non_field_errors"
            raise serializers.ValidationError({str(key): [refusal.message]}) from None


@extend_schema_field(component("Rules"))
class Rules(serializers.DictField):
    pass


@extend_schema_field(component("CalculationInputs"))
class Inputs(serializers.JSONField):
    pass


@extend_schema_field(component("CalculationResult"))
class Result(serializers.JSONField):
    pass
