from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts.access import SignedInRequest, allow, signed_in
from accounts.forms.people import TokenForm
from accounts.models import ApiToken, Role, User
from accounts.services import tokens
from common.forms import refusals_shown_on


@signed_in
def own_tokens(request: SignedInRequest) -> HttpResponse:
    return _tokens(request, request.user)


@allow(Role.ADMINISTRATOR)
def feed_tokens(request: SignedInRequest, pk: int) -> HttpResponse:
    feed = get_object_or_404(User, pk=pk)
    return _tokens(request, feed) if feed.is_feed else redirect("people:person", pk)


@never_cache
def _tokens(request: SignedInRequest, owner: User) -> HttpResponse:
    form, secret = TokenForm(request.POST or None), None
    if form.is_valid():
        with refusals_shown_on(form):
            # Shown in this response and not after a redirect, so that it is never stored in a session or cookie.
            _, secret = tokens.make_token(request.user, owner=owner, **form.cleaned_data)
            form = TokenForm()
    context = {
        "owner": owner,
        "tokens": tokens.tokens_of(owner),
        "form": form,
        "secret": secret,
        "why_not": tokens.why_not_make(request.user, owner),
    }
    return render(request, "accounts/tokens.html", context)


@signed_in
@require_POST
def revoke(request: SignedInRequest, pk: int) -> HttpResponse:
    reachable = ApiToken.objects.all() if request.user.is_administrator else tokens.tokens_of(request.user)
    token = get_object_or_404(reachable, pk=pk)
    tokens.revoke_token(request.user, token)
    messages.success(request, f"“{token.name}” no longer works.")
    if token.user == request.user:
        return redirect("tokens:list")
    return redirect("people:feed_tokens" if token.user.is_feed else "people:person", token.user_id)
