import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from adjustments.models import Import, SourceFile
from adjustments.services.imports import uploads
from tests import desk
from tests.files import post_trade, post_trades

FIRST, SECOND = post_trades(post_trade(1, "90.00", 100)), post_trades(post_trade(2, "110.00", 100, at="16:29:00"))


@pytest.fixture
def desk_client(client, manager, evening):
    client.force_login(manager)
    return client


def upload(client, event, *contents):
    files = [SimpleUploadedFile(f"minute-{number}.csv", text.encode()) for number, text in enumerate(contents)]
    address = reverse("imports:new", query={"kind": "trades", "event": event.pk})
    return client.post(address, {"figure": f"{event.pk}.vwap_cum", "files": files}, follow=True)


def test_several_files_are_previewed_and_confirming_returns_to_the_event(desk_client, event):
    page = upload(desk_client, event, FIRST, SECOND)
    for shown in ("100.00000000", "11:00:00 and 17:29:00", "<svg", "minute-1.csv"):
        assert shown in page.text
    address = reverse("imports:confirm", args=[Import.objects.get().pk])
    assert "Something has changed" in desk_client.post(address, follow=True).text
    response = desk_client.post(address, {"digest": page.context["preview"].digest})
    assert response.url == reverse("desk:event", args=[event.pk])
    assert event.market_values.get().files.count() == 2


def test_a_refused_file_says_why_and_its_text_stays_text(desk_client, event):
    page = upload(desk_client, event, "Price,Volume\n<script>1,1\n")
    assert "line 2, column &quot;Price&quot;: &quot;&lt;script&gt;1&quot; is not a number" in page.text
    assert "Confirm the import" not in page.text


def test_a_column_that_may_decide_which_rows_count_is_asked_about_by_itself_and_remembered(desk_client, event):
    content = "Px;Volume;Memo\n90;1;\n110;1;Cancelled\n"
    upload(desk_client, event, content)
    record = Import.objects.get()
    address = reverse("imports:answer", args=[record.pk])
    columns = {"version": 1, "column_0": "price", "column_1": "volume", "column_2": "ignore"}
    assert "so it may tell which rows count" in desk_client.post(address, columns, follow=True).text
    assert "Choose what “Memo” holds" in desk_client.post(address, columns | {"version": 2, "column_2": ""}).text
    page = desk_client.post(address, columns | {"version": 2}, follow=True)
    assert "Not read: Memo." in page.text
    desk_client.post(reverse("imports:confirm", args=[record.pk]), {"digest": page.context["preview"].digest})
    assert upload(desk_client, event, content + "100;1;\n").context["preview"].reading.trades.count == 3


def test_a_remembered_mapping_does_not_hide_a_column_that_nobody_was_asked_about(desk_client, event):
    upload(desk_client, event, "Px;Volume;Memo\n90;1;\n")
    record = Import.objects.get()
    columns = {"version": 1, "column_0": "price", "column_1": "volume", "column_2": "ignore"}
    page = desk_client.post(reverse("imports:answer", args=[record.pk]), columns, follow=True)
    desk_client.post(reverse("imports:confirm", args=[record.pk]), {"digest": page.context["preview"].digest})
    assert "which rows count" in upload(desk_client, event, "Px;Volume;Memo\n90;1;\n110;1;Cancelled\n").text


def test_columns_and_then_the_decimal_mark_are_asked_for_in_turn(desk_client, event):
    assert "Which column is which?" in upload(desk_client, event, "Px;Lots;N\0\n100,500;10;\0\n").text
    address = reverse("imports:answer", args=[Import.objects.get().pk])
    columns = {"version": 1, "column_0": "price", "column_1": "price", "column_2": "ignore"}
    assert "Only one column can be" in desk_client.post(address, columns).text
    assert "Which decimal mark" in desk_client.post(address, columns | {"column_1": "volume"}, follow=True).text
    assert "100.50000000" in desk_client.post(address, {"version": 2, "answer": "comma"}, follow=True).text


def test_the_progress_bar_has_the_page_load_again_when_the_worker_is_done(desk_client, event, monkeypatch):
    monkeypatch.setattr(uploads, "SMALL_BYTES", 0)
    assert "<progress" in upload(desk_client, event, FIRST).text
    address = reverse("imports:progress", args=[Import.objects.get().pk])
    assert "HX-Refresh" not in desk_client.get(address)
    desk.work()
    assert desk_client.get(address)["HX-Refresh"] == "true"


@pytest.mark.parametrize(
    ("kind", "said"),
    [
        ("trades", "VWAP before the ex-date, 19 Mar 2026"),
        ("rates", "No open event needs an exchange rate"),
        ("series", "go by each series"),
        ("isins", "No published adjustment has series"),
        ("underlyings", "Read the files"),
        ("prices", "Abc Industries AB"),
    ],
)
def test_each_kind_asks_what_it_needs_or_says_why_there_is_nothing_to_import(desk_client, event, kind, said):
    assert said in desk_client.get(reverse("imports:new"), {"kind": kind}).text
    assert "Choose at least one file" in desk_client.post(reverse("imports:new", query={"kind": "underlyings"})).text


@pytest.mark.parametrize("query", [{"kind": "x"}, {"event": "x"}, {"event": "9" * 30}, {"underlying": "999"}])
def test_an_address_that_names_nothing_is_not_found(desk_client, query):
    assert desk_client.get(reverse("imports:new"), query).status_code == 404


def test_staff_can_look_and_download_but_members_can_do_neither(desk_client, approver, member, event):
    upload(desk_client, event, FIRST)
    record, file = Import.objects.get(), SourceFile.objects.get()
    pages = [reverse("imports:list", query={"file": file.pk}), reverse("imports:detail", args=[record.pk])]
    download = reverse("imports:source_file", args=[file.pk])
    desk_client.force_login(approver)
    assert all("minute-0.csv" in desk_client.get(page).text for page in pages)
    response = desk_client.get(download)
    assert (response.content, response["Content-Disposition"]) == (
        FIRST.encode(),
        'attachment; filename="minute-0.csv"',
    )
    assert desk_client.post(reverse("imports:confirm", args=[record.pk])).status_code == 403
    desk_client.force_login(member)
    assert {desk_client.get(page).status_code for page in [*pages, download]} == {403}


def test_a_new_desk_is_offered_the_underlyings_first(desk_client):
    assert desk_client.get(reverse("imports:new")).context["kind"] == "underlyings"
