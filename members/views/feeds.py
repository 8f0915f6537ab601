"""The feeds, and the page where a member keeps their private addresses."""

import hashlib
from collections.abc import Collection

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, allow, public, readers
from accounts.models import Role
from common.forms import refusals_shown_on
from members.forms.subscriptions import AddressForm
from members.services import atom_feed, calendar_feed, feeds
from members.services.recipients import absolute
from members.views import files


@allow(Role.MEMBER)
@never_cache
def address_list(request: SignedInRequest) -> HttpResponse:
    form, urls = AddressForm(request.POST or None), None
    if form.is_valid():
        with refusals_shown_on(form):
            # Shown in this response and not after a redirect, so that no session or cookie holds them.
            _, urls = feeds.make_address(request.user, **form.cleaned_data)
            form = AddressForm()
    open_urls = {f"{feed}_url": absolute(reverse(f"feeds:{feed}")) for feed in ("atom", "calendar")}
    context = {
        "form": form,
        "urls": urls,
        "open_urls": open_urls if settings.PUBLIC_NOTICES else None,
        "addresses": feeds.addresses_of(request.user),
        "why_not": feeds.why_not_make(request.user),
    }
    return render(request, "members/feeds/list.html", context)


@allow(Role.MEMBER)
@require_POST
def revoke(request: SignedInRequest, pk: int) -> HttpResponse:
    address = get_object_or_404(feeds.addresses_of(request.user), pk=pk)
    feeds.revoke_address(request.user, address)
    messages.success(request, f"“{address.name}” no longer works.")
    return redirect("feeds:list")


@public
@require_safe
def private_feed(request: HttpRequest, secret: str, feed: str) -> HttpResponse:
    address = feeds.open_address(secret)
    if address is None:
        raise Http404("This feed address does not exist, or has been revoked.")
    identity = f"{absolute(reverse('feeds:list'))}#{address.pk}"
    return _feed(request, feed, feeds.underlyings_of(address), identity, is_open=False)


@readers
@require_safe
def open_feed(request: HttpRequest, feed: str) -> HttpResponse:
    """`?underlying=`, once or more, narrows it."""
    typed = request.GET.getlist("underlying")
    if not all(each.isascii() and each.isdigit() and len(each) < 10 for each in typed):
        raise Http404("Name an underlying by the number in the address of its page.")
    underlyings = sorted(set(map(int, typed)))
    query = "&".join(f"underlying={pk}" for pk in underlyings)
    return _feed(request, feed, underlyings or None, f"{absolute(request.path)}?{query}".rstrip("?"), is_open=True)


def _feed(
    request: HttpRequest, feed: str, underlyings: Collection[int] | None, identity: str, *, is_open: bool
) -> HttpResponse:
    if feed == "atom":
        content, content_type = atom_feed.render(underlyings, identity, is_open=is_open), atom_feed.CONTENT_TYPE
    else:
        content, content_type = calendar_feed.render(underlyings), calendar_feed.CONTENT_TYPE
    response = files.answer(request, hashlib.sha256(content).hexdigest()[:32], content_type, lambda: content)
    response["X-Robots-Tag"] = "noindex"
    return response
