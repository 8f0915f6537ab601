"""Queueing a webhook's messages, trying each, and deciding what follows a try."""

import random
import time
from datetime import datetime, timedelta
from http import HTTPStatus

from django.template.loader import render_to_string
from django.utils import timezone

from accounts import audit
from common import clock
from common.transactions import exclusive
from jobs.mail import send_later
from jobs.services import enqueue
from members.models import ArchivedNotice, Webhook, WebhookAttempt, WebhookDelivery
from members.services import webhook_messages, webhook_transport
from members.services.recipients import absolute

SEND = "members.send_webhook"
# Close together at first, since the market opens next morning; then far enough apart to outlast a weekend.
PAUSES = [timedelta(seconds=10), *(timedelta(minutes=count) for count in (1, 5, 30))]
PAUSES += [timedelta(hours=count) for count in (1, 2, 4, 8, 24, 24)]
REST = timedelta(seconds=30)
LONGEST_REST = timedelta(hours=1)
# The answers that Standard Webhooks takes for a server under load.
_OVERLOADED = {HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.BAD_GATEWAY, HTTPStatus.GATEWAY_TIMEOUT}
_WARN_AFTER_TRIES = 4  # about six minutes

State = WebhookDelivery.State


def write_deliveries(notice: ArchivedNotice) -> None:
    """A paused webhook gets its row too, so that the firm can see what it missed and have it sent."""
    webhooks = Webhook.objects.filter(after_file__lt=notice.pk, removed_at=None, firm__is_active=True)
    deliveries = []
    for webhook in webhooks.select_related("firm"):
        reason = why_not_send(webhook)
        state = State.CANCELLED if reason else State.WAITING
        deliveries.append(
            WebhookDelivery(webhook=webhook, publication_id=notice.publication_id, state=state, trouble=reason)
        )
    WebhookDelivery.objects.bulk_create(deliveries, batch_size=500)


def dispatch(publication_id: int) -> None:
    waiting = WebhookDelivery.objects.filter(publication=publication_id, state=State.WAITING)
    for delivery in waiting.select_related("webhook__firm").order_by("pk"):
        _enqueue(delivery)


def schedule(delivery: WebhookDelivery, due_at: datetime) -> None:
    """Call it under the lock."""
    delivery.state, delivery.due_at, delivery.turn = State.WAITING, due_at, delivery.turn + 1
    delivery.save()
    _enqueue(delivery)


def _enqueue(delivery: WebhookDelivery) -> None:
    payload = {"delivery_id": delivery.pk, "turn": delivery.turn}
    label = f"Webhook to {delivery.webhook.firm}: {delivery.webhook}"
    enqueue(SEND, f"{delivery.message_id}:{delivery.turn}", payload, label=label, due_at=delivery.due_at)


def why_not_send(webhook: Webhook) -> str:
    if not webhook.firm.is_active:
        return "The firm was deactivated."
    if webhook.removed_at:
        return "The webhook was removed."
    return "" if webhook.is_active else "The webhook was paused."


def send(delivery_id: int, turn: int) -> None:
    """A worker that dies in here has recorded nothing, so the job runs again with the same `webhook-id`."""
    delivery = _clear_to_send(delivery_id, turn)
    if delivery is None:
        return
    body, now, started = webhook_messages.body_of(delivery), timezone.now(), time.monotonic()
    outcome = webhook_transport.post(
        delivery.webhook.url, body.encode(), webhook_messages.headers_for(delivery, body, now)
    )
    with exclusive():
        WebhookAttempt.objects.create(
            delivery=delivery,
            started_at=now,
            milliseconds=round((time.monotonic() - started) * 1000),
            status=outcome.status,
            trouble=outcome.trouble,
            answer=outcome.answer,
        )
        if current := _awaiting(delivery_id, turn):
            current.body, current.tries, current.trouble = body, current.tries + 1, outcome.trouble
            _follow(current, outcome, is_same_address=current.webhook.url == delivery.webhook.url)


