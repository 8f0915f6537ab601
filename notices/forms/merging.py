"""Two people in one form. What only one of them changed is kept; where both did, both are shown."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import time
from typing import Any

from django import forms

from notices.presenters.differences import Piece, by_word


@dataclass(frozen=True)
class Change:
    """A colleague's change to one field."""

    label: str
    pieces: list[Piece]
    clashes: bool  # the user has changed it too, and their value is the one in the form


def saved_values(*parts: forms.BaseForm) -> dict[str, str]:
    """The forms' initial values, as a browser would send them back."""
    return {field.html_name: _as_sent(field.initial) for form in parts for field in form.visible_fields()}


def merge(
    typed: Mapping[str, Any], carrier: forms.BaseForm, *others: forms.BaseForm
) -> tuple[dict[str, str], list[Change]]:
    """What to put over the typed values so that they rest on what is saved now, and the changes that it takes in.

    The forms are bound to what was typed, and have what is saved as their initial values.
    """
    opened_with = carrier.cleaned_data.get("opened_with")
    saved = saved_values(carrier, *others)
    opened = opened_with if isinstance(opened_with, dict) else {}
    overlay = {
        carrier.add_prefix("version"): str(carrier.initial["version"]),
        carrier.add_prefix("opened_with"): json.dumps(saved),
    }
    changes = []
    for field in _fields(*others, carrier):
        name = field.html_name
        mine, theirs = _as_sent(typed.get(name)), saved[name]
        before = _as_sent(opened.get(name))
        if theirs in (before, mine):
            continue
        if mine == before:
            overlay[name] = theirs
        pieces = by_word(_in_words(field, before), _in_words(field, theirs))
        changes.append(Change(str(field.label), pieces, clashes=mine != before))
    return overlay, changes


def _fields(*parts: forms.BaseForm) -> Iterable[forms.BoundField]:
    return (field for form in parts for field in form.visible_fields())


def _as_sent(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return "on" if value else ""
    if isinstance(value, time):
        return f"{value:%H:%M}"
    return str(value).replace("\r\n", "\n").strip()


def _in_words(field: forms.BoundField, value: str) -> str:
    if isinstance(field.field, forms.BooleanField):
        return "Yes" if value else "No"
    return str(dict(getattr(field.field, "choices", ())).get(value, value))
