"""The README's three steps, on what `make run` starts, at whatever time of day the test is run."""

import re

from playwright.sync_api import expect


def test_a_newcomer_takes_the_waiting_event_to_a_members_download(demo_site, open_page):
    password = re.search(r"demo-\w+", demo_site.output)[0]

    def signed_in(email):
        page = open_page(at=demo_site)
        page.goto("/")
        page.get_by_label("E-mail address").fill(email)
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Sign in").click()
        return page

    manager = signed_in("manager@exchange.example")
    manager.get_by_role("link", name="Enter the VWAP").click()
    manager.get_by_label("VWAP in SEK").fill("84.50")
    manager.get_by_role("button", name="Save the VWAP").click()
    standing = manager.locator("#standing")
    expect(standing).to_contain_text(re.compile("The final notice (is in review|needs a reason)"))
    if "needs a reason" in standing.inner_text():  # The market has opened on the ex-date.
        standing.get_by_role("link", name="Give a reason").click()
        manager.locator("#checks form").get_by_role("textbox").fill("It is a demonstration.")
        manager.locator("#checks form").get_by_role("button").click()
        expect(manager.locator("#checks")).to_contain_text("Each has its reason")

    approver = signed_in("approver@exchange.example")
    approver.get_by_role("listitem").filter(has_text="Sample Mining").get_by_role("link", name="Review").click()
    expect(approver.locator("#decision")).to_contain_text("0.9289941")  # (84.50 - 6.00) / 84.50
    approver.get_by_role("button", name="Approve and publish").click()
    approver.get_by_role("button", name="Yes, publish it").click()
    expect(approver.get_by_role("link", name="The members’ page")).to_be_visible()

    member = signed_in("member@firm-a.example")
    member.get_by_role("link", name=re.compile("^Adjustment in Sample Mining")).click()
    pdf = member.request.get(member.get_by_role("link", name="Download PDF").get_attribute("href"))
    assert pdf.body().startswith(b"%PDF")
