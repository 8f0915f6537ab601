"""The link in each e-mail. It is signed, needs no sign-in, does not expire, and can only end subscriptions."""

from django.core.signing import BadSignature, Signer
from django.urls import reverse

from members.models import MailDelivery, Subscription
from members.services import subscriptions as services
from members.services.archive import catalogue
from members.services.recipients import absolute

_SALT = "members.unsubscribe"


def link_for(delivery: MailDelivery) -> str:
    key = Signer(salt=_SALT).sign(f"{delivery.user_id}-{delivery.pk}")
    return absolute(reverse("subscriptions:unsubscribe", args=[key]))


def delivery_named_by(key: str) -> MailDelivery | None:
    try:
        user_id, pk = map(int, Signer(salt=_SALT).unsign(key).split("-"))
    except BadSignature:
        return None
    return MailDelivery.objects.filter(user=user_id, pk=pk).select_related("user").first()


def subscriptions_behind(delivery: MailDelivery) -> list[Subscription]:
    """Those that send such e-mail today: the whole digest, or those that send this notice's underlyings at once."""
    subscriptions = services.subscriptions_of(delivery.user).filter(frequency=delivery.frequency)
    if not delivery.is_digest:
        subscriptions &= services.covering(catalogue.notices().get(publication=delivery.publication_id))
    return list(subscriptions)
