"""A spin-off of 1 new share for 10 puts contracts for 100 ABC on a basket of 100 ABC and 10 NEW."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from adjustments.intake.positions import Position
from adjustments.models import Underlying
from members.services.archive import lineage
from members.services.positions.checking import check_positions
from tests.exchange import EX_EVENING, an_isin

SPIN_OFF = {"kind": "spin_off", "new": "1", "held": "10", "ticker": "NEW", "listed": True}
SPLIT = {"kind": "split", "before": "1", "after": "3"}
MAY, EVE = date(2026, 5, 5), "2026-05-04 20:00"


@pytest.fixture
def spin_off(exchange):
    event = exchange.event(terms=SPIN_OFF, other_company="New AB", basket_date=date(2026, 3, 20))
    exchange.name_basket(event, "ABCBSK")
    exchange.adjust(event, at=EX_EVENING)
    return event


def delivers():
    (line,) = lineage.trace("ABC6L100")
    return dict(line.now.deliverable)


def test_a_series_follows_its_basket_through_later_events_in_its_shares(exchange, reader, spin_off):
    assert delivers() == {"ABC": "100", "NEW": "10"}
    split = exchange.event(Underlying.objects.get(company="New AB"), SPLIT, ex_date=MAY)
    dividend = exchange.event(spin_off.underlying, ex_date=MAY)
    exchange.adjust(split, at=EVE)
    assert delivers() == {"ABC": "100", "NEW": "30"}
    exchange.adjust(dividend, at=EVE, vwap_cum="50")  # 100 / 0.9
    assert delivers() == {"ABC": "111", "NEW": "30"}
    assert "111 ABC + 30 NEW" in reader.get(reverse("archive:series"), {"q": "ABCBSK6L100B"}).text
    (line,) = reader.get("/api/v1/lineages/?series=ABC6L100").json()["results"]
    assert [change["deliverable"]["ABC"] for change in line["basket_changes"]] == ["100", "111"]
    assert line["now"]["deliverable"] == {"ABC": "111", "NEW": "30"}

    exchange.withdraw(dividend, at="2026-05-05 08:00")
    assert delivers() == {"ABC": "100", "NEW": "30"}


def test_a_position_in_a_basket_is_adjusted_by_an_event_in_one_of_its_shares(exchange, spin_off):
    isin = an_isin()
    exchange.give_isins(spin_off, {"ABCBSK6L100B": isin})
    codes = [("ABCBSK6L100B", ""), ("", isin), ("ABCBSK6L140", ""), ("XYZ6L100", ""), ("ABCBSK6L100B", an_isin())]
    positions = [Position(*code, Decimal(2), None, "", "", "") for code in codes]
    split = exchange.event(Underlying.objects.get(company="New AB"), SPLIT, ex_date=MAY)

    announced = check_positions(exchange.announce(split), positions).holdings
    assert ["Its basket holds New AB" in holding.note for holding in announced] == [True, True, True, False, True]
    holdings = check_positions(exchange.adjust(split, at=EVE), positions).holdings
    assert [(each.status, each.new_name, each.new_price, each.deliverable_in_words) for each in holdings] == [
        ("adjusted", "ABCBSK6L100B", 100, "100 ABC + 30 NEW"),
        ("adjusted", "ABCBSK6L100B", 100, "100 ABC + 30 NEW"),
        ("adjusted", "ABCBSK6L140", None, "100 ABC + 30 NEW"),
        ("not_found", "", None, ""),
        ("not_found", "", None, ""),
    ]
