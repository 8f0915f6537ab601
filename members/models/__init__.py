# ruff: noqa: F401
from members.models.archive import (
    ArchivedBasket,
    ArchivedEvent,
    ArchivedNotice,
    ArchivedSeries,
    ArchivedShare,
    Download,
    Format,
    SearchText,
)
from members.models.subscriptions import Delivery, DeliveryCursor, FeedAddress, MailDelivery, Subscription
from members.models.webhooks import Webhook, WebhookAttempt, WebhookDelivery
