"""Expected figures are worked by hand from the terms."""

from datetime import date
from decimal import Decimal

import pytest

from adjustments.intake.positions import Position
from adjustments.models import Series
from common.refusal import Refusal
from members.services.archive import catalogue
from members.services.positions import holding as holdings
from members.services.positions.checking import assumptions_for, check_positions
from members.services.positions.indicative import Assumptions
from tests import desk
from tests.exchange import ANNOUNCED, an_isin

SPIN_OFF = {"kind": "spin_off", "new": "1", "held": "10", "ticker": "NEW"}


def position(name, contracts, price=None, isin=""):
    return Position(name, isin, Decimal(contracts), price and Decimal(price), "", "", where="Line 2")


def after(notice, *positions, **assumptions):
    given = {key: Decimal(value) if isinstance(value, str) else value for key, value in assumptions.items()}
    outcome = check_positions(notice, positions, Assumptions(**given))
    keys = ("new_name", "new_contracts", "new_price", "new_size", "rounding_difference")
    return [" ".join(str(getattr(holding, key)) for key in keys).strip() for holding in outcome.holdings]


def test_options_take_the_published_figures_and_forwards_are_rounded_trade_by_trade(exchange):
    notice = exchange.adjust(exchange.event(), vwap_cum="100")  # A = 0.95, and 100 shares become 105.
    trades = [position("ABC6X", 3, "100.10"), position("ABC6X", -3, "100.09")]
    assert after(notice, position("ABC6L100", 10, "4.50"), *trades) == [
        "ABC6L95X 10 95.00 105 -250.00",  # 10 × (95 × 105 − 100 × 100); the premium plays no part
        "ABC6XX 3 95.10 105 -73.50",  # 95.095 is a tie; 3 × (9985.50 − 10010)
        "ABC6XX -3 95.09 105 73.65",  # 95.0855; −3 × (9984.45 − 10009)
    ]
    outcome = check_positions(notice, trades)
    assert [str(holding.price_rounding) for holding in outcome.holdings] == ["1.58", "-1.42"]  # 0.005 and 0.0045 × 315
    assert (outcome.is_indicative, outcome.warnings) == (False, [])
    assert outcome.rounding_differences == {"SEK": Decimal("0.15")}


def test_a_split_multiplies_the_contracts(exchange):
    notice = exchange.adjust(exchange.event(terms={"kind": "split", "before": "1", "after": "2"}))
    assert after(notice, position("ABC6X", -7, "100.01")) == ["ABC6XX -14 50.01 100 -7.00"]


def test_a_gross_return_trade_falls_by_the_converted_dividend_and_options_stay(exchange):
    terms = {"kind": "dividend", "ordinary": "0.25", "currency": "USD"}
    event = exchange.event(exchange.share(gross_return=True), terms, fixing_source="WM Company")
    anticipated = exchange.announce(event)
    assert assumptions_for(anticipated) == ["fx_rate"]
    trade, expected = position("3ABC6X", 2, "50"), ["3ABC6XX 2 47.47 100 0.17"]  # 50 − 2.53085 = 47.46915
    with desk.at(ANNOUNCED):
        assert after(anticipated, trade, fx_rate="10.1234") == expected
    notice = exchange.adjust(event, fx_rate="10.1234")
    assert after(notice, trade) == expected
    (option,) = check_positions(notice, [position("ABC6L100", 1)]).holdings
    assert option.note == "Notice 02/26 does not adjust this series."


def test_each_share_of_a_shared_notice_has_its_own_dividend(exchange):
    notice, _ = exchange.gross_return_evening("AAA", "BBB")
    trades = position("3AAA6X", 1, "50"), position("3BBB6X", 1, "50")
    assert after(notice, *trades) == ["3AAA6XX 1 48.00 100 0.00", "3BBB6XX 1 47.00 100 0.00"]


def test_new_isins_are_given_once_released_and_their_notice_uses_the_result(exchange):
    event, isin = exchange.event(), an_isin()
    by_isin = position("", 1, isin=Series.objects.get(name="ABC6L100").isin)
    final = exchange.adjust(event, vwap_cum="100")
    assert check_positions(final, [by_isin]).holdings[0].new_isin == ""
    outcome = check_positions(exchange.give_isins(event, {"ABC6L95X": isin}), [by_isin])
    assert (outcome.notice, outcome.holdings[0].old_name, outcome.holdings[0].new_isin) == (final, "ABC6L100", isin)


def test_a_line_that_cannot_be_adjusted_says_why(exchange):
    event = exchange.event()
    isin = Series.objects.get(name="ABC6L100").isin
    notice = exchange.adjust(event, vwap_cum="100")
    lines = [position(name, 1) for name in ("ABC6X", "ABC6L95X", "ABC6L101", "XYZ6L100")]
    outcome = check_positions(notice, [*lines, position("ABC6X120", 1, isin=isin), position("ABC6X", 1, "0.001")])
    assert [holding.note for holding in outcome.holdings] == [
        "Give the trade price to get the new one.",
        "This is ABC6L100 after an adjustment. Give the position as it stood before.",
        "Notice 01/26 does not cover a series of this name. Check its strike and marker.",
        "Notice 01/26 does not cover this series.",
        f"The name and the ISIN disagree: {isin} is ABC6L100.",
        "The new price is not above zero. Ask the exchange about this one.",
    ]
    assert outcome.holdings[0].new_price is None


