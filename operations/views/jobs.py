"""The Jobs page: what runs in the background, and what has failed."""

import zlib

from django.contrib import messages
from django.db.models import Case, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, staff
from common.forms import refusals_as_messages
from common.pagination import paginate
from common.refusal import Refusal
from jobs.models import Job
from operations.services import health
from operations.services import jobs as services
from operations.templatetags.health import health_alert

_SHOWN = 15
_PLANNED_SHOWN = 5
_EVENING_FIRST = Case(When(queue="evening", then=0), default=1)


@staff
@require_safe
def jobs(request: SignedInRequest) -> HttpResponse:
    failed = paginate(request, Job.objects.failed().order_by(_EVENING_FIRST, "-finished_at", "-pk"))
    unfinished = Job.objects.under_way()
    under_way = unfinished.order_by("state", _EVENING_FIRST, "due_at")[:_SHOWN]
    planned = Job.objects.planned().order_by("due_at", "pk")[:_PLANNED_SHOWN]
    finished = Job.objects.filter(state=Job.State.DONE).order_by("-finished_at")[:_SHOWN]
    dismissed = Job.objects.filter(state=Job.State.DISMISSED).order_by("-finished_at")[:_SHOWN]
    rows = [(job.pk, job.state, job.attempts) for job in (*failed, *under_way, *planned, *finished, *dismissed)]
    shown = str(zlib.crc32(repr(rows).encode()))
    if "HX-Request" in request.headers and request.GET.get("shown") == shown:
        return HttpResponse(status=204)  # Drawing the lists again would take the keyboard's focus from a button.
    parts = health.parts()
    context = {
        "parts": parts,
        "problems": health.problems(parts),
        "shown": shown,
        "failed_page": failed,
        "failed": [(job, services.why_not_dismiss_job(request.user, job)) for job in failed],
        "under_way": under_way,
        "under_way_count": unfinished.count(),
        "planned": planned,
        "finished": [*finished, *dismissed],
    }
    return render(request, "operations/jobs.html", context)


@staff
@require_safe
def alert(request: SignedInRequest) -> HttpResponse:
    return render(request, "operations/alert.html", health_alert())


@staff
@require_POST
def retry(request: SignedInRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    with refusals_as_messages(request):
        services.retry_job(request.user, job)
        messages.success(request, f"“{job}” will be tried again now.")
    return redirect("operations:jobs")


@staff
@require_POST
def retry_all(request: SignedInRequest) -> HttpResponse:
    retried = 0
    for job in Job.objects.failed():
        try:
            services.retry_job(request.user, job)
        except Refusal:  # A colleague was quicker.
            continue
        retried += 1
    messages.success(request, f"{retried} job{pluralize(retried)} will be tried again now.")
    return redirect("operations:jobs")


@staff
@require_POST
def dismiss(request: SignedInRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    with refusals_as_messages(request):
        services.dismiss_job(request.user, job)
        messages.success(request, f"“{job}” is dismissed.")
    return redirect("operations:jobs")
