"""Prices, and formulas in plain HTML and CSS. WeasyPrint would flatten MathML's fractions without a word."""

from decimal import Decimal

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from adjustments.core import Formula, figures
from adjustments.core.typesetting import Typeset, typeset

register = template.Library()


@register.simple_tag
def maths(formula: Formula | Typeset, numbers: bool = False) -> SafeString:
    return _html(formula if isinstance(formula, Typeset) else typeset(formula, numbers=bool(numbers)))


@register.filter
def padded(price: Decimal, decimals: int = 2) -> str:
    return figures.padded(price, decimals)


def _html(node: Typeset) -> SafeString:
    if node.kind == "symbol":
        subscript = format_html("<sub>{}</sub>", node.subscript) if node.subscript else ""
        return format_html("<var>{}{}</var>", node.text, subscript)
    if node.kind == "fraction":
        above, below = (_half(part) for part in node.parts)
        return format_html(
            '<span class="maths-fraction"><span class="maths-above">{}{}</span>'
            '<span class="maths-below">{}</span></span>',
            above,
            _unseen(" / "),
            below,
        )
    inside = format_html_join(" ", "{}", ([_html(part)] for part in node.parts))
    if node.kind == "brackets":
        size = "maths-tall" if node.is_tall else "maths-plain"
        return format_html('<span class="{0}">(</span>{1}<span class="{0}">)</span>', size, inside)
    return inside or format_html("{}", node.text)


def _half(node: Typeset) -> SafeString:
    return format_html("{}{}{}", _unseen("("), _html(node), _unseen(")")) if node.is_compound else _html(node)


def _unseen(text: str) -> SafeString:
    """What a fraction's bar says to the eye, for a screen reader and for copied text."""
    return format_html('<span class="maths-unseen">{}</span>', text)
