"""The desk's view of what has been delivered and downloaded."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from accounts.access import SignedInRequest, staff
from members.archive import catalogue
from members.deliveries import report
from members.models import ArchivedNotice
from ui.paging import paginate

PER_PAGE = 25


@staff
@require_safe
def deliveries(request: SignedInRequest) -> HttpResponse:
    typed = request.GET.get("q", "")[: catalogue.LONGEST_QUERY]
    page = paginate(request, catalogue.find(catalogue.Filters(q=typed)), PER_PAGE)
    notices: list[ArchivedNotice] = list(page)
    rows = list(zip(notices, report.totals_of(notices), strict=True))
    return render(request, "members/deliveries/list.html", {"typed": typed, "page": page, "rows": rows})


@staff
@require_safe
def notice_deliveries(request: SignedInRequest, slug: str) -> HttpResponse:
    notice = get_object_or_404(catalogue.notices(), slug=slug)
    context = {
        "notice": notice,
        "report": report.report_on(request.user, notice),
        "totals": report.totals_of([notice])[0],
    }
    return render(request, "members/deliveries/notice.html", context)