def give_up(error: str, delivery_id: int, turn: int) -> None:
    """The error is the exchange's own, and stays on the desk's page of jobs."""
    if delivery := _awaiting(delivery_id, turn):
        _close(delivery, State.FAILED, "A fault at the exchange stopped it.")


def _awaiting(delivery_id: int, turn: int) -> WebhookDelivery | None:
    """Failed ones too: the desk can retry a job that gave up. A job that ran to its end never runs again."""
    deliveries = WebhookDelivery.objects.filter(state__in=[State.WAITING, State.FAILED], turn=turn)
    return deliveries.select_related("webhook__firm").filter(pk=delivery_id).first()


@exclusive()
def _clear_to_send(delivery_id: int, turn: int) -> WebhookDelivery | None:
    delivery = _awaiting(delivery_id, turn)
    if delivery is None:
        return None
    webhook = delivery.webhook
    if reason := why_not_send(webhook):
        _close(delivery, State.CANCELLED, reason)
    elif webhook.resting_until and webhook.resting_until > timezone.now():
        schedule(delivery, webhook.resting_until + _jitter(REST))
    else:
        return delivery
    return None


def _follow(delivery: WebhookDelivery, outcome: webhook_transport.Outcome, *, is_same_address: bool) -> None:
    webhook, now = delivery.webhook, timezone.now()
    asked = min(timedelta(seconds=outcome.retry_after), PAUSES[-1])
    if is_same_address and (outcome.timed_out or outcome.status in _OVERLOADED or (asked and outcome.trouble)):
        until = now + min(asked or REST, LONGEST_REST)
        Webhook.objects.filter(pk=webhook.pk).exclude(resting_until__gt=until).update(resting_until=until)
    if not outcome.trouble:
        delivery.delivered_at = now
        _close(delivery, State.DELIVERED, "")
    elif delivery.publication_id is None:
        _fail(delivery)  # Someone is watching a test, and wants its answer now.
    elif outcome.status == HTTPStatus.GONE and is_same_address:
        _fail(delivery)
        _pause(webhook)
        _warn(delivery)
    elif delivery.tries > len(PAUSES):
        _fail(delivery)
        _warn(delivery)
    else:
        pause = PAUSES[delivery.tries - 1]
        schedule(delivery, now + max(pause, asked) + _jitter(pause))
        if delivery.tries == _WARN_AFTER_TRIES:
            _warn(delivery)


def _jitter(pause: timedelta) -> timedelta:
    """Up to a fifth more, so that messages that failed together do not come back together."""
    return pause * random.uniform(0, 0.2)


def _fail(delivery: WebhookDelivery) -> None:
    delivery.turn += 1  # So that a job whose worker dies just after this does not try once more.
    _close(delivery, State.FAILED, delivery.trouble)


def _close(delivery: WebhookDelivery, state: str, trouble: str) -> None:
    delivery.state, delivery.trouble = state, trouble
    delivery.save()


def _pause(webhook: Webhook) -> None:
    if webhook.is_active:
        webhook.is_active, webhook.version = False, webhook.version + 1
        webhook.save(update_fields=["is_active", "version"])
        audit.record(None, "paused a webhook", webhook, after={"cause": "The server answered 410 Gone."})


def _warn(delivery: WebhookDelivery) -> None:
    """Tell the member who added the webhook, or their colleagues if they have left. Each kind of news once a day."""
    webhook = delivery.webhook
    members = [user for user in webhook.firm.users.all() if user.is_member]
    news = "is paused" if not webhook.is_active else "is failing" if delivery.state == State.WAITING else "has failed"
    context = {"delivery": delivery, "webhook": webhook, "link": absolute(webhook.get_absolute_url())}
    body = render_to_string("members/webhooks/warning.txt", context).strip()
    for user in [user for user in members if user.pk == webhook.created_by_id] or members:
        key = f"webhook {webhook.pk} {news} {clock.today()} for {user.pk}"
        send_later(user.email, f"The webhook “{webhook}” {news}", body, key=key)
