"""The administrator's pages for member firms."""

import re

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from accounts.access import SignedInRequest
from accounts.audit import values_of
from accounts.forms.people import ChangeFirmForm, FirmForm
from accounts.models import Firm
from accounts.services import credentials, firms
from accounts.views.people import administrators
from common.forms import posted_version, refusals_as_messages, refusals_shown_on
from common.pagination import paginate


@administrators
def firm_list(request: SignedInRequest) -> HttpResponse:
    form = FirmForm(request.POST or None)
    if form.is_valid():
        with refusals_shown_on(form):
            added = firms.add(request.user, **form.cleaned_data)
            messages.success(request, f"{added} is added.")
            return redirect("people:firm", added.pk)
    rows = Firm.objects.annotate(people=Count("users", filter=Q(users__is_active=True))).order_by("-is_active", "name")
    if query := request.GET.get("q", "").strip()[:200]:
        pattern = re.escape(query)  # SQLite's icontains does not know that Å and å are one letter.
        matches = Q(name__iregex=pattern) | Q(users__name__iregex=pattern) | Q(users__email__icontains=query)
        rows = rows.filter(pk__in=Firm.objects.filter(matches))
    return render(request, "accounts/people/firms.html", {"form": form, "page": paginate(request, rows), "q": query})


@administrators
def firm(request: SignedInRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(Firm, pk=pk)
    form = ChangeFirmForm(request.POST or None, initial=values_of(shown, "version", "name"))
    if form.is_valid():
        with refusals_shown_on(form, shown):
            messages.success(request, f"{firms.rename(request.user, shown, **form.cleaned_data)} is saved.")
            return redirect("people:firm", pk)
    context = {
        "firm": shown,
        "form": form,
        "people": shown.users.order_by("-is_active", "name"),
        "with_two_step": credentials.ids_with_two_step(),
    }
    return render(request, "accounts/people/firm.html", context)


@administrators
@require_POST
def set_active(request: SignedInRequest, pk: int, is_active: bool) -> HttpResponse:
    change = firms.reactivate if is_active else firms.deactivate
    done = "is active again." if is_active else "is deactivated. Its people's sessions and tokens have ended."
    with refusals_as_messages(request):
        changed = change(request.user, get_object_or_404(Firm, pk=pk), version=posted_version(request))
        messages.success(request, f"{changed} {done}")
    return redirect("people:firm", pk)
