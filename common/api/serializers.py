"""The pieces that requests and responses are made of."""

from collections.abc import Mapping
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

# The largest whole number that every JSON reader holds exactly.
LARGEST_ID = 2**53 - 1
_ID = {"type": "integer", "format": "int64", "minimum": 0, "maximum": LARGEST_ID, "examples": [1]}


class StrictSerializer(serializers.Serializer[Any]):
    """A JSON object, or a query string. A key that it does not know is refused: it is most often a misspelt one."""

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        if isinstance(data, Mapping):
            known = [name for name, field in self.fields.items() if not field.read_only]
            if unknown := [key for key in data if key not in known]:
                message = f"This key is not known. The keys are: {', '.join(known) or 'none'}."
                raise serializers.ValidationError({key[:60]: [message] for key in unknown})
        return super().to_internal_value(data)


@extend_schema_field(_ID)
class Id(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": 0, "max_value": LARGEST_ID, **options})


@extend_schema_field(_ID)
class Reference(serializers.PrimaryKeyRelatedField[Any]):
    """The id of a record, read as that record."""

    default_error_messages = {"does_not_exist": "Nothing has the id {pk_value}."}

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(Id().run_validation(data))


class _NullIfEmpty:
    """The records keep "" where there is nothing, and the API says null."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"allow_null": True, **options})

    def run_validation(self, *data: Any) -> str:
        return super().run_validation(*data) or ""  # type: ignore[misc]

    def to_representation(self, value: str) -> str | None:
        return str(value) or None


class OptionalText(_NullIfEmpty, serializers.CharField):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_blank=True, **options)


class OptionalChoice(_NullIfEmpty, serializers.ChoiceField):  # type: ignore[misc]
    pass


class Several(serializers.ListField):
    """A list whose length is checked before its items, so that one past the limit is refused quickly."""

    def to_internal_value(self, data: Any) -> list[Any]:
        if isinstance(data, list) and self.max_length and len(data) > self.max_length:
            raise serializers.ValidationError(f"Give at most {self.max_length:,}, not {len(data):,}.")
        return super().to_internal_value(data)


def texts(**options: Any) -> serializers.ListField:
    return Several(child=serializers.CharField(), **options)


def ids(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=Id(), **options)


def why_not(name: str, *actions: str) -> StrictSerializer:
    """For each action, the reasons that the caller cannot use it now."""
    serializer_class = type(f"{name}WhyNot", (StrictSerializer,), {action: texts() for action in actions})
    return serializer_class(help_text="For each verb, the reasons that you cannot use it now. Empty where you can.")


class VersionedSerializer(StrictSerializer):
    version = Id(help_text="The version that you last read. If it has changed since, the answer is 409 `stale`.")


class PersonSerializer(StrictSerializer):
    id = Id()
    name = serializers.CharField()


class ApprovalSerializer(VersionedSerializer):
    comment = OptionalText(required=False)


class ChangesWantedSerializer(VersionedSerializer):
    comment = serializers.CharField(help_text="What should be changed.")
