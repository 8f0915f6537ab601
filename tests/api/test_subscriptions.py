"""Subscriptions, feeds, webhooks and tokens."""

import json

import standardwebhooks

from members.services.webhook_transport import Outcome
from tests import desk

HOOK = {"name": "Back office", "url": "https://hooks.firm.example/exdate"}


def test_a_member_subscribes_changes_how_often_and_unsubscribes(api, member, manager):
    desk.share(manager), desk.share(manager, "DEF")
    caller = api(member)
    [share] = caller.values("subscriptions/underlyings/?ticker=DEF")
    made = caller.post("subscriptions/", 201, underlying=share)
    assert (made["topic"], made["frequency"]) == ("Def Industries AB", "at_once")
    caller.post("subscriptions/", 201, underlying=share, frequency="daily")
    assert caller.values("subscriptions/", "frequency") == ["daily"]
    caller.delete(f"subscriptions/{made['id']}/")
    assert caller.values("subscriptions/") == []


def test_a_feed_address_is_shown_once_and_works_until_it_is_revoked(api, member, client):
    made = api(member).post("feed-addresses/", 201, name="Outlook")
    assert [client.get(made[key]).status_code for key in ("atom_url", "calendar_url")] == [200, 200]
    assert "atom_url" not in api(member).get("feed-addresses/")["results"][0]
    api(member).delete(f"feed-addresses/{made['id']}/")
    assert client.get(made["atom_url"]).status_code == 404


def test_a_webhooks_message_is_signed_with_its_secret_and_leads_back_into_the_api(api, member, exchange, receiver):
    caller = api(member)
    made = caller.post("webhooks/", 201, **HOOK)
    assert "secret" not in caller.get(f"webhooks/{made['id']}/")
    exchange.announce(exchange.event())
    _, body, headers = receiver.call_args.args
    told = standardwebhooks.Webhook(made["secret"]).verify(body, headers)["data"]
    [listed] = caller.get(f"notices/?after={told['id'] - 1}")["results"]
    assert (told["number"], told["sha256"]) == (listed["number"], listed["sha256"])
    assert caller.send("get", told["pdf_url"]).status_code == 200


def test_a_failed_delivery_is_logged_and_can_be_resent(api, member, manager, exchange, receiver):
    caller = api(member)
    caller.post("webhooks/", 201, **HOOK)
    receiver.return_value = Outcome(status=503, trouble="It answered 503.", answer="Busy")
    exchange.announce(exchange.event())
    [id] = caller.values("webhook-deliveries/?notice=01/26&state=waiting")
    receiver.return_value = Outcome(status=204)
    caller.post(f"webhook-deliveries/{id}/resend/", 202)
    desk.work()
    delivery = caller.get(f"webhook-deliveries/{id}/")
    assert (delivery["state"], [each["status"] for each in delivery["attempts"]]) == ("delivered", [204, 503])
    assert json.loads(delivery["body"])["type"] == "notice.published"

    caller.send("get", "notices/2026-01.pdf")
    [firm] = api(manager).get("desk/deliveries/2026-01/")["firms"]
    assert (firm["is_reached"], firm["downloads"][0]["by"]["name"]) == (True, "Member")
    assert [each["host"] for each in firm["webhooks"]] == ["hooks.firm.example"]


def test_a_webhook_is_changed_paused_tested_and_removed_each_at_its_version(api, member, exchange, receiver):
    caller = api(member)
    made = caller.post("webhooks/", 201, **HOOK)
    address = f"webhooks/{made['id']}/"
    assert caller.patch(address, version=1, name="Clearing")["url"] == HOOK["url"]
    assert caller.post(f"{address}pause/", 409, version=1)["code"] == "stale"
    assert not caller.post(f"{address}pause/", version=2)["is_active"]
    assert caller.post(f"{address}test/", 409)["code"] == "conflict"
    exchange.announce(exchange.event())
    assert caller.post(f"{address}resume/", version=3)["is_active"]
    assert caller.post(f"{address}resend-missed/", 202) == {"count": 1}
    assert caller.post(f"{address}test/", 202)["notice"] is None
    assert caller.post(f"{address}rotate-secret/", version=4)["secret"] != made["secret"]
    caller.delete(f"{address}?version=4", 409)
    caller.delete(f"{address}?version=5")
    caller.get(address, 404)


def test_a_webhook_cannot_be_aimed_at_a_private_address(api, member, settings, receiver):
    settings.WEBHOOK_PRIVATE_NETWORKS = []
    assert api(member).post("webhooks/", 400, **HOOK)["errors"][0]["field"] == "url"
    assert not receiver.called


def test_a_token_works_until_it_is_revoked(api, member):
    made = api(member).post("tokens/", 201, name="Back office", days=30)
    assert made["expires_at"] == "2026-03-05T10:00:00+01:00"
    assert api(secret=made["secret"]).get("account/")["firm"]["name"] == "Member Firm A"
    assert made["secret"] not in str(api(member).get("tokens/"))
    api(member).delete(f"tokens/{made['id']}/")
    api(secret=made["secret"]).get("account/", 401)


def test_a_token_cannot_make_one_that_outlasts_it(api, member):
    short = api(member).post("tokens/", 201, name="Short", days=5)
    caller = api(secret=short["secret"])
    assert caller.post("tokens/", 400, name="Longer", days=6)["errors"][0]["field"] == "days"
    assert caller.post("tokens/", 201, name="As long as may be")["expires_at"] == short["expires_at"]


def test_a_feed_cannot_make_its_own_tokens(api, feed):
    assert "administrator" in api(feed).post("tokens/", 403, name="Another")["detail"]
