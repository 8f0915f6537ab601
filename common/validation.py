"""Checks on what is about to be stored, whichever way it came in."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import models

from common.refusal import Refusal

LONGEST_TEXT = 5000


def validate(record: models.Model, names: Collection[str]) -> None:
    """Hold these fields to their lengths and choices, which SQLite would not."""
    try:
        record.clean_fields(exclude=[field.name for field in record._meta.fields if field.name not in names])
    except ValidationError as error:
        name, messages = next(iter(error.message_dict.items()))
        raise Refusal(f"{name.replace('_', ' ').capitalize()}: {' '.join(messages)}", field=name) from error


def clean_text(text: str, *, field: str, if_empty: str = "") -> str:
    """Free text as it is kept. `if_empty` is the refusal where some is required."""
    text = text.replace("\r\n", "\n").strip()
    if if_empty and not text:
        raise Refusal(if_empty, field=field)
    if len(text) > LONGEST_TEXT:
        raise Refusal(f"The {field} has {len(text)} characters; the limit is {LONGEST_TEXT}.", field=field)
    return text
