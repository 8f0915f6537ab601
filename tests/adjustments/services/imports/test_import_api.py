from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework.test import APIClient

from accounts.services.tokens import make_token
from adjustments.models import MarketValue
from adjustments.services.imports import uploads
from tests import desk
from tests.files import ISIN, OTHER_ISIN, post_trade, post_trades

TRADES = post_trades(post_trade(1, "90.00", 100), post_trade(2, "110.00", 100, at="16:29:00"))
VWAP = {"isin": ISIN, "day": "2026-03-19", "value": "100.00"}
DOLLAR_DIVIDEND = {"kind": "dividend", "extraordinary": "1", "currency": "USD"}


def client_of(user):
    client = APIClient()
    client.force_authenticate(user)
    return client


def post(user, route, **body):
    return client_of(user).post(f"/api/v1/{route}/", body, format="json")


def send(user, route, content, **fields):
    return client_of(user).post(
        f"/api/v1/{route}/", {"files": [SimpleUploadedFile("a.csv", content.encode())], **fields}
    )


def test_an_import_is_sent_answered_previewed_and_confirmed(manager, event):
    sent = send(manager, "desk/imports", "Px;Volume\n100,500;10\n", kind="trades", event=event.pk).json()
    assert (sent["state"], sent["question"]["option"], sent["preview"]) == ("question", "columns", None)
    route = f"desk/imports/{sent['id']}"
    answers = {"version": sent["version"], "columns": ["Px=price"], "decimal_mark": "comma"}
    preview = post(manager, f"{route}/answer", **answers).json()["preview"]
    assert (preview["trades"]["vwap"], preview["counts"]["added"]) == ("100.50000000", 1)
    assert post(manager, f"{route}/confirm", digest="0" * 64).json()["code"] == "stale"
    assert post(manager, f"{route}/confirm", digest=preview["digest"]).json()["state"] == "applied"
    assert event.market_values.get().value == Decimal("100.5")
    assert post(manager, f"{route}/discard").status_code == 409


def test_a_lists_preview_has_its_changes_and_the_rows_left_out(manager, share):
    preview = send(manager, "desk/imports", "Series,Size\nABC6L130,100\nXYZ6L1,100\n", kind="series").json()["preview"]
    assert preview["changes"] == [
        {"name": "ABC6L130", "action": "added", "before": None, "after": "Call at 130, size 100"}
    ]
    assert (preview["left_out"]["Another underlying"]["count"], preview["trades"]) == (1, None)


def test_a_feed_with_a_token_sets_a_waiting_event_going_and_posting_again_changes_nothing(administrator, feed, event):
    desk.work()
    _, token = make_token(administrator, name="Evening prices", owner=feed)
    client = APIClient(headers={"Authorization": f"Bearer {token}"})
    for _ in range(2):
        entered = client.post("/api/v1/feed/vwaps/", VWAP, format="json").json()["entered"]
        desk.work()
    assert entered == [
        {"event": event.pk, "kind": "vwap_cum", "day": "2026-03-19", "value": "100.00", "unused_value": None}
    ]
    assert [calculation.factor for calculation in event.calculations.all()] == [Decimal("0.95")]


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"day": "2026-03-18"}, "day", "They need that of 19 Mar 2026"),
        ({"isin": OTHER_ISIN}, "isin", "No underlying has"),
        ({"ticker": "XYZ"}, "isin", "and the ticker XYZ"),
        ({"currency": "EUR"}, "currency", "trades in SEK"),
        ({"value": "-1"}, "value", "above zero"),
        ({"value": 100.0}, "value", "in a string"),
    ],
)
def test_a_vwap_for_another_day_share_or_currency_is_refused(feed, event, change, field, cause):
    [fault] = post(feed, "feed/vwaps", **VWAP | change).json()["errors"]
    assert fault["field"] == field
    assert cause in fault["detail"]
    assert not MarketValue.objects.exists()


def test_an_isin_listed_on_two_markets_needs_the_market(manager, feed, event):
    desk.share(manager, "ABCH", isin=ISIN, market="XHEL", currency="EUR")
    assert "Say which market" in post(feed, "feed/vwaps", **VWAP).json()["detail"]
    assert post(feed, "feed/vwaps", **VWAP, market="XSTO").status_code == 200


def test_a_rate_goes_only_to_events_in_that_currency(manager, feed, share, event):
    foreign = desk.event(manager, share, DOLLAR_DIVIDEND, fixing_source="WM Company")
    rate = {"ticker": "abc", "day": "2026-03-19", "value": "9.5"}
    assert "need the rate of USD, not of EUR" in post(feed, "feed/rates", **rate, currency="EUR").json()["detail"]
    assert [each["event"] for each in post(feed, "feed/rates", **rate, currency="USD").json()["entered"]] == [
        foreign.pk
    ]


def test_a_feeds_small_file_is_applied_or_refused_at_once(feed, event):
    fields = {"kind": "trades", "ticker": "ABC", "day": "2026-03-19"}
    assert "from 2026-03-18" in send(feed, "feed/files", TRADES.replace("03-19", "03-18"), **fields).json()["detail"]
    assert send(feed, "feed/files", "Pris;Antal\n1,234;1\n", **fields).json()["errors"][0]["field"] == "decimal_mark"
    assert send(feed, "feed/files", TRADES, **fields).json()["state"] == "applied"
    assert event.market_values.get().value == 100


def test_a_feeds_large_file_is_accepted_and_its_address_tells_how_it_went(feed, event, monkeypatch):
    monkeypatch.setattr(uploads, "SMALL_BYTES", 0)
    response = send(feed, "feed/files", TRADES, kind="trades", isin=ISIN, day="2026-03-19")
    assert response.status_code == 202
    desk.work()
    assert client_of(feed).get(response.json()["url"]).json()["state"] == "applied"


def test_a_feed_sees_only_its_own_imports_and_others_may_not_post(manager, feed, approver, member, event):
    url = send(manager, "desk/imports", TRADES, kind="trades", event=event.pk).json()["url"]
    assert [client_of(user).get(url).status_code for user in (approver, feed, member)] == [200, 404, 403]
    assert client_of(feed).get("/api/v1/desk/imports/").json()["results"] == []
    assert len(client_of(approver).get("/api/v1/desk/imports/", {"state": "ready"}).json()["results"]) == 1
    assert [post(user, "feed/vwaps", **VWAP).status_code for user in (approver, member, None)] == [403, 403, 401]
