"""My positions: choose a notice, then give the positions."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from accounts.access import allow
from accounts.models import STAFF_ROLES, Role
from common.forms import refusals_shown_on
from common.refusal import Refusal
from members.exports.tables import CSV_TYPE, XLSX_TYPE
from members.forms.positions import PositionsForm
from members.models import ArchivedNotice
from members.services.archive import catalogue
from members.services.positions import checking, export
from notices.models import Notice

OFFERED = 15
ROWS_ON_THE_PAGE = 500
DOWNLOADS = {"csv": (export.outcome_csv, CSV_TYPE), "xlsx": (export.outcome_xlsx, XLSX_TYPE)}

Kind = Notice.Kind


@allow(Role.MEMBER, *STAFF_ROLES)
@require_http_methods(["GET", "HEAD", "POST"])
@sensitive_post_parameters()
@never_cache
def check(request: HttpRequest) -> HttpResponse:
    typed = request.GET.get("notice", "").strip()[: catalogue.LONGEST_QUERY]
    chosen = catalogue.numbered(typed)
    if chosen is None:
        return _choose(request, typed)
    try:
        notice = checking.basis_of(chosen)
    except Refusal as refusal:
        return _choose(request, "", refusal.message)

    subject = notice.document.subjects[0]
    form = PositionsForm(request, subject, checking.assumptions_for(notice))
    context: dict[str, Any] = {"notice": notice, "form": form, "overtaken": catalogue.overtaken(notice)}
    if form.is_valid():
        with refusals_shown_on(form):
            if listing := form.read():
                outcome = checking.check_positions(notice, listing.rows, form.assumptions)
                if (format := request.POST.get("download", "")) in DOWNLOADS:
                    return _download(outcome, format)
                context |= {"outcome": outcome, "report": listing.report, **_rows(outcome)}
    return render(request, "members/positions/check.html", context)


def _choose(request: HttpRequest, typed: str, refusal: str = "") -> HttpResponse:
    current = catalogue.find(catalogue.Filters(q=typed, status=ArchivedNotice.Status.PUBLISHED))
    offered = current.filter(kind__in=[Kind.ANTICIPATED, Kind.UPDATE, Kind.FINAL, Kind.CORRECTION])[:OFFERED]
    return render(request, "members/positions/choose.html", {"typed": typed, "notices": offered, "refusal": refusal})


def _rows(outcome: checking.Outcome) -> dict[str, Any]:
    found = [holding for holding in outcome.holdings if holding.status != "not_found"]
    others = [holding for holding in outcome.holdings if holding.status == "not_found"]
    return {
        "found": found[:ROWS_ON_THE_PAGE],
        "others": others[:ROWS_ON_THE_PAGE],
        "other_count": len(others),
        "is_cut_short": max(len(found), len(others)) > ROWS_ON_THE_PAGE,
    }


def _download(outcome: checking.Outcome, format: str) -> HttpResponse:
    write, content_type = DOWNLOADS[format]
    name = f"positions-{outcome.notice.slug}{'-indicative' if outcome.is_indicative else ''}.{format}"
    return HttpResponse(write(outcome), content_type, headers={"Content-Disposition": f'attachment; filename="{name}"'})
