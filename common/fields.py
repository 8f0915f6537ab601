"""Model fields that the apps share."""

from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.db import models

if TYPE_CHECKING:
    _Field = models.Field[Decimal, Decimal]
else:
    _Field = models.Field


class FigureField(_Field):
    """A Decimal kept as fixed-point text, with the decimals that it was given.

    SQLite holds a numeric column as a float. Text is exact on both engines, so compare and sort figures in Python.
    """

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, expression: Any, connection: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def to_python(self, value: Any) -> Decimal | None:
        if isinstance(value, float):
            raise TypeError(f"{self.name} takes a Decimal, not the float {value!r}.")
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Any) -> str | None:
        figure = self.to_python(value)
        return None if figure is None else format(figure, "f")
