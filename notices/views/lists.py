"""The lists of events and notices."""

from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import render

from accounts.access import SignedInRequest, staff
from common.pagination import paginate
from notices.forms.filters import EventFilterForm, NoticeFilterForm
from notices.presenters import querysets


@staff
def events(request: SignedInRequest) -> HttpResponse:
    filters = EventFilterForm(request.GET)
    found = filters.apply(querysets.events_with_notices()).order_by(
        F("ex_date").desc(nulls_first=True), "-sequence", "-pk"
    )
    return render(request, "notices/events.html", {"filters": filters, "page": paginate(request, found)})


@staff
def notices(request: SignedInRequest) -> HttpResponse:
    filters = NoticeFilterForm(request.GET)
    rows = filters.apply(querysets.numbered_notices().prefetch_related("events__underlying__tickers"))
    rows = rows.order_by(F("publication__id").desc(nulls_first=True), "-changed_at", "-pk")
    return render(request, "notices/notices.html", {"filters": filters, "page": paginate(request, rows)})
