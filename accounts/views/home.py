"""The start page, and one's own account."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.templatetags.static import static

from accounts.access import SignedInRequest, public, signed_in
from accounts.audit import values_of
from accounts.first_start import is_first_start
from accounts.forms import ProfileForm
from accounts.models import User
from accounts.services import credentials, people
from ui.forms import refusals_shown_on
from ui.navigation import url_if_routed


@public
def home(request: HttpRequest) -> HttpResponse:
    user = request.user
    if not isinstance(user, User):
        if is_first_start():
            return redirect("first_start")
    elif not user.is_member:
        return redirect((user.is_staff and url_if_routed("desk:home")) or "profile")
    return redirect(url_if_routed("archive:list") or "profile")


@public
def favicon(request: HttpRequest) -> HttpResponse:
    """Browsers ask here when they show a PDF, which cannot name an icon."""
    return redirect(static("ui/mark.svg"))


@signed_in
def profile(request: SignedInRequest) -> HttpResponse:
    user = request.user
    form = ProfileForm(request.POST or None, initial=values_of(user, "version", *people.DETAILS))
    if form.is_valid():
        with refusals_shown_on(form, user):
            people.change_profile(user, **form.cleaned_data)
            messages.success(request, "Your details are saved.")
            return redirect("profile")
    return render(request, "accounts/profile.html", {"form": form, "two_step": credentials.has_two_step(user)})
