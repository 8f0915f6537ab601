"""A firm's webhooks. Any of its members may look after them, and nobody else."""

import base64
import secrets
from datetime import timedelta

from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from accounts import audit
from accounts.models import User
from common import encryption
from common.refusal import NotAllowed, Refusal, refuse_if
from common.transactions import exclusive, require_version
from jobs.mail import send_later
from members.models import Webhook, WebhookDelivery
from members.services import webhook_addresses, webhook_sending
from members.services.recipients import absolute, checked_name, newest_file, require_member

MOST_WEBHOOKS = 5
OVERLAP = timedelta(hours=24)

State = WebhookDelivery.State


def webhooks_of(user: User) -> QuerySet[Webhook]:
    return Webhook.objects.filter(firm__users=user, removed_at=None)


def deliveries_of(user: User) -> QuerySet[WebhookDelivery]:
    """Newest first. Each has its `attempts`."""
    deliveries = WebhookDelivery.objects.filter(webhook__in=webhooks_of(user))
    return deliveries.select_related("webhook", "publication").defer("publication__snapshot")


def why_not_add(user: User) -> list[str]:
    if webhooks_of(user).count() >= MOST_WEBHOOKS:
        return [f"A firm can have {MOST_WEBHOOKS} webhooks. Remove one first."]
    return []


def add(user: User, *, name: str, url: str) -> tuple[Webhook, str]:
    """The webhook, and its signing secret, which is shown this once."""
    _member(user)  # Before any name is looked up for them.
    name, url = checked_name(name), webhook_addresses.check(url).url
    with exclusive():
        user = _member(user)
        assert user.firm
        refuse_if(why_not_add(user))
        _require_free(webhooks_of(user), name, url)
        webhook = Webhook.objects.create(
            firm=user.firm, name=name, url=url, secret=_new_secret(), after_file=newest_file(), created_by=user
        )
        audit.record(user, "added a webhook", webhook, after=_values(webhook))
    return webhook, webhook.secrets[0]


def change(user: User, webhook: Webhook, *, version: int, name: str, url: str) -> Webhook:
    """Messages that are still waiting go to the new address."""
    _current(user, webhook)
    name, url = checked_name(name), webhook_addresses.check(url).url
    with exclusive():
        webhook = _current(user, webhook, version)
        _require_free(webhooks_of(user).exclude(pk=webhook.pk), name, url)
        if (name, url) != (webhook.name, webhook.url):
            before, is_moved = _values(webhook), url != webhook.url
            webhook.name, webhook.url = name, url
            _save(webhook)
            after = {**_values(webhook), "new address": is_moved}
            audit.record(user, "changed a webhook", webhook, before=before, after=after)
    return webhook


@exclusive()
def set_active(user: User, webhook: Webhook, *, version: int, is_active: bool) -> Webhook:
    """Pause or resume. What a paused webhook misses is logged as not sent, for `resend` or `resend_missed`."""
    webhook = _current(user, webhook, version)
    if webhook.is_active != is_active:
        webhook.is_active = is_active
        _save(webhook)
        audit.record(user, "resumed a webhook" if is_active else "paused a webhook", webhook)
    return webhook


@exclusive()
def rotate_secret(user: User, webhook: Webhook, *, version: int) -> tuple[Webhook, str]:
    """For a day, messages carry a signature by the old secret too, so that the receiver can change over at leisure."""
    webhook = _current(user, webhook, version)
    webhook.old_secret, webhook.old_secret_until = webhook.secret, timezone.now() + OVERLAP
    _drop_unreadable_old_secret(webhook)
    webhook.secret = _new_secret()
    _save(webhook)
    audit.record(user, "replaced a webhook's secret", webhook)
    return webhook, webhook.secrets[0]


@exclusive()
def remove(user: User, webhook: Webhook, *, version: int) -> None:
    webhook = _current(user, webhook, version)
    webhook.removed_at, webhook.url = timezone.now(), f"//{webhook.host}"
    webhook.secret = webhook.old_secret = ""
    _save(webhook)
    audit.record(user, "removed a webhook", webhook, before=_values(webhook))


