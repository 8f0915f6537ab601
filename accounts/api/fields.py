"""The pieces that requests and answers are made of."""

from collections.abc import Mapping
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from accounts.models import User

LARGEST_ID = 2**63 - 1


class Shape(serializers.Serializer[Any]):
    """A JSON object, or a query string. A key that it does not know is refused: it is most often a misspelt one."""

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        if isinstance(data, Mapping):
            known = [name for name, field in self.fields.items() if not field.read_only]
            if unknown := [key for key in data if key not in known]:
                message = f"This key is not known. The keys are: {', '.join(known) or 'none'}."
                raise serializers.ValidationError({key[:60]: [message] for key in unknown})
        return super().to_internal_value(data)


class Id(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": 0, "max_value": LARGEST_ID, **options})


@extend_schema_field({"type": "integer", "format": "int64", "minimum": 0, "maximum": LARGEST_ID})
class Reference(serializers.PrimaryKeyRelatedField[Any]):
    """The id of a record, read as that record."""

    default_error_messages = {"does_not_exist": "Nothing has the id {pk_value}."}

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(Id().run_validation(data))


class Versioned(Shape):
    version = Id(help_text="The version that you last read. If it has changed since, the answer is 409 `stale`.")


class Person(Shape):
    id = Id()
    name = serializers.CharField()


def people(**options: Any) -> Reference:
    return Reference(queryset=User.objects.filter(firm=None), **options)
