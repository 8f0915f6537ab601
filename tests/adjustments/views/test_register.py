from datetime import date
from decimal import Decimal

from django.urls import reverse
from django.utils.html import strip_tags

from adjustments.models import Calculation, Series, Underlying
from adjustments.services import market_data, overrides, series
from notices.services import event_actions as verbs
from tests import desk


def words(client, name, *args, **query):
    return " ".join(strip_tags(client.get(reverse(f"register:{name}", args=args), query).text).split())


def found(client, **query):
    return [row.name for row in client.get(reverse("register:series"), query).context["page"]]


def test_the_register_is_shown_as_it_stood_on_any_day(client, adjusted):
    assert found(client) == ["ABC6L100", "ABC6X120"]
    assert found(client, day="2026-03-20") == ["ABC6L95X", "ABC6X114X"]


def test_a_series_is_found_by_an_old_name_or_isin(client, manager, approver):
    share = desk.share(manager, names=["ABC6X120"])
    series.add_series(
        manager, share, [series.Listing(name="ABC6L100", contract_size=Decimal(100), isin="SE0000108656")]
    )
    desk.adjust(manager, approver, desk.event(manager, share))
    for text in ("abc6l100", "se0000108656"):
        assert "ABC6L95X Found as ABC6L100" in words(client, "series", q=text, day="2026-03-20")
        assert found(client, q=text, day="2026-03-20") == ["ABC6L95X"]
    assert found(client, q="ABC6L95X") == ["ABC6L100"]
    assert found(client, q="%") == []


def test_an_expired_series_is_left_out_until_it_is_searched_for(client, manager):
    listing = series.Listing(name="ABC6A100", contract_size=Decimal(100), expiry=date(2026, 1, 16))
    series.add_series(manager, desk.share(manager, names=[]), [listing])
    assert found(client) == []
    assert "ABC6A100 Expired" in words(client, "series", q="ABC")


def test_prices_are_sorted_as_figures_and_paged(client, manager):
    desk.share(manager, names=[f"ABC6L{strike}" for strike in (*range(60, 110), "9.50", 1000)])
    assert found(client)[:2] == ["ABC6L9.50", "ABC6L60"]
    assert found(client, page=2, order="price") == ["ABC6L109", "ABC6L1000"]


def test_a_day_that_is_no_date_is_named(client, manager):
    desk.share(manager)
    assert "As it stood on: Enter a real date" in words(client, "series", day="2026-02-30")


def test_a_lineage_tells_of_the_wrong_figures_their_correction_and_the_withdrawal(client, manager, approver, adjusted):
    wrong = adjusted.calculation_id
    with desk.at("2026-03-23 08:00"):
        verbs.start_correction(manager, adjusted, version=adjusted.version, reason="The VWAP was wrong.")
        desk.adjust(manager, approver, adjusted, vwap="50")
    with desk.at("2026-03-24 08:00"):
        withdrawal = verbs.withdraw_event(manager, adjusted, version=adjusted.version, reason="It was never paid.")
        desk.publish(manager, approver, withdrawal)
        story = words(client, "lineage", Series.objects.get(name="ABC6L95X").pk)
    assert "ABC6L95X Reversed Adjusted by notice 01/26, from ABC6L100" in story
    assert "From 20 Mar 2026 to 22 Mar 2026" in story
    assert "ABC6L90X Reversed Corrected by notice 02/26, from ABC6L100" in story
    assert "ABC6L100 In the register today Restored by notice 03/26" in story
    assert "reversed by notice 02/26. Do not use these figures" in words(client, "calculation", wrong)


def test_the_working_shows_the_numbers_each_rounding_and_what_rounding_moved(client, manager, feed):
    share = desk.share(manager, "PAR", names=["PAR6L1"])
    event = desk.event(manager, share, {"kind": "rights_issue", "new": "12", "held": "2", "issue_price": "0.10"})
    file = market_data.keep_file(feed, "trades.csv", b"price,volume")
    desk.enter(feed, event, value="0.204700134", files=[file])
    desk.work()
    page = words(client, "calculation", Calculation.objects.get().pk)
    assert "The working Current" in page
    assert "0.204700134, rounded half up to 8 decimals 0.20470013" in page
    assert "0.10 / 0.20470013" in page
    assert "Rounded half up to 7 decimals 0.5615881" in page
    assert "Entered by Feed, 19 Mar 2026, 19:30 trades.csv" in page
    # 0.56 x 178 = 99.68, where the contract was worth 1 x 100.
    assert "PAR6L1 PAR6L0.56X 1.00 0.560.5615881 100 178178.06" in page
    assert "-0.32-0.320 %" in page


def test_a_void_calculation_says_so_even_when_its_series_has_been_removed(client, manager):
    desk.enter(manager, desk.event(manager, desk.share(manager)))
    desk.work()
    series.remove_series(manager, Series.objects.get(name="ABC6L100"), version=1)
    desk.work()
    page = words(client, "calculation", Calculation.objects.earliest("pk").pk)
    assert "The working Void" in page
    assert "See the newest calculation" in page
    assert "ABC6L100 ABC6L95X" in page


def test_a_basket_shows_its_components_its_suspension_and_our_default(client, manager, approver):
    terms = {"kind": "spin_off", "new": "1", "held": "10", "ticker": "NEW", "listed": True}
    share = desk.share(manager)
    event = desk.event(manager, share, terms, other_company="New AB", basket_date=date(2026, 3, 23))
    desk.publish(manager, approver, desk.draft(event))
    assert "To come Fri 20 Mar 2026 Mon 23 Mar 2026 Spin-off 01/26" in words(client, "suspensions")
    event.refresh_from_db()
    overrides.name_basket(
        manager, event, version=event.version, contract_size=Decimal(100), ticker="ABCB", isin="SE0000108656"
    )
    with desk.at("2026-03-23 19:30"):
        desk.adjust(manager, approver, event, vwap=None)
        basket = words(client, "underlying", Underlying.objects.get(is_basket=True).pk)
        assert "100 ABCAbc Industries AB 10 NEWNew AB Our default, unconfirmed" in basket
        assert "ABCB6L100B" in basket
        assert "ABCB: 100 ABC + 10 NEW" in words(client, "underlying", share.pk)
        assert "100 ABC 100 ABC + 10 NEW" in words(client, "calculation", event.calculation_id)


def test_a_share_shows_each_series_once_on_the_eve_of_its_change(client, adjusted):
    response = client.get(reverse("register:underlying", args=[adjusted.underlying_id]))
    assert [row.name for row in response.context["page"]] == ["ABC6L100", "ABC6X120"]
    assert "Changes on" in response.text
