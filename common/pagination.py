"""Long lists, a page at a time."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest


def paginate(request: HttpRequest, items: Any, per_page: int = 50) -> Page:
    """The page that `?page=` asks for, or the nearest that there is. Show its links with `{% pagination page %}`."""
    return Paginator(items, per_page).get_page(request.GET.get("page"))
