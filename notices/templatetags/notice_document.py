"""What the templates of a notice need beyond the document's own fields."""

import re

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from notices.document import Block, Document
from notices.pdf.annex import Listing, listing

register = template.Library()

ANNEX_ROWS_ON_A_PAGE = 12
UNBROKEN = re.compile(
    r"(\b(ex-date|re-calculat(ed?|ion)|spin-off|100 %)"
    r"|\b[A-Z]{3} \d{1,15}\.\d{1,15}"  # an amount
    r"|\b[A-Z][a-z]{2,8} \d\d?, \d{4}"  # a date
    r"|\+\d[\d ]{6,18}\d)"  # a telephone number
    r"[.,;:)]*"  # left outside, a mark that overflows makes WeasyPrint end the line far too early
)


@register.filter
def block_type(block: Block) -> str:
    return str(block.__struct_config__.tag)


@register.filter
def prose(text: str) -> SafeString:
    """The text, escaped, with VWAPcum and VWAPex set as in the formulas and no line break inside a term or amount."""
    html = UNBROKEN.sub(r'<span class="sheet-whole">\g<0></span>', escape(text))
    return mark_safe(re.sub(r"\bVWAP(cum|ex)\b", r"VWAP<sub>\1</sub>", html))


@register.filter
def first_series(document: Document) -> Listing:
    return listing(document, ANNEX_ROWS_ON_A_PAGE)
