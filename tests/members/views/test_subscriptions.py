import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from common.refusal import NotAllowed
from members.services import delivery_report, subscriptions, webhooks
from tests.subscribers import member_of


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def test_a_member_subscribes_from_an_underlyings_link_changes_how_often_and_stops(exchange, reader, member):
    abc = exchange.share()
    assert f'value="{abc.pk}" selected' in reader.get(f"/subscriptions/?underlying={abc.pk}").text
    for frequency in ("at_once", "daily"):
        page = reader.post("/subscriptions/", {"underlying": abc.pk, "frequency": frequency}, follow=True)
    assert "You will get new notices on Abc Industries AB in the daily digest." in page.text

    subscription = subscriptions.subscriptions_of(member).get()
    assert signed_in(member_of("Firm B")).post(f"/subscriptions/{subscription.pk}/end/").status_code == 404
    assert "You get no e-mail yet" in reader.post(f"/subscriptions/{subscription.pk}/end/", follow=True).text


@pytest.mark.parametrize("underlying", ["", "0", "9" * 30, "ABC"])
def test_an_unknown_underlying_is_never_taken_to_mean_all(reader, member, underlying):
    page = reader.post("/subscriptions/", {"underlying": underlying, "frequency": "daily"})
    assert "Choose an underlying" in page.text
    assert not subscriptions.subscriptions_of(member).exists()


def test_the_desk_sees_who_was_told_who_downloaded_and_who_was_not_reached(exchange, member, manager, receiver):
    digest, hooked, downloader = member_of("Firm B"), member_of("Firm C"), member_of("Firm D")
    member_of("Firm E")
    subscriptions.subscribe(member)
    subscriptions.subscribe(digest, frequency="daily")
    webhooks.add(hooked, name="Back office", url=f"{receiver.url}?token=of-the-firm")
    notice = exchange.announce(exchange.event())
    for user in (downloader, manager):
        signed_in(user).get(notice.file_url("pdf"))
        signed_in(user).get(notice.file_url("json"))

    found = delivery_report.report_on(manager, notice)
    assert [(str(reach.firm), reach.standing[0]) for reach in found.firms] == [
        ("Firm B", "Waiting"),
        ("Firm E", "Not reached"),
        ("Firm C", "Reached"),
        ("Firm D", "Reached"),
        ("Member Firm A", "Reached"),
    ]
    assert delivery_report.totals_of([notice]) == [
        delivery_report.Totals([(1, "Delivered", "success"), (1, "Waiting", "info")], [(1, "Delivered", "success")], 1)
    ]
    page = signed_in(manager).get(f"/deliveries/{notice.slug}/").text
    for shown in ("3 of 5", member.email, downloader.email, "Back office", "hooks.firm.example"):
        assert shown in page
    assert "of-the-firm" not in page
    with pytest.raises(NotAllowed):
        delivery_report.report_on(member, notice)


def test_the_desks_list_is_searched_and_its_queries_do_not_grow(exchange, member, manager):
    client = signed_in(manager)

    def queries(path):
        client.get(path)
        with CaptureQueriesContext(connection) as captured:
            assert client.get(path).status_code == 200
        return len(captured)

    subscriptions.subscribe(member)
    exchange.announce(exchange.event())
    few = queries("/deliveries/"), queries("/deliveries/2026-01/")
    for name in "BCD":
        subscriptions.subscribe(member_of(f"Firm {name}"))
    exchange.announce(exchange.event(exchange.share("XYZ")))

    assert (queries("/deliveries/"), queries("/deliveries/2026-02/")) == few
    found = client.get("/deliveries/?q=xyz").text
    assert ("02/26" in found, "01/26" in found) == (True, False)
