"""The start page, and one's own account."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.templatetags.static import static

from accounts.access import SignedInRequest, public, signed_in
from accounts.audit import values_of
from accounts.forms.people import ProfileForm, StaffProfileForm
from accounts.models import User
from accounts.services import credentials, people
from accounts.services.first_start import is_first_start
from common.forms import refusals_shown_on


@public
def home(request: HttpRequest) -> HttpResponse:
    user = request.user
    if not isinstance(user, User):
        if is_first_start():
            return redirect("first_start")
        # Not by way of the archive, or staff would be brought back there after signing in.
        return redirect("archive:list" if settings.PUBLIC_NOTICES else "account_login")
    if user.is_staff:
        return redirect("desk:home")
    return redirect("archive:list" if user.is_member else "profile")


@public
def favicon(request: HttpRequest) -> HttpResponse:
    """Browsers ask here when they show a PDF, which cannot name an icon."""
    return redirect(static("img/mark.svg"))


@signed_in
def profile(request: SignedInRequest) -> HttpResponse:
    user = request.user
    form_class = StaffProfileForm if user.is_staff else ProfileForm
    form = form_class(request.POST or None, initial=values_of(user, "version", *people.DETAILS))
    if form.is_valid():
        with refusals_shown_on(form, user):
            people.change_profile(user, **form.cleaned_data)
            messages.success(request, "Your details are saved.")
            return redirect("profile")
    return render(request, "accounts/profile.html", {"form": form, "two_step": credentials.has_two_step(user)})