@exclusive()
def forget_unreadable_secrets(webhook: Webhook) -> bool:
    """For a desk restored without its key. True if the webhook is now paused until its firm has a new secret."""
    _drop_unreadable_old_secret(webhook)
    if encryption.is_readable(webhook.secret):
        webhook.save()
        return False
    webhook.secret, webhook.is_active = _new_secret(), False
    _save(webhook)
    audit.record(None, "paused a webhook", webhook, after={"cause": "Its secret was restored without its key."})
    context = {"webhook": webhook, "link": absolute(webhook.get_absolute_url())}
    body = render_to_string("members/webhooks/secret_lost.txt", context).strip()
    for user in webhook.firm.users.all():
        if user.is_member:
            key = f"webhook {webhook.pk} lost its secret {webhook.version} for {user.pk}"
            send_later(user.email, f"The webhook “{webhook}” needs a new secret", body, key=key)
    return True


def _drop_unreadable_old_secret(webhook: Webhook) -> None:
    if not encryption.is_readable(webhook.old_secret):
        webhook.old_secret, webhook.old_secret_until = "", None


def why_not_test(webhook: Webhook) -> list[str]:
    if webhook.is_active and webhook.deliveries.filter(publication=None, state=State.WAITING).exists():
        return ["A test event is on its way."]
    return _is_paused(webhook)


@exclusive()
def send_test(user: User, webhook: Webhook) -> WebhookDelivery:
    """A worker sends it, once and without retries."""
    webhook = _current(user, webhook)
    refuse_if(why_not_test(webhook))
    delivery = WebhookDelivery(webhook=webhook)
    webhook_sending.schedule(delivery, timezone.now())
    audit.record(user, "sent a test event", webhook)
    return delivery


def why_not_resend(delivery: WebhookDelivery) -> list[str]:
    return _is_paused(delivery.webhook) or (["It is on its way."] if delivery.is_under_way else [])


@exclusive()
def resend(user: User, delivery: WebhookDelivery) -> WebhookDelivery:
    """Now, under the same `webhook-id`, and with all its tries again."""
    _current(user, delivery.webhook)
    delivery = deliveries_of(user).get(pk=delivery.pk)
    refuse_if(why_not_resend(delivery))
    _start_again(delivery)
    audit.record(user, "resent a webhook message", delivery.webhook, after={"message": delivery.topic})
    return delivery


def missed_by(webhook: Webhook) -> QuerySet[WebhookDelivery]:
    """The notices that it has never received, and that will not be tried again by themselves."""
    given_up = webhook.deliveries.filter(state__in=[State.FAILED, State.CANCELLED], delivered_at=None)
    return given_up.exclude(publication=None).order_by("pk")


@exclusive()
def resend_missed(user: User, webhook: Webhook) -> int:
    webhook = _current(user, webhook)
    refuse_if(_is_paused(webhook))
    missed = list(missed_by(webhook))
    for delivery in missed:
        _start_again(delivery)
    if missed:
        audit.record(user, "resent what a webhook had missed", webhook, after={"messages": len(missed)})
    return len(missed)


def _start_again(delivery: WebhookDelivery) -> None:
    delivery.tries, delivery.trouble = 0, ""
    webhook_sending.schedule(delivery, timezone.now())


def _is_paused(webhook: Webhook) -> list[str]:
    return [] if webhook.is_active else ["The webhook is paused."]


def _member(user: User) -> User:
    return require_member(user, to="look after webhooks")


def _current(user: User, webhook: Webhook, version: int | None = None) -> Webhook:
    current = webhooks_of(_member(user)).filter(pk=webhook.pk).first()
    if current is None:
        raise NotAllowed("Your firm has no such webhook.")
    if version is not None:
        require_version(current, version)
    return current


def _require_free(others: QuerySet[Webhook], name: str, url: str) -> None:
    for other in others:
        if other.name.casefold() == name.casefold():
            raise Refusal(f"Your firm already has a webhook called “{other}”.", field="name")
        if other.url == url:
            raise Refusal(f"The webhook “{other}” already has this address.", field="url")


def _save(webhook: Webhook) -> None:
    webhook.version += 1
    webhook.resting_until = None
    webhook.save()


def _new_secret() -> str:
    return encryption.encrypt("whsec_" + base64.b64encode(secrets.token_bytes(32)).decode())


def _values(webhook: Webhook) -> dict[str, str]:
    return {"firm": str(webhook.firm), **audit.values_of(webhook, "name", "host")}
