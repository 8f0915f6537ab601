"""The administrator's pages for staff, feeds and each account."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from accounts.access import SignedInRequest, allow
from accounts.audit import values_of
from accounts.forms import people as forms
from accounts.models import Firm, Role, SignInPolicy, User
from accounts.services import credentials, invitations, people
from accounts.services.tokens import tokens_of
from common.forms import Form, posted_version, refusals_as_messages, refusals_shown_on

administrators = allow(Role.ADMINISTRATOR)


@administrators
def staff(request: SignedInRequest) -> HttpResponse:
    accounts = User.objects.filter(firm=None).order_by("-is_active", "name")
    context = {
        "people": [user for user in accounts if not user.is_feed],
        "with_two_step": credentials.ids_with_two_step(),
    }
    return render(request, "accounts/people/staff.html", context)


@administrators
def feeds(request: SignedInRequest) -> HttpResponse:
    accounts = User.objects.filter(firm=None).order_by("-is_active", "name").prefetch_related("auth_token_set")
    return render(request, "accounts/people/feeds.html", {"feeds": [user for user in accounts if user.is_feed]})


@administrators
def set_up(request: SignedInRequest) -> HttpResponse:
    return render(request, "accounts/people/set_up.html")


@administrators
def policy(request: SignedInRequest) -> HttpResponse:
    current = SignInPolicy.current()
    form = forms.PolicyForm(request.POST or None, initial=values_of(current, "version", "staff_need_two_step"))
    if form.is_valid():
        with refusals_shown_on(form, current):
            credentials.set_policy(request.user, **form.cleaned_data)
            messages.success(request, "The sign-in policy is saved.")
            return redirect("people:policy")
    context = {"form": form, "issuer": settings.OIDC_ISSUER, "idle_minutes": settings.IDLE_MINUTES}
    return render(request, "accounts/people/policy.html", context)


@administrators
def invite(request: SignedInRequest) -> HttpResponse:
    form = forms.StaffForm(request.POST or None, initial={"roles": request.GET.getlist("role")})
    return _add(request, form, "Invite a colleague")


@administrators
def invite_member(request: SignedInRequest, pk: int) -> HttpResponse:
    firm = get_object_or_404(Firm, pk=pk)
    return _add(request, forms.AccountForm(request.POST or None), "Invite a member", roles=[Role.MEMBER], firm=firm)


@administrators
def add_feed(request: SignedInRequest) -> HttpResponse:
    return _add(request, forms.FeedForm(request.POST or None), "Add a feed", roles=[Role.FEED])


def _add(request: SignedInRequest, form: Form, heading: str, **fixed: Any) -> HttpResponse:
    if form.is_valid():
        with refusals_shown_on(form):
            user = people.invite(request.user, **form.cleaned_data, **fixed)
            if user.is_feed:
                messages.success(request, f"{user} is added. Now make its token.")
                return redirect("people:feed_tokens", user.pk)
            messages.success(request, f"{user} is invited.")
            return redirect("people:person", user.pk)
    context = {"form": form, "heading": heading, "firm": fixed.get("firm"), "is_feed": isinstance(form, forms.FeedForm)}
    return render(request, "accounts/people/add.html", context)


@administrators
def person(request: SignedInRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    form_class = (
        forms.ChangeMemberForm if user.firm else forms.ChangeFeedForm if user.is_feed else forms.ChangeStaffForm
    )
    initial = {**values_of(user, "version", "email", *people.DETAILS), "roles": user.held_roles}
    form = form_class(request.POST or None, initial=initial)
    if user.last_login:
        form.fields["email"].disabled = True
        form.fields["email"].help_text = "Fixed since the first sign-in. A new address takes a new invitation."
    if form.is_valid():
        with refusals_shown_on(form, user):
            changed = people.change(request.user, user, **form.cleaned_data)
            messages.success(request, f"{changed} is saved.")
            gave_up_the_role = changed == request.user and not changed.is_administrator
            return redirect("home") if gave_up_the_role else redirect("people:person", pk)
    is_open = invitations.is_open(user)
    context = {
        "person": user,
        "form": form,
        "tokens": tokens_of(user),
        "two_step": credentials.has_two_step(user),
        "invitation_is_open": is_open,
        # With no mail server the link has to be passed on by hand. A recovery link stays with the operator.
        "link": is_open and not settings.EMAIL_HOST and not user.last_login and invitations.link_for(user),
        "why_not_send_again": invitations.why_not_send_again(request.user, user),
        "why_not_deactivate": people.why_not_deactivate(request.user, user),
        "why_not_reset": credentials.why_not_reset(request.user, user),
    }
    return render(request, "accounts/people/person.html", context)


@administrators
@require_POST
def deactivate(request: SignedInRequest, pk: int) -> HttpResponse:
    done = "is deactivated. Their sessions and tokens have ended."
    return _act(request, pk, people.deactivate, done, version=posted_version(request))


@administrators
@require_POST
def reactivate(request: SignedInRequest, pk: int) -> HttpResponse:
    return _act(request, pk, people.reactivate, "is active again.", version=posted_version(request))


@administrators
@require_POST
def invite_again(request: SignedInRequest, pk: int) -> HttpResponse:
    return _act(request, pk, invitations.send_again, "is invited again. The earlier link no longer works.")


@administrators
@require_POST
def reset_sign_in(request: SignedInRequest, pk: int) -> HttpResponse:
    return _act(request, pk, credentials.reset, "is signed out, and can now sign in without a code.")


def _act(request: SignedInRequest, pk: int, service: Callable[..., Any], done: str, **arguments: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    with refusals_as_messages(request):
        service(request.user, user, **arguments)
        messages.success(request, f"{user} {done}")
    return redirect("people:person", pk)
