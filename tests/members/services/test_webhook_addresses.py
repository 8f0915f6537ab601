"""Names are looked up in a fake resolver, which also stops any connection but to the test's own receiver."""

from ipaddress import ip_address, ip_network

import pytest

from common.refusal import Refusal
from members.models import Webhook
from members.services import webhook_addresses, webhook_transport, webhooks
from tests import desk
from tests.receivers import HOST

PUBLIC = "93.184.215.14"  # Only ever judged, never connected to.
NOT_PUBLIC = """
    0.0.0.0 10.0.0.1 100.64.0.1 127.0.0.1 127.9.9.9 169.254.0.1 172.16.0.1 172.31.255.255 192.0.0.100 192.0.2.1
    192.88.99.1 192.168.0.1 198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 ::7f00:1 ::ffff:127.0.0.1
    ::ffff:10.0.0.1 64:ff9b::a00:1 64:ff9b:1::1 2001::1 2001:db8::1 2002:a00:1:: fc00::1 fe80::1 fec0::1 ff0e::1
""".split()  # noqa: SIM905


@pytest.mark.parametrize("address", NOT_PUBLIC)
def test_an_address_outside_the_public_internet_is_known_as_such(address):
    assert not webhook_addresses.is_public(ip_address(address))


@pytest.mark.parametrize("address", [PUBLIC, f"::ffff:{PUBLIC}", f"64:ff9b::{PUBLIC}", "172.32.0.1", "2a00::1"])
def test_a_public_address_is_known_as_such(address):
    assert webhook_addresses.is_public(ip_address(address))


@pytest.mark.parametrize("found", [["127.0.0.1"], [PUBLIC, "127.0.0.1"], ["::1", PUBLIC]])
def test_a_name_is_refused_if_any_of_its_addresses_is_private(member, resolver, found):
    resolver.names[HOST] = found
    with pytest.raises(Refusal, match="not on the public internet") as refused:
        webhooks.add(member, name="Back office", url=f"https://{HOST}/")
    assert "127.0.0.1" not in refused.value.message
    assert not Webhook.objects.exists()


@pytest.mark.parametrize(("typed", "host"), [("127.0.0.1",) * 2, ("0x7f.1",) * 2, ("[::1]", "::1")])
def test_a_number_is_judged_by_what_the_resolver_makes_of_it(resolver, typed, host):
    resolver.names[host] = ["127.0.0.1"]
    with pytest.raises(Refusal, match="not on the public internet"):
        webhook_addresses.check(f"https://{typed}/")


@pytest.mark.parametrize(
    ("url", "reason"),
    [
        (f"http://{HOST}/", "must begin with https"),
        (f"https://user:password@{HOST}/", "Leave the user name"),
        ("https://unknown.example/", "could not be found"),
        (f"https://{HOST}/{'a' * 1000}", "can have 1000 characters"),
        (f"https://{HOST}/{'å' * 400}", "can have 1000 characters"),
        *(
            (url, "Enter a whole address")
            for url in ("", HOST, f"ftp://{HOST}/", "https://", f"https://{HOST}:0/", f"https://{HOST}:70000/")
        ),
        *((f"https://{host}/", "Enter a whole address") for host in ("a b", "a\0b", "a..b", "[::1", "\ud800")),
    ],
)
def test_a_bad_address_is_refused_with_its_reason(resolver, url, reason):
    resolver.names[HOST] = [PUBLIC]
    with pytest.raises(Refusal, match=reason):
        webhook_addresses.check(url)


def test_an_address_is_kept_in_a_form_that_cannot_break_a_request(resolver):
    resolver.names["xn--bcker-gra.example"] = [PUBLIC]
    target = webhook_addresses.check(" HTTPS://Bäcker.example/a b\r\nX: å#part ")
    assert target.url == "https://xn--bcker-gra.example/a%20b%0D%0AX:%20%C3%A5"


def test_the_operator_opens_only_the_networks_named(resolver, settings):
    settings.WEBHOOK_PRIVATE_NETWORKS = [ip_network("127.0.0.0/30")]
    resolver.names |= {"inside.example": ["127.0.0.3"], "beside.example": ["127.0.0.4"]}
    assert webhook_addresses.check("http://inside.example/").addresses == ["127.0.0.3"]
    with pytest.raises(Refusal, match="not on the public internet"):
        webhook_addresses.check("https://beside.example/")


def test_a_name_that_turns_private_after_it_was_saved_is_not_called(member, resolver, receiver, settings):
    settings.WEBHOOK_PRIVATE_NETWORKS = []
    resolver.names[HOST] = [PUBLIC]
    webhook, _ = webhooks.add(member, name="Back office", url=receiver.url.replace("http:", "https:"))
    resolver.names[HOST] = ["127.0.0.1"]

    webhooks.send_test(member, webhook)
    desk.work()

    assert "not on the public internet" in webhook.deliveries.get().trouble
    with pytest.raises(Refusal, match="not on the public internet"):
        webhooks.change(member, webhook, version=1, name="Back office", url=f"{webhook.url}/other")


def test_a_send_looks_the_name_up_once_and_connects_to_that_address(resolver, receiver):
    assert webhook_transport.post(f"{receiver.url}?a=1", b"{}", {}).status == 204
    (request,) = receiver.received
    assert resolver.asked == [HOST]
    assert (request.path, request.headers["Host"]) == ("/exdate?a=1", f"{HOST}:{receiver.server_port}")
