import csv
import io
import re
from html import unescape

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

ROWS = "Serie;Antal;Pris;Konto\nABC6X;3;100,10;=Växjö\nABC6L100;-2;;\nXYZ6L1;1;;\n"


@pytest.fixture
def url(exchange):
    return f"{reverse('positions:check')}?notice={exchange.adjust(exchange.event(), vwap_cum='100').slug}"


def carried(page):
    """The hidden fields, which a browser would send again."""
    return {name: unescape(value) for name, value in re.findall(r'hidden" name="(\w+)" value="([^"]*)"', page.text)}


def upload(text):
    return SimpleUploadedFile("positions.csv", text.encode())


def test_current_notices_are_offered_and_can_be_searched(exchange, reader):
    event = exchange.event()
    exchange.announce(event)
    exchange.adjust(event, vwap_cum="100")
    exchange.announce(exchange.event(exchange.share("XYZ")))

    def offered(**query):
        return [notice.number for notice in reader.get(reverse("positions:check"), query).context["notices"]]

    assert (offered(), offered(notice="abc"), offered(notice="2026-09")) == (["03/26", "02/26"], ["02/26"], [])
    assert "This notice has been superseded" in reader.get(reverse("positions:check"), {"notice": "1/26"}).text


def test_an_upload_is_checked_and_nothing_is_written(reader, url):
    reader.get(url)
    with CaptureQueriesContext(connection) as queries:
        page = reader.post(url, {"file": upload(ROWS)})
    assert [query["sql"] for query in queries if not query["sql"].startswith("SELECT")] == []
    assert "no-store" in page["Cache-Control"]
    assert all(text in page.text for text in ("95.10", "ABC6L95X", "2 of 3", "does not cover this series"))
    assert "Indicative" not in page.text


@pytest.mark.parametrize("given", ["file", "positions"])
def test_the_result_is_downloaded_without_giving_the_positions_again(reader, url, given):
    fields = carried(reader.post(url, {given: upload(ROWS) if given == "file" else ROWS}))
    text = reader.post(url, {**fields, "download": "csv"}).content.decode("utf-8-sig")
    forward, call, other = csv.DictReader(io.StringIO(text))
    assert (forward["account"], forward["new_price"], forward["rounding_difference"]) == ("'=Växjö", "95.10", "-73.50")
    assert (call["new_contracts"], call["indicative"], other["status"]) == ("-2", "no", "not_found")
    sheet = openpyxl.load_workbook(io.BytesIO(reader.post(url, {**fields, "download": "xlsx"}).content)).active
    assert (sheet["D2"].value, sheet["D2"].data_type) == ("=Växjö", "s")


def test_an_anticipated_result_is_marked_on_the_page_and_in_the_download(exchange, reader):
    url = f"{reverse('positions:check')}?notice={exchange.announce(exchange.event()).slug}"
    page = reader.post(url, {"file": upload(ROWS)})
    assert page.context["form"].errors == {
        "share_price": ["The notice has no result yet, so give a share price in SEK."]
    }
    fields = {**carried(page), "share_price": "50,00"}
    assert "<h2>Indicative</h2>" in reader.post(url, fields).text
    download = reader.post(url, {**fields, "download": "csv"})
    assert "positions-2026-01-indicative.csv" in download["Content-Disposition"]
    assert "01/26,published,yes," in download.text


def test_what_a_file_leaves_open_is_asked_and_the_answer_holds_for_that_file_only(reader, url):
    page = reader.post(url, {"file": upload("Thing;Lots of it;Price\nABC6X;3;1,234\n")})
    assert "One thing is unclear" in page.text
    page = reader.post(url, {**carried(page), "column_0": "name", "column_1": "contracts", "column_2": "price"})
    assert page.context["form"].question.option == "decimal_mark"
    page = reader.post(url, {**carried(page), "answer": "point"})
    assert "1172.30" in page.text
    assert ",1172.30," in reader.post(url, {**carried(page), "download": "csv"}).text
    other = reader.post(url, {**carried(page), "positions": "Series;Contracts;Price\nABC6X;3;5,678\n"})
    assert other.context["form"].question.option == "decimal_mark"


def test_bad_input_is_named_and_what_was_typed_is_kept(reader, url):
    page = reader.post(url, {"positions": "Series,Contracts\nABC6X,1.5\n"})
    assert "not a whole number of contracts" in page.text
    assert "ABC6X,1.5" in page.text
    assert "Upload a file, or paste" in reader.post(url, {"held_file": "ö", "held_answers": "["}).text
    assert "not both" in reader.post(url, {"positions": ROWS, "file": upload(ROWS)}).text
    assert "larger than 1 MB" in reader.post(url, {"file": upload("x" * 1_000_001)}).text


def test_the_page_names_each_holding_that_is_no_series_and_each_column_not_read(reader, url):
    funds = "".join(f"Räntefond {letter};1,5;x\n" for letter in "ABCDEFG")
    page = reader.post(url, {"positions": f"Namn;Antal;Land\nABC6L100;10;SE\n{funds}"})
    assert [holding.old_contracts for holding in page.context["outcome"].holdings] == [10]
    for shown in ("Räntefond A (line 3)", "Räntefond G (line 9)", "Columns not read: Land."):
        assert shown in page.text


def test_typed_rows_need_no_headings(reader, url):
    for typed in (
        "ABC6L100,10\nABC6X,-3,100.1",
        "abc6l100; 10\r\nABC6X;-3;100,10",
        "ABC6L100\t10\t\nABC6X\t-3\t100.10",
        "\nABC6L100 10\nABC6X  -3 100,10\n",
    ):
        page = reader.post(url, {"positions": typed})
        holdings = page.context["outcome"].holdings
        assert [f"{each.new_name} {each.new_contracts} {each.old_price}" for each in holdings] == [
            "ABC6L95X 10 100.00",
            "ABC6XX -3 100.10",
        ]
        assert carried(page)["positions"].startswith("Series")
    assert "line 3" in reader.post(url, {"positions": "ABC6L100,10\nABC6X,many"}).text
    assert "outcome" not in reader.post(url, {"positions": "ABC6X,3,100,10"}).context


def test_a_whole_book_is_shown_and_downloaded_and_nothing_is_written(reader, url):
    url = reverse("positions:book")
    reader.get(url)
    with CaptureQueriesContext(connection) as queries:
        page = reader.post(url, {"file": upload(ROWS), "day": "2026-03-20"})
    assert [query["sql"] for query in queries if not query["sql"].startswith("SELECT")] == []
    assert all(text in page.text for text in ("95.10", "ABC6L95X", "2 of 3", "Not identified (1)"))
    text = reader.post(url, {**carried(page), "download": "csv"}).content.decode("utf-8-sig")
    forward = next(csv.DictReader(io.StringIO(text)))
    assert [forward[key] for key in ("day", "account", "new_price", "moved_by")] == [
        "2026-03-20",
        "'=Växjö",
        "95.10",
        "01/26",
    ]
    workbook = openpyxl.load_workbook(io.BytesIO(reader.post(url, {**carried(page), "download": "xlsx"}).content))
    assert workbook["Notices"]["A2"].value == "01/26"
    assert "Enter a real date" in reader.post(url, {**carried(page), "day": "soon"}).text
    assert forward["contract_id"] in reader.get(reverse("archive:changes"), {"day": "2026-03-20"}).text
    assert "Enter a real date" in reader.get(reverse("archive:changes"), {"day": "soon"}, follow=True).text
