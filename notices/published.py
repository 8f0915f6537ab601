"""What members have been told of an event."""

from typing import Any

from adjustments.models import Event
from common.memo import memoize
from notices.document import Subject
from notices.models import Notice, Publication, Revision

Terms = dict[str, Any]


def publications_of(*events: Event) -> list[Publication]:
    """Oldest first, and without their snapshots until those are used."""
    ids = tuple(event.pk for event in events if event.pk)
    found = Publication.objects.filter(notice__in=Notice.objects.filter(events__in=ids))
    found = found.select_related("notice__revision").defer("snapshot", "notice__revision__snapshot")
    return memoize(("publications", ids), lambda: list(found), Publication)


def last_publication(event: Event) -> Publication | None:
    return next(reversed(publications_of(event)), None)


def terms_of(event: Event) -> Terms:
    """The fields of which members must be told again if they change. Each revision keeps them in its basis."""
    texts = ("terms", "share_class", "other_company", "fixing_source")
    times = ("ex_date", "meeting_date", "basket_date", "fixing_time")
    return {name: getattr(event, name) for name in texts} | {
        name: value.isoformat() if (value := getattr(event, name)) else None for name in times
    }


def terms_in(said: Publication | Revision, event: Event) -> Terms:
    revision = said if isinstance(said, Revision) else said.notice.current
    return revision.basis["events"][str(event.pk)]["announced"]


def subject_in(said: Publication | Revision, event: Event) -> Subject:
    return next(each for each in said.document.subjects if each.event_id == event.pk)


def announced_terms(event: Event) -> Terms | None:
    """As members were last told them; none if they have not been."""
    last = last_publication(event)
    return terms_in(last, event) if last else None


def is_as_announced(event: Event) -> bool:
    """Only what the announcement recorded is compared, so a later version can add to `terms_of`."""
    announced = announced_terms(event)
    return announced is not None and announced.items() <= terms_of(event).items()


def announcement_of(event: Event) -> Publication | None:
    """The notice that told members of an adjustment on the event's present ex-date, if that is still their news."""
    found = None
    for publication in reversed(publications_of(event)):
        if publication.kind == Notice.Kind.NEW_ISINS:
            continue
        is_adjustment = publication.kind != Notice.Kind.NO_ADJUSTMENT
        if not is_adjustment or terms_in(publication, event)["ex_date"] != str(event.ex_date):
            break
        found = publication
    return found