def test_an_anticipated_notice_needs_a_share_price_and_uses_the_published_terms(exchange):
    event = exchange.event()
    notice = exchange.announce(event)
    with desk.at(ANNOUNCED):
        desk.change(exchange.manager, event, terms={"kind": "dividend", "extraordinary": "50"})
    call = position("ABC6L100", 2)
    assert after(notice, call, share_price="50") == ["ABC6L90X 2 90.00 111 -20.00"]
    assert check_positions(notice, [call], Assumptions(share_price=Decimal(50))).is_indicative
    for price, words in ((None, "give a share price in SEK"), (Decimal(5), "The share price 5.00000000 must be above")):
        with pytest.raises(Refusal, match=words) as refusal:
            check_positions(notice, [call], Assumptions(share_price=price))
        assert refusal.value.field == "share_price"


def test_an_undecided_spin_off_is_shown_either_way(exchange):
    notice = exchange.announce(exchange.event(terms=SPIN_OFF, other_company="New AB"))
    call = position("ABC6L100", 1)
    assert assumptions_for(notice) == ["listed", "share_price", "right_value"]
    (basket,) = check_positions(notice, [call], Assumptions(listed=True)).holdings
    assert (basket.new_name, basket.new_price, basket.deliverable_in_words) == ("", 100, "100 ABC + 10 NEW")
    assert after(notice, call, listed=False, share_price="100", right_value="20") == ["ABC6L80X 1 80.00 125 0.00"]
    for given, field in (({}, "listed"), ({"listed": False, "share_price": "100"}, "right_value")):
        with pytest.raises(Refusal) as refusal:
            after(notice, call, **given)
        assert refusal.value.field == field


def test_an_earlier_event_that_is_left_out_is_named(exchange):
    share = exchange.share()
    exchange.announce(exchange.event(share))
    split = exchange.announce(
        exchange.event(share, {"kind": "split", "before": "1", "after": "2"}, ex_date=date(2026, 5, 5))
    )
    with desk.at(ANNOUNCED):
        assert check_positions(split, [position("ABC6L100", 1)]).warnings == [
            "The extraordinary dividend in notice 01/26, with the ex-date 2026-03-20, is not included."
        ]


def test_a_series_from_an_unreleased_adjustment_is_not_known(exchange):
    share = exchange.share()
    split = exchange.announce(
        exchange.event(share, {"kind": "split", "before": "1", "after": "2"}, ex_date=date(2026, 5, 5))
    )
    exchange.adjust(exchange.event(share), vwap_cum="100", release=False)
    assert check_positions(split, [position("ABC6L95X", 1)]).holdings[0].status == "not_found"
    desk.work()
    assert after(split, position("ABC6L95X", 1)) == ["ABC6L47.50Y 2 47.50 105 0.00"]


def test_of_two_events_with_one_ex_date_the_second_starts_from_the_first(exchange):
    share = exchange.share()
    dividend, split = exchange.event(share), exchange.event(share, {"kind": "split", "before": "1", "after": "2"})
    anticipated = exchange.announce(split)
    first = exchange.adjust(dividend, vwap_cum="100")
    exchange.adjust(split)
    lines = position("ABC6L100", 1), position("ABC6L95X", 1)
    assert [each.new_name for each in check_positions(anticipated, lines).holdings] == ["", "ABC6L47.50Y"]
    assert check_positions(first, lines).warnings == [
        "Notice 03/26 has since adjusted Abc Industries AB again. That is not included."
    ]


def test_a_superseded_notice_says_so(exchange):
    event = exchange.event()
    exchange.announce(event)
    exchange.adjust(event, vwap_cum="100")
    outcome = check_positions(
        catalogue.numbered("01/26"), [position("ABC6L100", 1)], Assumptions(share_price=Decimal(50))
    )
    assert outcome.warnings == ["Notice 01/26 has been superseded by notice 02/26. Do not act on these figures."]
    assert outcome.holdings[0].new_name == "ABC6L90X"


def test_a_withdrawal_and_too_many_lines_are_refused(exchange, monkeypatch):
    event = exchange.event()
    notice = exchange.announce(event)
    with pytest.raises(Refusal, match="withdraws the adjustment"):
        check_positions(exchange.withdraw(event), [])
    monkeypatch.setattr(holdings, "MOST_POSITIONS", 1)
    with pytest.raises(Refusal, match="at most 1 lines at a time, not 2"):
        check_positions(notice, [position("ABC6X", 1)] * 2)
