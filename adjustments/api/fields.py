"""Figures in the API."""

from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from adjustments.core.figures import fixed, parse_figure
from common.refusal import Refusal

FIGURE = {"type": "string", "format": "decimal", "pattern": r"^-?[0-9]+(\.[0-9]+)?$", "example": "12.50"}


@extend_schema_field(FIGURE)
class Figure(serializers.Field):
    """A Decimal as a fixed-point string, with the decimals that it was given. A bare JSON number is refused."""

    def to_internal_value(self, data: Any) -> Decimal:
        try:
            return parse_figure(data)
        except Refusal as refusal:
            raise serializers.ValidationError(refusal.message) from None

    def to_representation(self, value: Decimal | str | int) -> str:
        return fixed(Decimal(value))
