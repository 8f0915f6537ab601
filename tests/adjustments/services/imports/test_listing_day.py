"""A series file imported on the ex-date's morning, before the adjustment is approved."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from rest_framework.test import APIClient

from adjustments.models import Series
from adjustments.services.imports import uploads
from adjustments.services.imports.preview import preview_of
from tests import desk

UNDATED = b"Series,Size,Expiry\nABC6L100,100,2026-12-18\nABC6L80,100,2026-12-18\n"
# At 100, the dividend of 5 gives the factor 0.95.
ONLY_THE_OLD_ADJUSTED = {"ABC6L95X", "ABC6X114X", "ABC6L80"}


@pytest.fixture
def morning(manager, approver, event):
    desk.enter(manager, event)
    desk.work()
    with desk.at("2026-03-20 08:00"):
        yield


@pytest.fixture
def published(manager, approver, event):
    def names():
        desk.adjust(manager, approver, event, vwap=None)
        return set(Series.objects.newest().values_list("name", flat=True))

    return names


def start(user, content):
    return uploads.start_import(user, "series", [("list.csv", content)])


@pytest.mark.parametrize("heading", ["listed_on", "First trading day", "Noteringsdag", "Listauspäivä"])
def test_a_series_that_the_file_dates_from_the_ex_date_is_not_adjusted(manager, morning, published, heading):
    rows = "ABC6L80,100,2026-12-18,2026-03-20\nABC6L60,100,2026-12-18,2026-03-19\n"
    record = start(manager, f"Series,Size,Expiry,{heading}\n{rows}".encode())
    assert preview_of(record).plan.suggested_listed_on is None
    uploads.confirm(manager, record, digest=preview_of(record).digest)
    assert published() == ONLY_THE_OLD_ADJUSTED | {"ABC6L57X"}


def test_the_page_warns_and_sets_the_day(client, manager, morning, published):
    client.force_login(manager)
    record = start(manager, UNDATED)
    page = client.get(reverse("imports:detail", args=[record.pk]))
    assert "No listing day is given for ABC6L80." in page.text
    assert 'value="2026-03-20"' in page.text
    address = reverse("imports:listing_day", args=[record.pk])
    assert "Enter a real date" in client.post(address, {"version": 1, "listed_on": "soon"}).text
    page = client.post(address, {"version": 1, "listed_on": "2026-03-20"}, follow=True)
    assert "No listing day" not in page.text
    client.post(reverse("imports:confirm", args=[record.pk]), {"digest": page.context["preview"].digest})
    assert published() == ONLY_THE_OLD_ADJUSTED


def test_the_api_warns_and_sets_the_day(manager, morning, published):
    api = APIClient()
    api.force_authenticate(manager)
    sent = api.post("/api/v1/desk/imports/", {"kind": "series", "files": [SimpleUploadedFile("a.csv", UNDATED)]}).json()
    assert sent["preview"]["suggested_listed_on"] == "2026-03-20"
    assert "No listing day" in sent["preview"]["warnings"][-1]
    answer = {"version": 1, "listed_on": "2026-03-20"}
    preview = api.post(sent["url"] + "answer/", answer, format="json").json()["preview"]
    assert preview["suggested_listed_on"] is None
    api.post(sent["url"] + "confirm/", {"digest": preview["digest"]}, format="json")
    assert published() == ONLY_THE_OLD_ADJUSTED


def test_nothing_is_asked_before_the_ex_date(manager, event):
    assert preview_of(start(manager, UNDATED)).warnings == []


def test_nothing_is_asked_once_the_event_is_published(manager, morning, published):
    published()
    assert preview_of(start(manager, b"Series,Size,Expiry\nABC6L80,100,2026-12-18\n")).warnings == []


def test_a_later_file_can_date_a_series_and_one_without_the_column_keeps_the_day(manager, share):
    record = start(manager, b"Series,Size,Listed\nABC6L100,100,2026-03-02\n")
    uploads.confirm(manager, record, digest=preview_of(record).digest)
    assert Series.objects.get(name="ABC6L100").listed_on == date(2026, 3, 2)
    assert not preview_of(start(manager, b"Series,Size\nABC6L100,100\n")).plan.changes_anything
