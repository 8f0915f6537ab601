"""Expected figures are worked by hand. A dividend of 5 on a VWAP of 100 gives 0.95, and on one of 125 gives 0.96."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import msgspec
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from adjustments.intake.positions import Position
from adjustments.models import Series, Underlying
from adjustments.services import series
from members.models import ArchivedSeries
from members.services.archive import changes
from members.services.positions.book import book_on
from members.services.positions.checking import check_positions
from notices.services import event_actions
from tests import desk
from tests.exchange import EX_EVENING, an_isin

SPLIT = {"kind": "split", "before": "1", "after": "2"}
MAY, MAY_EVE = date(2026, 5, 5), "2026-05-04 20:00"


@pytest.fixture(autouse=True)
def _in_june():
    with desk.at("2026-06-01 09:00"):
        yield


def position(name, contracts=1, price=None, **more):
    return replace(Position(name, "", Decimal(contracts), price and Decimal(price), "", "", "Line 2"), **more)


def lines(day, *positions, held_on=None):
    return book_on(
        date.fromisoformat(f"2026-{day}"), positions, held_on and date.fromisoformat(f"2026-{held_on}")
    ).lines


def told(day, *positions, **options):
    return [
        f"{each.status} {each.new_name} {each.new_contracts} {each.new_price} {each.new_size}"
        + "".join(f" <{event.notice.number}" for event in each.moved_by)
        + "".join(f" >{event.notice.number}" for event in each.coming)
        for each in lines(day, *positions, **options)
    ]


def correct(exchange, event, at, **figures):
    with desk.at(at):
        event.refresh_from_db()
        event_actions.start_correction(exchange.manager, event, version=event.version, reason="The VWAP was wrong.")
    return exchange.adjust(event, at=at, **figures)


def test_a_book_is_taken_through_adjustments_a_correction_and_a_withdrawal(exchange):
    dividend = exchange.event()
    split = exchange.event(dividend.underlying, SPLIT, ex_date=MAY)
    exchange.adjust(dividend, vwap_cum="100")
    exchange.adjust(split, at=MAY_EVE)
    book = position("ABC6L100", 10), position("ABC6X", -3, "100.10")
    assert told("03-19", *book)[0] == "unchanged ABC6L100 10 100.00 100 >01/26 >02/26"
    # 95.095 is rounded to 95.10 before it is halved.
    assert told("05-05", *book, position("ABC6XX", 1, "90.01")) == [
        "adjusted ABC6L47.50Y 20 47.50 105 <01/26 <02/26",
        "adjusted ABC6XY -6 47.55 105 <01/26 <02/26",
        "adjusted ABC6XY 2 45.01 105 <02/26",
    ]
    assert told("03-20", position("ABC6L47.50Y", 20)) == ["adjusted ABC6L95X 10 95.00 105 >02/26"]

    correction = correct(exchange, dividend, "2026-05-11 09:00", vwap_cum="125")
    (waiting,) = lines("05-11", book[0])
    assert (waiting.new_name, waiting.new_contracts, waiting.is_awaiting_figures) == ("ABC6L96X", 10, True)
    assert waiting.note == "The split in notice 02/26 is not included: it is to be corrected."
    (held,) = check_positions(correction, [position("ABC6L47.50Y", 20)]).holdings
    assert (held.new_name, held.new_contracts, held.new_price, held.new_size) == ("ABC6L96X", 10, 96, 104)

    exchange.adjust(split, at="2026-05-12 09:00")
    assert told("05-12", *book, position("ABC6L47.50Y", 20)) == [
        "adjusted ABC6L48Y 20 48.00 104 <03/26 <04/26",
        "adjusted ABC6XY -6 48.05 104 <03/26 <04/26",  # 96.096, and half of 96.10
        "adjusted ABC6L48Y 20 48.00 104 <03/26 <04/26",
    ]
    # The name is the same before and after the correction, and the price that it was held at is not.
    trade = position("ABC6XY", 2, "47.55")
    assert lines("05-12", trade)[0].status == "ambiguous"
    assert told("05-12", trade, held_on="05-12") == ["unchanged ABC6XY 2 47.55 104"]
    (stale,) = lines("05-12", trade, held_on="05-06")
    assert (stale.new_price, "give the trade in ABC6X, at" in stale.note) == (None, True)

    withdrawal = exchange.withdraw(split, at="2026-05-20 09:00")
    halves = position("ABC6L48Y", 3)
    for each in (*lines("05-20", halves), *check_positions(withdrawal, [halves]).holdings):
        assert (each.new_name, each.new_contracts, "not a whole" in each.note) == ("ABC6L96X", Decimal("1.5"), True)

    lineage = Series.objects.get(name="ABC6L100").lineage
    for day in ("03-19", "03-20", "05-04", "05-05", "05-10", "05-11", "05-12", "05-19", "05-20"):
        (line,), stood = lines(day, book[0]), Series.objects.all().standing_on(f"2026-{day}").get(lineage=lineage)
        assert (line.contract_id, line.new_name, line.new_size) == (str(lineage), stood.name, stood.contract_size)

    def changed(day):
        return [(each.event.notice.number, each.subject.series[0].new_name) for each in changes.on(date(2026, *day))]

    assert [changed(day) for day in ((3, 19), (3, 20), (5, 11), (5, 20))] == [
        [],
        [("01/26", "ABC6L95X")],
        [("03/26", "ABC6L96X")],
        [("05/26", "ABC6L96X")],
    ]


def test_a_name_that_two_contracts_have_had_is_never_guessed(exchange):
    event, new_isin = exchange.event(), an_isin()
    old = Series.objects.get(name="ABC6L100")
    exchange.adjust(event, vwap_cum="100")
    exchange.give_isins(event, {"ABC6L95X": new_isin})
    (late,) = lines("04-01", position("ABC6L100"), held_on="03-23")
    assert late.note == "On 2026-03-23 this contract was ABC6L95X. Check that you mean it."
    again = series.Listing(name="ABC6L100", contract_size=Decimal(100), listed_on=date(2026, 3, 23))
    series.add_series(exchange.manager, event.underlying, [again])
    call = position("ABC6L100")

    def name(given, **options):
        (line,) = lines("04-01", given, **options)
        return line.new_name or line.status

    assert [name(call), name(call, held_on="03-19"), name(call, held_on="03-23")] == [
        "ambiguous",
        "ABC6L95X",
        "ABC6L100",
    ]
    by_id = position("", contract_id=str(old.lineage))
    others = replace(call, isin=old.isin), position("", isin=new_isin), position("ABC6L95X", isin=old.isin), by_id
    assert {name(each) for each in others} == {"ABC6L95X"}
    assert lines("04-01", by_id)[0].new_isin == new_isin
    wrong = position("ABC6X120", isin=old.isin), replace(by_id, name="ABC6X120"), position("ABC6L101")
    assert {name(each) for each in wrong} == {"not_found"}
    assert lines("12-19", by_id)[0].status == "expired"


def test_announced_events_are_named_and_nothing_unreleased_is(exchange):
    share = exchange.share(gross_return=True)
    ordinary = exchange.event(share, {"kind": "dividend", "ordinary": "2"}, ex_date=MAY)
    dividend = exchange.event(share)
    exchange.event(share, SPLIT, ex_date=date(2026, 6, 5))
    exchange.announce(dividend)
    exchange.announce(ordinary)
    book = position("ABC6L100"), position("3ABC6X", 1, "50"), position("ABC6L95X")
    before = lines("03-20", *book)
    assert told("03-19", *book)[:2] == [
        "unchanged ABC6L100 1 100.00 100 >01/26",
        "unchanged 3ABC6X 1 50 100 >01/26 >02/26",
    ]
    assert [each.is_awaiting_figures for each in before] == [True, True, False]
    exchange.adjust(dividend, vwap_cum="100", release=False)
    assert (lines("03-20", *book), changes.on(desk.EX_DATE)) == (before, [])


def test_a_position_follows_its_basket_and_a_gross_return_trade_falls_by_a_dividend_in_it(exchange):
    terms = {"kind": "spin_off", "new": "1", "held": "10", "ticker": "NEW", "listed": True}
    spin_off = exchange.event(
        exchange.share(gross_return=True), terms, other_company="New AB", basket_date=desk.EX_DATE
    )
    exchange.name_basket(spin_off, "ABCBSK")
    exchange.adjust(spin_off, at=EX_EVENING)
    dividend = exchange.event(
        Underlying.objects.get(company="New AB"), {"kind": "dividend", "ordinary": "3"}, ex_date=MAY
    )
    split = exchange.event(dividend.underlying, SPLIT, ex_date=date(2026, 5, 20))
    exchange.announce(split)
    exchange.adjust(dividend, at=MAY_EVE)
    book = position("ABC6L100"), position("3ABC6X", 1, "50")
    call, trade = lines("05-05", *book)
    assert (call.new_name, call.deliverable_in_words, call.coming[0].name) == (
        "ABCBSK6L100B",
        "100 ABC + 10 NEW",
        "split",
    )
    assert trade.new_price == Decimal("49.70")  # 3 on each of 10 shares, over a size of 100
    exchange.adjust(split, at="2026-05-19 20:00")
    assert told("05-20", position("ABCBSK6L100B")) == ["adjusted ABCBSK6L100B 1 100.00 100 <04/26"]
    assert {each.deliverable_in_words for each in lines("05-20", *book)} == {"100 ABC + 20 NEW"}
    ((basket,),) = (each.subject.baskets for each in changes.on(date(2026, 5, 20)))
    assert dict(basket.new_shares) == {"ABC": "100", "NEW": "20"}


def test_whatever_a_row_states_is_followed_also_without_an_id_of_its_own(exchange):
    notice = exchange.adjust(exchange.event(), vwap_cum="100")
    told_of = ArchivedSeries.objects.get(old_name="ABC6L100")
    row = msgspec.structs.replace(told_of.row, new_name="XYZ6L95", expiry="2026-04-17", contract_id="")
    ArchivedSeries.objects.filter(pk=told_of.pk).update(new_name=row.new_name, cells=msgspec.to_builtins(row))
    found = [lines(day, position("ABC6L100"))[0] for day in ("03-19", "04-17", "04-18")]
    assert [(each.status, each.new_name, str(each.expiry)) for each in found] == [
        ("unchanged", "ABC6L100", "2026-12-18"),
        ("adjusted", "XYZ6L95", "2026-04-17"),
        ("expired", "XYZ6L95", "2026-04-17"),
    ]
    assert found[1].contract_id == notice.document.subjects[0].series[0].contract_id


def test_ten_thousand_positions_take_as_many_queries_as_two(exchange):
    def queries(*positions):
        with CaptureQueriesContext(connection) as made:
            assert lines("04-01", *positions)[-1].status == "adjusted"
        assert all(query["sql"].startswith("SELECT") for query in made)
        return len(made)

    for ticker in ("ABC", "DEF"):
        exchange.adjust(exchange.event(exchange.share(ticker)), vwap_cum="100")
    few = position("", isin=an_isin()), position("ABC6X", 1, "100")
    many = [position(f"GHI6L{number}", isin=f"SE{number:010}") for number in range(9_996)]
    assert queries(*few) == queries(*many, position("DEF6X", 1, "99"), position("DEF6L100"), *few)
