"""What the templates of a notice need beyond the document's own fields."""

import re

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from notices.document import Block, Document
from notices.pdf.annex import Listing, listing

register = template.Library()

ANNEX_ROWS_ON_A_PAGE = 12


@register.filter
def block_type(block: Block) -> str:
    return str(block.__struct_config__.tag)


@register.filter
def subscripted(text: str) -> SafeString:
    """The text, escaped, with VWAPcum and VWAPex set as they are in the formulas."""
    return mark_safe(re.sub(r"\bVWAP(cum|ex)\b", r"VWAP<sub>\1</sub>", escape(text)))


@register.filter
def first_series(document: Document) -> Listing:
    return listing(document, ANNEX_ROWS_ON_A_PAGE)
