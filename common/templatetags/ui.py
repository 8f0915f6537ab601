"""Built into every template: figures, dates and the components that take more than a class."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django import template
from django.contrib.auth.models import AnonymousUser
from django.core.paginator import Page
from django.forms import BaseForm
from django.utils import dateformat
from django.utils.html import format_html

from common import clock
from common.calendar import Entry, Month
from common.navigation import current_link, groups_for

register = template.Library()

NOTHING = "–"


@register.filter
def figure(value: Decimal | int | str | None) -> str:
    """Fixed-point, with the decimals that the value has. It never rounds: that is the calculation's job."""
    return NOTHING if value is None or value == "" else format(Decimal(value), "f")


@register.filter
def grouped(value: Decimal | int | str | None) -> str:
    """As `figure`, with no-break spaces between thousands: for counts, volumes and sums of money."""
    return NOTHING if value is None or value == "" else format(Decimal(value), ",f").replace(",", "\N{NO-BREAK SPACE}")


@register.filter
def day(value: date | None) -> str:
    return _time(value, "j M Y")


@register.filter
def weekday(value: date | None) -> str:
    return _time(value, "D j M Y")


@register.filter
def moment(value: datetime | None) -> str:
    return _time(value, "j M Y, H:i")


@register.filter
def wall_clock(value: datetime | None) -> str:
    return _time(value, "H:i:s")


def _time(value: date | None, pattern: str) -> str:
    if not value:
        return NOTHING
    if isinstance(value, datetime):
        value = value.astimezone(clock.STOCKHOLM).replace(microsecond=0)
    return format_html('<time datetime="{}">{}</time>', value.isoformat(), dateformat.format(value, pattern))


@register.simple_tag
def tag(text: str, tone: str = "neutral") -> str:
    return format_html('<span class="tag {}">{}</span>', tone, text)


@register.simple_block_tag
def capture(content: str) -> str:
    """`{% capture as name %}` keeps what it holds, since a block can stand only once in a page."""
    return content


@register.simple_block_tag
def table(content: str, label: str, *, stacked: bool = False) -> str:
    """A table that scrolls sideways on a phone, by keyboard too, or whose rows are `stacked` there."""
    return format_html(
        '<div class="{}" role="group" aria-label="{}" tabindex="0"><table>{}</table></div>',
        "table stacked" if stacked else "table",
        label,
        content,
    )


@register.inclusion_tag("components/action.html")
def action(
    text: str,
    url: str,
    reasons: Iterable[str] = (),
    *,
    style: str = "",
    link: bool = False,
    confirm: str = "",
    **hidden: Any,
) -> dict[str, Any]:
    """A button that posts to `url` (or links to it), or that says why it cannot be used now."""
    return {
        "text": text,
        "url": url,
        "reasons": reasons,
        "reasons_id": f"reasons-{uuid4().hex}",
        "style": style,
        "link": link,
        "confirm": confirm,
        "hidden": hidden,
    }


@register.inclusion_tag("forms/error_summary.html")
def error_summary(form: BaseForm) -> dict[str, Any]:
    return {"form": form}


@register.inclusion_tag("components/pagination.html")
def pagination(page: Page) -> dict[str, Any]:
    return {"page": page}


@register.inclusion_tag("components/calendar.html")
def calendar(month: Month, entries: Iterable[Entry]) -> dict[str, Any]:
    by_day: dict[date, list[Entry]] = {shown: [] for shown in month.days}
    for entry in entries:
        if entry.day in by_day:
            by_day[entry.day].append(entry)
    return {"month": month, "days": list(by_day.items()), "today": clock.today()}


@register.inclusion_tag("components/navigation.html", takes_context=True)
def navigation(context: template.Context) -> dict[str, Any]:
    request = context["request"]
    user = getattr(request, "user", AnonymousUser())
    groups = groups_for(user)
    return {"groups": groups, "current": current_link(groups, request.path), "user": user}
