"""A firm's webhooks and their logs."""

from django.contrib import messages
from django.db.models import Count, Max, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, allow
from accounts.models import Role
from common.forms import posted_version, refusals_as_messages, refusals_shown_on
from common.pagination import paginate
from members.forms.subscriptions import ChangeWebhookForm, WebhookForm
from members.models import Webhook, WebhookDelivery
from members.services import webhooks

PER_PAGE = 25


@allow(Role.MEMBER)
@never_cache
def webhook_list(request: SignedInRequest) -> HttpResponse:
    form = WebhookForm(request.POST or None)
    if form.is_valid():
        with refusals_shown_on(form):
            return _page(request, *webhooks.add(request.user, **form.cleaned_data))
    is_retrying = Q(deliveries__state=WebhookDelivery.State.WAITING, deliveries__tries__gt=0)
    own = webhooks.webhooks_of(request.user).annotate(
        last_delivered_at=Max("deliveries__delivered_at"), retrying=Count("deliveries", filter=is_retrying)
    )
    context = {
        "form": form,
        "rows": [(webhook, webhooks.missed_by(webhook).count()) for webhook in own.order_by("pk")],
        "why_not": webhooks.why_not_add(request.user),
    }
    return render(request, "members/webhooks/list.html", context)


@allow(Role.MEMBER)
@require_safe
def webhook_page(request: SignedInRequest, pk: int) -> HttpResponse:
    return _page(request, _webhook(request, pk))


def _page(request: SignedInRequest, webhook: Webhook, secret: str = "") -> HttpResponse:
    """A new secret is shown in this response and not after a redirect, so that no session or cookie holds it."""
    page = paginate(request, webhooks.deliveries_of(request.user).filter(webhook=webhook).defer("body"), PER_PAGE)
    context = {
        "webhook": webhook,
        "secret": secret,
        "page": page,
        "is_busy": any(delivery.is_due_soon for delivery in page),
        "missed": webhooks.missed_by(webhook).count(),
        "why_not_test": webhooks.why_not_test(webhook),
    }
    return render(request, "members/webhooks/webhook.html", context)


@allow(Role.MEMBER)
def change(request: SignedInRequest, pk: int) -> HttpResponse:
    webhook = _webhook(request, pk)
    initial = {"version": webhook.version, "name": webhook.name, "url": webhook.url}
    form = ChangeWebhookForm(request.POST or None, initial=initial)
    if form.is_valid():
        with refusals_shown_on(form, webhook):
            webhooks.change(request.user, webhook, **form.cleaned_data)
            messages.success(request, "The webhook is saved.")
            return redirect(webhook)
    return render(request, "members/webhooks/change.html", {"webhook": webhook, "form": form})


@allow(Role.MEMBER)
@require_POST
def set_active(request: SignedInRequest, pk: int, is_active: bool) -> HttpResponse:
    webhook = _webhook(request, pk)
    with refusals_as_messages(request):
        webhooks.set_active(request.user, webhook, version=posted_version(request), is_active=is_active)
    return redirect(webhook)


@allow(Role.MEMBER)
@require_POST
@never_cache
def rotate_secret(request: SignedInRequest, pk: int) -> HttpResponse:
    webhook = _webhook(request, pk)
    with refusals_as_messages(request):
        return _page(request, *webhooks.rotate_secret(request.user, webhook, version=posted_version(request)))
    return redirect(webhook)


@allow(Role.MEMBER)
@require_POST
def remove(request: SignedInRequest, pk: int) -> HttpResponse:
    webhook = _webhook(request, pk)
    with refusals_as_messages(request):
        webhooks.remove(request.user, webhook, version=posted_version(request))
        messages.success(request, f"“{webhook}” is removed, and gets nothing more.")
        return redirect("webhooks:list")
    return redirect(webhook)


@allow(Role.MEMBER)
@require_POST
def send_test(request: SignedInRequest, pk: int) -> HttpResponse:
    webhook = _webhook(request, pk)
    with refusals_as_messages(request):
        webhooks.send_test(request.user, webhook)
    return redirect(webhook)


@allow(Role.MEMBER)
@require_POST
def resend_missed(request: SignedInRequest, pk: int) -> HttpResponse:
    webhook = _webhook(request, pk)
    with refusals_as_messages(request):
        count = webhooks.resend_missed(request.user, webhook)
        messages.success(request, f"{count} notice{pluralize(count)} will be sent now.")
    return redirect(webhook)


@allow(Role.MEMBER)
@require_safe
def delivery_page(request: SignedInRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(webhooks.deliveries_of(request.user), pk=pk)
    context = {"delivery": delivery, "why_not": webhooks.why_not_resend(delivery)}
    return render(request, "members/webhooks/delivery.html", context)


@allow(Role.MEMBER)
@require_POST
def resend(request: SignedInRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(webhooks.deliveries_of(request.user), pk=pk)
    with refusals_as_messages(request):
        webhooks.resend(request.user, delivery)
    return redirect(delivery)


def _webhook(request: SignedInRequest, pk: int) -> Webhook:
    return get_object_or_404(webhooks.webhooks_of(request.user), pk=pk)
