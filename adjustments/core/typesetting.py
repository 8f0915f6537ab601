"""A formula as it is printed: brackets decided, numbers put in, nothing left to evaluate."""

from msgspec import Struct

from adjustments.core import Formula, Symbol
from adjustments.core.figures import fixed
from adjustments.core.formula import SIGNS


class Typeset(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A "symbol", "number" or "operator", or a "row", "brackets" or "fraction" of parts. Notices store these."""

    kind: str
    text: str = ""
    subscript: str = ""
    parts: tuple["Typeset", ...] = ()

    def __str__(self) -> str:
        if self.kind == "fraction":
            return " / ".join(f"({part})" if part.is_compound else str(part) for part in self.parts)
        inside = " ".join(map(str, self.parts)) or self.text + self.subscript
        return f"({inside})" if self.kind == "brackets" else inside

    @property
    def is_compound(self) -> bool:
        """Whether it needs brackets as half of a fraction written on one line."""
        return self.kind in ("row", "fraction")

    @property
    def is_tall(self) -> bool:
        return self.kind == "fraction" or any(part.is_tall for part in self.parts)


def typeset(formula: Formula, *, numbers: bool = False) -> Typeset:
    """In symbols, or with those numbers put in that are known."""
    if formula.value is not None and (numbers or not formula.symbol):
        return Typeset(kind="number", text=fixed(formula.value))
    if formula.symbol:
        return typeset_symbol(formula.symbol)
    left, right = (
        Typeset(kind="brackets", parts=(part,)) if formula.needs_brackets(index, stacked=True) else part
        for index, part in enumerate(typeset(operand, numbers=numbers) for operand in formula.operands)
    )
    if formula.op == "quotient":
        return Typeset(kind="fraction", parts=(left, right))
    return Typeset(kind="row", parts=(left, Typeset(kind="operator", text=SIGNS[formula.op]), right))


def typeset_symbol(symbol: Symbol) -> Typeset:
    return Typeset(kind="symbol", text=symbol.letter, subscript=symbol.subscript)


def equation(left: Typeset, right: Typeset) -> Typeset:
    return Typeset(kind="row", parts=(left, Typeset(kind="operator", text="="), right))
