"""One file of trades for every share that needs the day's VWAP."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from rest_framework.test import APIClient

from adjustments.models import MarketValue
from tests import desk
from tests.files import ISIN, OTHER_ISIN, post_trade, post_trades

LATE = {"at": "16:29:00"}
TRADES = post_trades(
    post_trade(1, "90.00", 100),
    post_trade(2, "50.00", 7, isin=OTHER_ISIN, **LATE),
    post_trade(3, "110.00", 100, **LATE),
).encode()


@pytest.fixture
def events(manager, event):
    others = (desk.share(manager, "XYZ", isin=OTHER_ISIN), desk.share(manager, "QRS"))
    return [event, *(desk.event(manager, share) for share in others)]


def vwaps():
    return dict(MarketValue.objects.values_list("event__underlying__isin", "value"))


def test_the_page_offers_all_shares_and_names_the_one_that_gets_nothing(client, manager, events):
    client.force_login(manager)
    address = reverse("imports:new", query={"kind": "trades"})
    assert "All 3 shares that need a VWAP of 19 Mar 2026" in client.get(address).text
    page = client.post(
        address, {"figure": "all.2026-03-19", "files": [SimpleUploadedFile("a.csv", TRADES)]}, follow=True
    )
    preview = page.context["preview"]
    assert preview.warnings == [f"{events[2]} gets no VWAP from this file."]
    client.post(reverse("imports:confirm", args=[preview.record.pk]), {"digest": preview.digest})
    assert vwaps() == {ISIN: 100, OTHER_ISIN: 50}


def test_the_api_takes_a_day_alone(manager, feed, events):
    api = APIClient()
    api.force_authenticate(feed)
    body = {"kind": "trades", "day": "2026-03-19", "files": [SimpleUploadedFile("a.csv", TRADES)]}
    sent = api.post("/api/v1/desk/imports/", body).json()
    assert (sent["preview"]["trades"], sent["preview"]["counts"]["added"]) == (None, 2)
    api.force_authenticate(manager)
    api.post(sent["url"] + "confirm/", {"digest": sent["preview"]["digest"]}, format="json")
    assert vwaps() == {ISIN: 100, OTHER_ISIN: 50}
    assert [feed in event.contributors.all() for event in events] == [True, True, False]
