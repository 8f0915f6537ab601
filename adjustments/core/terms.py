"""What the terms of every kind of event have in common."""

from abc import ABC, abstractmethod
from dataclasses import MISSING, dataclass, fields
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar, Self

from adjustments.core.alternative import Alternative
from adjustments.core.figures import check_figure, fixed, parse_figure
from adjustments.core.formula import FX_RATE, Formula, symbol
from adjustments.core.rules import Rules
from adjustments.core.underlying import Underlying
from adjustments.core.validation import read_list, read_object


class Terms(ABC):
    """Each kind is a frozen dataclass whose fields are its JSON keys."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    kind: ClassVar[str]
    rule_names: ClassVar[dict[str, str]]  # By the key under which a rule set holds each rule's references.
    amounts: ClassVar[tuple[str, ...]] = ()  # The terms that are money, which a notice prints with their currency.
    currency: str | None = None

    @property
    @abstractmethod
    def name(self) -> str:
        """The event as a notice's title calls it."""

    @property
    def new_ticker(self) -> str:
        return ""

    @property
    def undecided(self) -> tuple[str, ...]:
        """Keys of the terms that must be known before anything can be calculated."""
        return ()

    @abstractmethod
    def alternatives(self, underlying: Underlying, rules: Rules) -> tuple[Alternative, ...]:
        """The ways that the terms leave open, in the order in which they apply."""

    def converted(self, amount: Formula, underlying: Underlying) -> Formula:
        """An amount of the terms in the underlying's currency."""
        return amount if self.currency in (None, underlying.currency) else amount * FX_RATE

    def to_json(self) -> dict[str, Any]:
        given = {item.name: getattr(self, item.name) for item in fields(self)}
        return {
            "kind": self.kind,
            **{key: _write(value) for key, value in given.items() if value is not None or key in self.undecided},
        }

    @classmethod
    def from_json(cls, data: object) -> Self:
        types = {item.name: item.type for item in fields(cls)}
        required = [item.name for item in fields(cls) if item.default is MISSING]
        given = read_object(data, "event", ["kind", *types], required)
        return cls(**{key: _read(value, key, types[key]) for key, value in given.items() if key != "kind"})


@dataclass(frozen=True)
class NewForHeld(Terms):
    """Terms of the shape "`new` shares for every `held`"."""

    new: Decimal
    held: Decimal

    def __post_init__(self) -> None:
        check_figure(self.new, "new", "The number of new shares")
        check_figure(self.held, "held", "The number of shares held")

    def share_symbols(self) -> tuple[Formula, Formula]:
        return (
            symbol("new", "N", "new", "the number of new shares", self.new),
            symbol("held", "N", "held", "the number of shares held that give them", self.held),
        )


def contracts_multiplier(growth: Fraction, rules: Rules) -> Decimal:
    """Where a holding grows by a whole multiple, the number of contracts may take it instead of their size."""
    return Decimal(growth.numerator if growth.denominator == 1 and rules.whole_multiples == "contracts" else 1)


def _write(value: object) -> object:
    if isinstance(value, tuple):
        return [_write(item) for item in value]
    return fixed(value) if isinstance(value, Decimal) else value


def _read(value: object, key: str, annotation: object) -> object:
    if annotation in (Decimal, Decimal | None):
        return parse_figure(value, key)
    if annotation == tuple[Decimal, Decimal] | None:
        return tuple(parse_figure(item, key) for item in read_list(value, key, 2))
    return value
