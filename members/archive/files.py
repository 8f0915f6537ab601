"""A notice's files as HTTP responses. These functions check no access: the page or API route that calls them does."""

from collections.abc import Callable
from typing import Any

from django.db import connection
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.cache import get_conditional_response

from members.archive import catalogue
from members.exports import facts, iso20022, series
from members.exports.tables import CSV_TYPE, XLSX_TYPE
from members.models import ArchivedNotice, Download, Format
from notices.models import Publication

# Part of each ETag but the PDF's. Raise it when the layout of a file changes.
LAYOUT = 1

# In plain SQL, since every member fetches the PDF at once and building this query would cost more than running it.
_PDF = """
    SELECT publication.id, file.sha256, file.content, EXISTS (
        SELECT 1 FROM members_download
        WHERE publication_id = publication.id AND user_id = %s AND format = 'pdf'
    )
    FROM notices_publication publication JOIN notices_publishedfile file ON file.publication_id = publication.id
    WHERE publication.year = %s AND publication.serial = %s
"""


def download(request: HttpRequest, slug: str, format: str) -> HttpResponse:
    """The file, or 304 to one who has it. `slug` must match `catalogue.SLUG`. Raises Http404."""
    if format == Format.PDF:
        return _pdf(request, slug)
    notice = catalogue.notices().filter(slug=slug).first()
    if notice is None:
        raise Http404(f"There is no notice {slug}.")
    if format not in notice.formats:
        raise Http404(f"{notice} lists no series.")
    name, content_type, build = _file(notice, format, request.GET.get("event", ""))
    response = _answer(request, f"{notice.sha256[:32]}-{LAYOUT}-{name}", content_type, build)
    response["Content-Disposition"] = f'attachment; filename="{name}"'
    _record(request, response, notice.publication_id, format)
    return response


def _pdf(request: HttpRequest, slug: str) -> HttpResponse:
    with connection.cursor() as cursor:
        cursor.execute(_PDF, [request.user.pk, *map(int, slug.split("-"))])
        found = cursor.fetchone()
    if found is None:
        raise Http404(f"There is no notice {slug}.")
    publication_id, sha256, content, is_recorded = found
    response = _answer(request, sha256, "application/pdf", lambda: content)
    response["Content-Disposition"] = f'inline; filename="notice-{slug}.pdf"'
    if not is_recorded:
        _record(request, response, publication_id, Format.PDF)
    return response


def _file(notice: ArchivedNotice, format: str, event: str) -> tuple[str, str, Callable[[], bytes]]:
    """Its name, its content type, and how to make it."""
    stem = f"notice-{notice.slug}"
    if format == Format.CSV:
        return f"{stem}.csv", CSV_TYPE, lambda: series.series_csv(notice.document)
    if format == Format.XLSX:
        return f"{stem}.xlsx", XLSX_TYPE, lambda: series.series_xlsx(notice, notice.document)
    if format == Format.JSON:
        return f"{stem}.json", "application/json", lambda: facts.notice_json(notice, notice.document)

    event_ids = {str(each.event_id): each.event_id for each in notice.events.all()}
    if event and event not in event_ids:
        raise Http404(f"{notice} is not about that event.")
    if len(event_ids) == 1:
        return f"{stem}.xml", "application/xml", lambda: _message(notice, *event_ids.values())
    if event:
        return f"{stem}-{event}.xml", "application/xml", lambda: _message(notice, event_ids[event])
    return f"{stem}.zip", "application/zip", lambda: iso20022.bundle(notice.document, notice.slug, _previous(notice))


def _message(notice: ArchivedNotice, event_id: int) -> bytes:
    document = notice.document
    subject = next(subject for subject in document.subjects if subject.event_id == event_id)
    return iso20022.message(document, subject, _previous(notice).get(event_id, ""))


def _previous(notice: ArchivedNotice) -> dict[int, str]:
    """By event, the number of the notice before this one. The PDF cites each of them."""
    event_ids = [event.event_id for event in notice.events.all()]
    earlier = Publication.objects.filter(notice__events__in=event_ids, pk__lt=notice.publication_id).order_by("pk")
    return dict(earlier.values_list("notice__events", "number"))


def _answer(request: HttpRequest, tag: str, content_type: str, build: Callable[[], Any]) -> HttpResponse:
    etag = f'"{tag}"'
    response = get_conditional_response(request, etag=etag) or HttpResponse(build(), content_type=content_type)
    response["ETag"] = etag
    # Asked for again each time, so that someone who has lost their access cannot open it from a shared cache.
    response["Cache-Control"] = "private, no-cache"
    return response


def _record(request: HttpRequest, response: HttpResponse, publication_id: int, format: str) -> None:
    if request.user.pk and request.method == "GET" and response.status_code == 200:
        first = Download(publication_id=publication_id, user_id=request.user.pk, format=format)
        Download.objects.bulk_create([first], ignore_conflicts=True)
