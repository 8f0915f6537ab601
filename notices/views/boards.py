"""Home, Tonight and the calendar."""

from django.http import HttpResponse
from django.shortcuts import render

from accounts.access import SignedInRequest, staff
from adjustments.models import Underlying
from adjustments.services import proposals
from common.calendar import Month
from common.memo import memoized
from notices.forms.new_event import RepeatForm
from notices.models import Publication
from notices.presenters import boards, polling


@staff
@memoized()
def home(request: SignedInRequest) -> HttpResponse:
    stamp = polling.stamp()
    if polling.is_seen(request, stamp):
        return HttpResponse(status=204)
    mine, others = boards.tasks(request.user)
    context = {
        "stamp": stamp,
        "mine": mine,
        "others": others,
        "proposals": proposals.waiting_for(request.user),
        "coming": boards.coming().exclude(pk__in=[task.event.pk for task in mine + others if task.event])[:6],
        "published": Publication.objects.defer("snapshot").order_by("-pk")[:5],
        "repeat": RepeatForm(),
        "has_shares": Underlying.objects.exists(),
    }
    return render(request, "notices/home.html", context)


@staff
@memoized()
def tonight(request: SignedInRequest) -> HttpResponse:
    stamp = polling.stamp()
    if polling.is_seen(request, stamp):
        return HttpResponse(status=204)
    runs = boards.tonight(request.user)
    context = {
        "stamp": stamp,
        "runs": runs,
        "mine": [run for run in runs if run.step.is_for(request.user)],
        "published": sum(not run.event.is_active for run in runs),
        "next_event": None if runs else boards.coming().exclude(ex_date=None).first(),
    }
    return render(request, "notices/tonight.html", context)


@staff
def calendar(request: SignedInRequest) -> HttpResponse:
    month = Month.asked_for(request)
    entries = list(boards.calendar_entries(month.days))
    context = {"month": month, "entries": entries, "has_events": any(entry.url for entry in entries)}
    return render(request, "notices/calendar.html", context)
