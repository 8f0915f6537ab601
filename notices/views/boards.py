"""Home, Tonight and the calendar."""

from django.http import HttpResponse
from django.shortcuts import render

from accounts.access import SignedInRequest, staff
from adjustments.models import Underlying
from adjustments.services import proposals
from adjustments.services.reading import one_reading
from notices.desk import agenda, pulse
from notices.desk.choosing import RepeatForm
from notices.models import Publication
from ui.calendar import Month


@staff
@one_reading()
def home(request: SignedInRequest) -> HttpResponse:
    stamp = pulse.stamp()
    if pulse.is_seen(request, stamp):
        return HttpResponse(status=204)
    mine, others = agenda.tasks(request.user)
    context = {
        "stamp": stamp,
        "mine": mine,
        "others": others,
        "proposals": proposals.waiting_for(request.user),
        "coming": agenda.coming().exclude(pk__in=[task.event.pk for task in mine + others])[:6],
        "published": Publication.objects.defer("snapshot").order_by("-pk")[:5],
        "repeat": RepeatForm(),
        "has_shares": Underlying.objects.exists(),
    }
    return render(request, "notices/desk/home.html", context)


@staff
@one_reading()
def tonight(request: SignedInRequest) -> HttpResponse:
    stamp = pulse.stamp()
    if pulse.is_seen(request, stamp):
        return HttpResponse(status=204)
    runs = agenda.tonight(request.user)
    context = {
        "stamp": stamp,
        "runs": runs,
        "mine": [run for run in runs if run.step.is_for(request.user)],
        "published": sum(not run.event.is_in_hand for run in runs),
        "next_event": None if runs else agenda.coming().exclude(ex_date=None).first(),
    }
    return render(request, "notices/desk/tonight.html", context)


@staff
def calendar(request: SignedInRequest) -> HttpResponse:
    month = Month.asked_for(request)
    entries = list(agenda.calendar_entries(month.days))
    context = {"month": month, "entries": entries, "has_events": any(entry.url for entry in entries)}
    return render(request, "notices/desk/calendar.html", context)
