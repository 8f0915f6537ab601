"""Something to tell a person, kept as a code and values until it is shown. Plain Python."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from common.text import day_in_words


@dataclass(frozen=True)
class Message:
    code: str
    template: str  # with the values' names in braces
    values: Mapping[str, object] = field(default_factory=dict, hash=False)

    @classmethod
    def worded(cls, code: str, text: str, values: Mapping[str, object]) -> "Message":
        """One whose words are stored with it."""
        return cls(code, text.replace("{", "{{").replace("}", "}}") if values else text, values)

    def __str__(self) -> str:
        return self.text()

    def text(self, spell_day: Callable[[date], str] = day_in_words) -> str:
        return self.template.format_map(self.spelt(spell_day)) if self.values else self.template

    def spelt(self, spell_day: Callable[[date], str] = date.isoformat) -> dict[str, str]:
        return {name: _spell(value, spell_day) for name, value in self.values.items()}

    @property
    def key(self) -> str:
        """The same for as long as the code and the values are, however it is worded."""
        return hashlib.sha256(json.dumps([self.code, self.spelt()], sort_keys=True).encode()).hexdigest()[:16]


def _spell(value: object, spell_day: Callable[[date], str]) -> str:
    if isinstance(value, date):
        return spell_day(value)
    return format(value, "f") if isinstance(value, Decimal) else str(value)
