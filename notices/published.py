"""What members have been told of an event."""

from typing import Any

from django.db.models import QuerySet

from adjustments.models import Event
from notices.models import Notice, Publication, Revision

Terms = dict[str, Any]


def publications_of(*events: Event) -> QuerySet[Publication]:
    """Oldest first, and without their snapshots until those are used."""
    notices = Notice.objects.filter(events__in=[event.pk for event in events if event.pk]).values("pk")
    return Publication.objects.filter(notice__in=notices).select_related("notice").defer("snapshot")


def terms_of(event: Event) -> Terms:
    """The fields of which members must be told again if they change. Each revision keeps them in its basis."""
    texts = ("terms", "share_class", "other_company", "fixing_source")
    times = ("ex_date", "meeting_date", "basket_date", "fixing_time")
    return {name: getattr(event, name) for name in texts} | {
        name: value.isoformat() if (value := getattr(event, name)) else None for name in times
    }


def terms_in(publication: Publication, event: Event) -> Terms:
    basis = Revision.objects.values_list("basis", flat=True).get(
        notice=publication.notice, number=publication.notice.version
    )
    return basis["events"][str(event.pk)]["announced"]


def announced_terms(event: Event) -> Terms | None:
    """As members were last told them; none if they have not been."""
    last = publications_of(event).last()
    return terms_in(last, event) if last else None


def is_as_announced(event: Event) -> bool:
    """Only what the announcement recorded is compared, so a later version can add to `terms_of`."""
    announced = announced_terms(event)
    return announced is not None and announced.items() <= terms_of(event).items()


def announcement_of(event: Event) -> Publication | None:
    """The notice that told members of an adjustment on the event's present ex-date, if that is still their news."""
    found = None
    for publication in publications_of(event).exclude(kind=Notice.Kind.NEW_ISINS).reverse():
        is_adjustment = publication.kind != Notice.Kind.NO_ADJUSTMENT
        if not is_adjustment or terms_in(publication, event)["ex_date"] != str(event.ex_date):
            break
        found = publication
    return found
