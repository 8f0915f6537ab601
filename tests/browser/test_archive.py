"""A member finds a notice, checks positions and a PDF, and follows a series."""

import csv
from datetime import date, time

import pytest
from playwright.sync_api import expect

from common import clock
from tests.exchange import Exchange, an_isin, quick_pdfs


@pytest.fixture
def new_isin(site, manager, approver):
    """Publishes 01/26 to 03/26 on Åbergs' dividend, and 04/26, which anticipates another."""
    # The server's clock stays before all of it, so its workers leave the story to this process.
    site.set_clock(clock.at(date(2026, 2, 2), time(9)))
    exchange, isin = Exchange(manager, approver), an_isin()
    with quick_pdfs():
        event = exchange.event(exchange.share("ABC", company="Åbergs Industri AB"))
        exchange.announce(event)
        exchange.adjust(event, vwap_cum="100")
        exchange.give_isins(event, {"ABC6L95X": isin})
        exchange.announce(exchange.event(exchange.share("XYZ"), ex_date=date(2026, 2, 20)))
    return isin


def test_a_member_goes_from_a_search_to_their_positions(new_isin, open_page, member, assert_accessible, tmp_path):
    page = open_page(member)
    page.goto("/notices/")
    page.get_by_label("Search", exact=False).first.fill("abergs anticipated")
    page.get_by_role("button", name="Search").click()
    assert_accessible(page)
    page.get_by_role("link", name="Anticipated adjustment in Åbergs").click()
    expect(page.get_by_role("heading", name="This notice has been superseded")).to_be_visible()
    assert_accessible(page)
    pdf = page.request.get(page.get_by_role("link", name="PDF", exact=True).get_attribute("href")).body()

    page.get_by_role("link", name="Go to notice 02/26").click()
    expect(page.get_by_role("cell", name="ABC6L95X")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("link", name="Check my positions").click()
    positions = tmp_path / "positions.csv"
    positions.write_text("Series,Contracts,Trade price\nABC6L100,10,\nABC6X,3,100.10\nXYZ6L100,1,\n")
    page.get_by_label("Upload a file").set_input_files(positions)
    page.get_by_role("button", name="Check positions").click()
    expect(page.get_by_role("row").filter(has_text="ABC6L95X")).to_contain_text(new_isin)
    expect(page.get_by_role("row").filter(has_text="ABC6XX")).to_contain_text("95.10")
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    lines = csv.DictReader(download.value.path().read_text().splitlines())
    assert [line["new_price"] for line in lines] == ["95.00", "95.10", ""]

    page.get_by_role("link", name="Check a PDF").click()
    page.get_by_label("The PDF").set_input_files({"name": "notice.pdf", "mimeType": "application/pdf", "buffer": pdf})
    page.get_by_role("button", name="Check").click()
    expect(page.get_by_role("heading", name="The file is genuine")).to_be_visible()
    expect(page.get_by_role("heading", name="This notice has been superseded")).to_be_visible()
    assert_accessible(page)


def test_every_page_fits_a_phone(new_isin, open_page, member, assert_accessible):
    page = open_page(member, phone=True)

    def check(text):
        expect(page.get_by_role("main")).to_contain_text(text)
        assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"], page.url
        assert_accessible(page)

    for address, text in {
        "/notices/?market=XSTO": "04/26",
        "/notices/2026-02/": "ABC6X114X",
        "/notices/series/?q=ABC6L100": new_isin,
        "/notices/calendar/": "XYZ: extraordinary dividend",
        "/positions/": "indicative figures",
        "/notices/underlyings/": "Åbergs",
    }.items():
        page.goto(address)
        check(text)
    page.get_by_role("link", name="Åbergs Industri AB").click()
    check("0.9500000")

    page.goto("/positions/?notice=04/26")
    page.get_by_label("Or paste rows").fill("Series\tContracts\nXYZ6L100\t-4")
    page.get_by_role("button", name="Check positions").click()
    check("give a share price in SEK")
    page.get_by_label("Share price").fill("50,00")
    page.get_by_role("button", name="Check positions").click()
    check("XYZ6L90X")
    expect(page.get_by_role("heading", name="Indicative")).to_be_visible()
