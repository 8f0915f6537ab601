import hashlib
from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from members.forms import archive
from members.models import Download
from members.services.archive import calendar, catalogue
from members.views import notices as views
from tests import desk
from tests.exchange import ANNOUNCED, EX_EVENING

SPIN_OFF = {"kind": "spin_off", "new": "1", "held": "10", "ticker": "NEW"}


def test_every_page_says_what_to_expect_while_nothing_is_published(reader):
    for name in ("archive:list", "archive:underlyings", "archive:calendar", "positions:check"):
        assert 'class="empty"' in reader.get(reverse(name)).text


def test_a_number_leads_to_its_notice_however_it_is_written(exchange, reader):
    notice = exchange.announce(exchange.event())
    for number in ("01/26", "1/26", " 1 / 2026 ", "2026-01"):
        assert reader.get(reverse("archive:number"), {"number": number}).url == notice.get_absolute_url()
    assert reader.get(reverse("archive:number"), {"number": "1/1926"}).url == "/notices/?q=1%2F1926"


def test_the_series_table_is_paged_and_can_be_searched(exchange, reader, monkeypatch):
    monkeypatch.setattr(views, "SERIES_PER_PAGE", 2)
    url = exchange.adjust(exchange.event(), vwap_cum="100").get_absolute_url()

    def names(**query):
        return [row.old_name for row in reader.get(url, query).context["page"]]

    assert sorted(names() + names(page=2)) == ["ABC6L100", "ABC6X", "ABC6X120"]
    assert names(series="abc6x114x") == ["ABC6X120"]
    assert "No series here matches" in reader.get(url, {"series": "XYZ"}).text


def test_each_file_has_an_etag_and_the_pdf_has_its_published_hash(exchange, reader):
    notice = exchange.adjust(exchange.event(), vwap_cum="100")
    responses = {format: reader.get(notice.file_url(format)) for format in notice.formats}
    assert hashlib.sha256(responses["pdf"].content).hexdigest() == notice.sha256
    assert notice.sha256 in reader.get(notice.get_absolute_url()).text
    assert len({response["ETag"] for response in responses.values()}) == 5
    for format, response in responses.items():
        again = reader.get(notice.file_url(format), headers={"If-None-Match": response["ETag"]})
        assert (again.status_code, again.content, again["ETag"]) == (304, b"", response["ETag"])
        assert reader.get(notice.file_url(format)).content == response.content


def test_a_notice_without_series_has_no_series_files(exchange, reader):
    notice = exchange.announce(exchange.event())
    assert notice.formats == ["pdf", "json", "iso20022"]
    assert reader.get(reverse("archive:csv", args=[notice.slug])).status_code == 404


def test_a_persons_first_download_of_each_file_is_recorded(exchange, reader, member, settings):
    notice = exchange.announce(exchange.event())
    reader.head(notice.file_url("iso20022"))
    for format in ("pdf", "json", "pdf", "json"):
        reader.get(notice.file_url(format))
    reader.logout()
    settings.PUBLIC_NOTICES = True
    assert reader.get(notice.file_url("pdf")).status_code == 200
    assert list(Download.objects.values_list("publication", "user", "format")) == [
        (notice.publication_id, member.pk, "pdf"),
        (notice.publication_id, member.pk, "json"),
    ]


def test_a_pdf_is_told_to_be_current_superseded_or_not_published(exchange, reader, monkeypatch):
    def verdict(content):
        return reader.post(reverse("archive:verify"), {"pdf": SimpleUploadedFile("notice.pdf", content)}).text

    event = exchange.event()
    notice = exchange.announce(event)
    pdf = reader.get(notice.file_url("pdf")).content
    assert "genuine and current" in verdict(pdf)
    assert "has not published this file" in verdict(pdf + b" ")
    assert "genuine and current" in reader.post(reverse("archive:verify"), {"sha256": notice.sha256.upper()}).text

    final = exchange.adjust(event, vwap_cum="100")
    assert "genuine and current" not in verdict(pdf)
    assert f"notice {final.number}: {final.title}" in verdict(pdf)

    assert "Choose a PDF" in reader.post(reverse("archive:verify")).text
    assert "64 characters" in reader.post(reverse("archive:verify"), {"sha256": "abc"}).text
    monkeypatch.setattr(archive, "LARGEST_PDF_MB", 0)
    assert "is larger than" in verdict(pdf)


def test_an_underlyings_page_has_each_event_once_with_its_notices(exchange, reader):
    share = exchange.share()
    dividend = exchange.event(share)
    exchange.announce(dividend)
    exchange.announce(exchange.event(share, {"kind": "split", "before": "1", "after": "2"}, ex_date=date(2026, 5, 4)))
    exchange.adjust(dividend, vwap_cum="100")
    rows = reader.get(reverse("archive:underlying", args=[share.pk])).context["rows"]
    assert [(event.name, event.standing[0], event.factor, [each.number for each in told]) for event, told in rows] == [
        ("split", "Anticipated", "", ["02/26"]),
        ("extraordinary dividend", "Adjusted", "0.9500000", ["01/26", "03/26"]),
    ]
    with desk.at(EX_EVENING.replace("20 ", "23 ")):
        assert "4 May 2026" in reader.get(reverse("archive:underlyings"), {"q": "industr abc"}).text
    assert "No underlying matches" in reader.get(reverse("archive:underlyings"), {"q": "xyz"}).text


def test_the_calendar_follows_the_latest_notice_on_each_event(exchange, reader):
    def dates(first=date(2026, 3, 1), **options):
        return [(each.what, each.start.day, each.end and each.end.day) for each in calendar.key_dates(first, **options)]

    event = exchange.event(terms=SPIN_OFF, other_company="New AB", ex_date=None)
    exchange.announce(event)
    assert (dates(), [each.event_id for each in calendar.undated()]) == ([], [event.pk])

    exchange.update(event, ex_date=date(2026, 3, 20))
    assert dates() == [("Ex-date", 20, 20), ("Possible suspension", 20, None)]

    exchange.update(event, terms={**SPIN_OFF, "listed": True}, basket_date=date(2026, 3, 24))
    assert dates() == [("Ex-date", 20, 20), ("Suspension", 20, 24)]
    assert dates(date(2026, 3, 24)) == [("Suspension", 20, 24)]
    assert dates(date(2026, 3, 25)) == dates(underlyings=[]) == dates(last=date(2026, 3, 19)) == []
    with desk.at(ANNOUNCED):
        entries = reader.get(reverse("archive:calendar"), {"month": "2026-03"}).context["entries"]
    assert [entry.day.day for entry in entries if "suspension" in entry.text] == [20, 23, 24]

    exchange.withdraw(event)
    assert dates() == []
    assert dates(withdrawn=True)[0] == ("Ex-date", 20, 20)
    assert catalogue.latest_events().get().is_withdrawn


def test_the_list_gives_no_factor_that_has_been_corrected(exchange, reader):
    event = exchange.event()
    exchange.adjust(event, vwap_cum="125")
    exchange.correct(event, vwap_cum="100")
    page = reader.get(reverse("archive:list")).text
    assert ("0.9500000" in page, "0.9600000" in page) == (True, False)
