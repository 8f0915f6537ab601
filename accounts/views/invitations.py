"""The two ways to a first password: an invitation, and the first start."""

from allauth.account.utils import perform_login
from django.contrib import auth
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from accounts.access import public
from accounts.forms.people import FirstAdministratorForm, NewPasswordForm
from accounts.models import User
from accounts.services import first_start, invitations
from common.forms import refusals_shown_on


@public
@never_cache
def invitation(request: HttpRequest) -> HttpResponse:
    key = request.GET.get("key", "")
    invited = invitations.invited_by_key(key)
    if invited is None:
        return render(request, "accounts/invitation_closed.html", status=410)
    form = NewPasswordForm(request.POST or None)
    if form.is_valid():
        with refusals_shown_on(form):
            return _sign_in(request, invitations.accept(key, form.cleaned_data["password"]), "home")
    return render(request, "accounts/invitation.html", {"form": form, "invited": invited})


@public
@never_cache
def first_start_page(request: HttpRequest) -> HttpResponse:
    if not first_start.is_first_start():
        return redirect("account_login")
    if not first_start.is_valid(request.GET.get("key", "")):
        return render(request, "accounts/first_start_waiting.html")
    form = FirstAdministratorForm(request.POST or None)
    if form.is_valid():
        with refusals_shown_on(form):
            entered = {name: form.cleaned_data[name] for name in ("email", "name", "password")}
            return _sign_in(request, first_start.create_first_administrator(**entered), "people:set_up")
    return render(request, "accounts/first_start.html", {"form": form})


def _sign_in(request: HttpRequest, user: User, then: str) -> HttpResponse:
    auth.logout(request)
    return perform_login(request, user, redirect_url=reverse(then))
