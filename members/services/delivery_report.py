"""For the desk: whom a notice has reached, and how."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.db.models import Count, QuerySet

from accounts.models import STAFF_ROLES, Firm, User
from accounts.roles import require_role
from members.models import ArchivedNotice, Delivery, Download, MailDelivery, WebhookDelivery
from members.services import fan_out


@dataclass
class Reach:
    """One firm and one notice."""

    firm: Firm
    mails: list[MailDelivery] = field(default_factory=list)
    webhooks: list[WebhookDelivery] = field(default_factory=list)
    downloads: list[Download] = field(default_factory=list)

    @property
    def is_reached(self) -> bool:
        return bool(self.downloads) or any(delivery.delivered_at for delivery in self._deliveries)

    @property
    def standing(self) -> tuple[str, str]:
        if self.is_reached:
            return "Reached", "success"
        if any(delivery.state == Delivery.State.WAITING for delivery in self._deliveries):
            return "Waiting", "info"
        return "Not reached", "warning"

    @property
    def _deliveries(self) -> list[Delivery]:
        return [*self.mails, *self.webhooks]


@dataclass(frozen=True)
class Report:
    mails: list[MailDelivery]
    webhooks: list[WebhookDelivery]
    firms: list[Reach]  # the active ones and any other that it went to, those not reached first
    is_complete: bool  # false until a worker has written the notice's deliveries

    @property
    def firms_reached(self) -> int:
        return sum(reach.is_reached for reach in self.firms)

    @property
    def is_under_way(self) -> bool:
        return not self.is_complete or any(each.is_due_soon for each in [*self.mails, *self.webhooks])


@dataclass(frozen=True)
class Totals:
    """How many deliveries stand how, by `Delivery.standing`, and how many members have downloaded a file."""

    mails: list[tuple[int, str, str]]
    webhooks: list[tuple[int, str, str]]
    readers: int


def report_on(user: User, notice: ArchivedNotice) -> Report:
    require_role(user, *STAFF_ROLES, to="see deliveries")
    is_complete, of_notice = fan_out.position() >= notice.pk, {"publication": notice.publication_id}
    mails = list(MailDelivery.objects.filter(**of_notice).select_related("user__firm").order_by("user__name", "pk"))
    webhooks = list(WebhookDelivery.objects.filter(**of_notice).select_related("webhook__firm").defer("body"))
    downloads = list(_by_members().filter(**of_notice).select_related("user__firm"))
    firms = {firm.pk: Reach(firm) for firm in Firm.objects.all()}
    for mail in mails:
        if mail.user.firm_id:
            firms[mail.user.firm_id].mails.append(mail)
    for delivery in webhooks:
        firms[delivery.webhook.firm_id].webhooks.append(delivery)
    for download in downloads:
        if download.user.firm_id:
            firms[download.user.firm_id].downloads.append(download)
    shown = [each for each in firms.values() if each.firm.is_active or each.mails or each.webhooks or each.downloads]
    return Report(mails, webhooks, sorted(shown, key=lambda reach: reach.is_reached), is_complete)


def totals_of(notices: Sequence[ArchivedNotice]) -> list[Totals]:
    ids = [notice.publication_id for notice in notices]
    mails, webhooks = _counted(MailDelivery, ids), _counted(WebhookDelivery, ids)
    downloads = _by_members().filter(publication__in=ids).order_by().values_list("publication")
    readers = dict(downloads.annotate(Count("user", distinct=True)))
    return [Totals(mails.get(pk, []), webhooks.get(pk, []), readers.get(pk, 0)) for pk in ids]


def _counted(model: type[MailDelivery | WebhookDelivery], ids: list[int]) -> dict[int, list[tuple[int, str, str]]]:
    groups = model.objects.filter(publication__in=ids).order_by("state").values_list("publication", "state", "tries")
    counts: dict[int, Counter[tuple[str, str]]] = defaultdict(Counter)
    for publication, state, tries, count in groups.annotate(Count("pk")):
        counts[publication][model(state=state, tries=tries).standing] += count
    return {pk: [(count, *standing) for standing, count in each.items()] for pk, each in counts.items()}


def _by_members() -> QuerySet[Download]:
    return Download.objects.filter(user__firm__isnull=False)
