"""The register on any day, one contract's lineage, and suspensions."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from accounts.access import SignedInRequest, staff
from accounts.models import Role
from accounts.roles import lacks_role
from adjustments.forms import series_search
from adjustments.models import Series, Suspension
from adjustments.services import register
from adjustments.services.series import why_not_change_series
from adjustments.services.suspensions import current_and_coming
from common import clock
from common.pagination import paginate


@staff
@require_safe
def index(request: SignedInRequest) -> HttpResponse:
    form = series_search.SearchForm(request.GET)
    context: dict[str, object] = {"form": form, "register_is_empty": not Series.objects.exists()}
    if form.is_valid():
        page, text = paginate(request, form.found()), form.cleaned_data["q"]
        context |= {"page": page, "day": form.shown_day}
        if text and not page:
            context["on_other_days"] = series_search.in_order(register.called(text))[:20]
    return render(request, "adjustments/register/index.html", context)


@staff
@require_safe
def lineage(request: SignedInRequest, pk: int) -> HttpResponse:
    series, today = get_object_or_404(Series, pk=pk), clock.today()
    rows = register.history(series.lineage).select_related("predecessor", "adjustment__event")
    listed = next(row for row in rows if row.adjustment_id is None)
    context = {
        "series": series,
        "rows": rows,
        "today": today,
        "standing": Series.objects.filter(lineage=series.lineage).standing_on(today).first(),
        "listed": listed,
        "why_not_change": why_not_change_series(request.user, listed),
        "why_not_delist": lacks_role(request.user, Role.PRODUCT_MANAGER, to="delist a series"),
    }
    return render(request, "adjustments/register/lineage.html", context)


@staff
@require_safe
def suspensions(request: SignedInRequest) -> HttpResponse:
    live = current_and_coming()
    ended = Suspension.objects.exclude(pk__in=live).select_related("event__underlying")
    context = {"live": live, "ended": paginate(request, ended), "today": clock.today()}
    return render(request, "adjustments/register/suspensions.html", context)
