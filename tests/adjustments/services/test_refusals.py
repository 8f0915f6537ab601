from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import AuditEntry
from adjustments.models import Event, PendingIsin, Series, SourceFile, Underlying
from adjustments.services import inputs, isins, market_data, overrides, series, underlyings
from common.memo import memoized
from common.refusal import NotAllowed, Refusal, Stale
from notices.services import event_actions
from tests import desk as build

ERICSSON, VOLVO = "SE0000108656", "SE0000115446"


@pytest.fixture
def share(manager, approver):
    with build.at(build.EVENING):
        yield build.share(manager, isin=ERICSSON)


def refused(words, field, call, *args, **kwargs):
    with pytest.raises(Refusal, match=words) as caught:
        call(*args, **kwargs)
    assert caught.value.field == field


def test_an_underlying_is_refused_with_the_cause(manager, share):
    for fields, words, field in (
        ({"tickers": ["ABC"]}, "belongs to Abc Industries AB", "tickers"),
        ({"tickers": ["X Y"]}, "capital letters and digits", "tickers"),
        ({"tickers": []}, "at least one", "tickers"),
        ({"isin": "SE0000108657"}, "SE0000108657", "isin"),
        ({"isin": ERICSSON}, "already entered", "isin"),
        ({"market": "XNYS"}, "XNYS", "market"),
        ({"company": "A" * 201}, "at most 200", "company"),
    ):
        refused(words, field, build.share, manager, "XYZ", **fields)
    assert Underlying.objects.count() == 1


def test_an_underlying_keeps_the_ticker_and_currency_of_its_series(manager, share):
    refused(
        "series or baskets carry it",
        "tickers",
        underlyings.change_underlying,
        manager,
        share,
        version=1,
        tickers=["XYZ"],
    )
    refused("priced in SEK", "currency", underlyings.change_underlying, manager, share, version=1, currency="EUR")
    assert underlyings.change_underlying(manager, share, version=1, tickers=["ABC", "ABCN"]).ticker_codes == [
        "ABC",
        "ABCN",
    ]
    with pytest.raises(Stale):
        underlyings.change_underlying(manager, share, version=1, company="Other AB")


def test_a_list_of_series_is_refused_whole_with_the_cause(manager, share):
    good = series.Listing(name="ABC6A90", contract_size=Decimal(100))
    for fields, words, field in (
        ({"name": "ABC6L100"}, "already listed", "name"),
        ({"name": "ABC6A90"}, "given 2 times", "name"),
        ({"name": "XYZ6L90"}, "cannot be read", "name"),
        ({"name": "ABC6L90", "price": Decimal(95)}, "has the strike 90", "price"),
        ({"name": "ABC6L90", "type": "put"}, "name of a call", "type"),
        ({"name": "ABC6L"}, "Say whether", "type"),
        ({"name": "ABC6L", "type": "future"}, "enter its price", "price"),
        ({"name": "ABC6L90", "expiry": date(2026, 11, 20)}, "do not fit the expiry", "expiry"),
        ({"name": "ABC6L90", "isin": ERICSSON}, "used before", "isin"),
        ({"name": "ABC6L90", "contract_size": Decimal(0)}, "contract size", "contract_size"),
    ):
        bad = series.Listing(**{"contract_size": Decimal(100)} | fields)
        refused(words, field, series.add_series, manager, share, [good, bad])
    assert Series.objects.count() == 2


def test_a_name_is_read_with_the_ticker_that_it_carries(manager):
    build.share(manager, "MHG", tickers=["MHG", "MHGN"], names=["MHGN7C150", "MHG7O150"])
    assert list(Series.objects.order_by("pk").values_list("ticker", "type")) == [("MHGN", "call"), ("MHG", "put")]


def test_a_series_can_be_mended_until_a_notice_has_adjusted_it(manager, approver, share):
    first, second = Series.objects.order_by("pk")
    series.change_series(manager, first, series.Listing(name="ABC6L110", contract_size=Decimal(100)), version=1)
    series.remove_series(manager, second, version=1)
    build.adjust(manager, approver, build.event(manager, share))

    assert [row.name for row in Series.objects.order_by("pk")] == ["ABC6L110", "ABC6L104.50X"]
    refused("only a correction", None, series.remove_series, manager, first, version=2)


def test_an_event_is_refused_with_the_cause(manager, share):
    merger = {"kind": "merger", "new": "1", "held": "2", "ticker": "XYZ"}
    for fields, words, field in (
        ({"ex_date": date(2026, 4, 3)}, "3 Apr 2026 is not a bank day: Stockholm is closed", "ex_date"),  # Good Friday
        ({"ex_date": date(2026, 1, 30)}, "before the press release", "ex_date"),
        ({"meeting": "agm", "meeting_date": build.EX_DATE}, "must come before", "meeting_date"),
        ({"meeting": "agm", "meeting_outcome": "approved"}, "date of the meeting", "meeting_date"),
        ({"terms": {"kind": "dividend", "extraordinary": "1", "currency": "USD"}}, "Name the fixing", "fixing_source"),
        ({"terms": merger}, "company behind XYZ", "other_company"),
        ({"terms": merger | {"ticker": "ABC"}}, "own ticker", "ticker"),
        ({"terms": merger | {"ticker": "NDA-SE"}, "other_company": "Nda"}, "16 capital letters and digits", "ticker"),
    ):
        refused(words, field, build.event, manager, share, **fields)
    assert not Event.objects.exists()


def test_a_change_based_on_an_old_version_is_refused(manager, share):
    event = build.event(manager, share)
    build.change(manager, event, regulatory_conditions=True)
    with pytest.raises(Stale):
        event_actions.change_event(manager, event, version=1, ex_date=None)
    with pytest.raises(Stale):
        build.enter(manager, event, version=1)


def test_only_product_managers_and_feeds_enter_market_data(manager, approver, member, feed, share):
    event = build.event(manager, share)
    for user in (approver, member):
        with pytest.raises(NotAllowed):
            build.enter(user, event)
    assert build.enter(feed, event).entered_by == feed


def test_the_same_figure_from_the_same_file_changes_nothing(manager, share):
    event = build.event(manager, share)
    file = market_data.keep_file(manager, "trades.csv", b"Price,Volume\n100,1\n")
    first = build.enter(manager, event, files=[file])
    entries = AuditEntry.objects.count()

    again = market_data.keep_file(manager, "again.csv", b"Price,Volume\n100,1\n")
    assert build.enter(manager, event, files=[again]) == first
    assert (AuditEntry.objects.count(), SourceFile.objects.get().read()) == (entries, b"Price,Volume\n100,1\n")


def test_a_figure_keeps_all_its_digits(manager, share):
    value = build.enter(manager, build.event(manager, share), value="123456789012.12345678")
    value.refresh_from_db()
    assert str(value.value) == "123456789012.12345678"


def test_new_isins_are_checked_and_refused_whole(manager, approver, share):
    event = build.event(manager, share)
    refused("once the result is published", None, isins.enter_isins, manager, event, {"ABC6L95X": VOLVO})
    build.adjust(manager, approver, event)
    for name, isin, words in (
        ("ABC6X114X", "SE0000115447", "check digit"),
        ("ABC6X114X", ERICSSON, "used before, for Abc Industries AB"),
        ("ABC6X114X", VOLVO, "given 2 times"),
        ("ABC6X120", "US0378331005", "not among the series"),
    ):
        refused(words, "isins", isins.enter_isins, manager, event, {"ABC6L95X": VOLVO, name: isin})
    assert not PendingIsin.objects.exists()


def test_drawing_skips_a_used_isin_and_refuses_a_block_that_is_too_small(manager, approver, share):
    event = build.event(manager, share)
    build.adjust(manager, approver, event)
    small = isins.add_block(manager, prefix="SE", first=11544, last=11544)
    refused("has 1 left", "block", isins.draw_isins, manager, event, small)
    refused("overlaps", "first", isins.add_block, manager, prefix="SE00", first=11000, last=12000)

    isins.draw_isins(manager, event, isins.add_block(manager, prefix="SE00", first=10865, last=10867))
    assert [row.isin[:11] for row in isins.pending(event)] == ["SE000010866", "SE000010867"]


def test_a_basket_and_a_new_share_cannot_take_each_others_codes(manager, share):
    spin_off = {"kind": "spin_off", "new": "1", "held": "10", "ticker": "NEW", "listed": True}
    event = build.event(manager, share, spin_off, other_company="New AB")
    other = build.share(manager, "XYZ")
    build.event(manager, other, spin_off | {"ticker": "NEXT"}, other_company="Next AB")
    basket = {"version": 1, "contract_size": Decimal(100), "isin": VOLVO}
    refused("by a new share", "ticker", overrides.name_basket, manager, event, ticker="NEXT", **basket)

    overrides.name_basket(manager, event, ticker="ABCB", **basket)
    refused("a basket's ticker", "ticker", build.change, manager, event, terms=spin_off | {"ticker": "ABCB"})
    refused("kept for the basket ABCB", "isin", build.share, manager, "DEF", isin=VOLVO)


def listing(name, **fields):
    return series.Listing(name=name, contract_size=Decimal(100), **fields)


def test_a_series_that_a_published_adjustment_missed_is_taken_only_into_its_correction(manager, approver, share):
    [expired] = series.add_series(manager, share, [listing("ABC6C90", expiry=date(2026, 3, 19))])
    event = build.event(manager, share)
    build.adjust(manager, approver, event)
    [later] = series.add_series(manager, share, [listing("ABC6L70")])
    forgotten = listing("ABC6L80", listed_on=date(2026, 3, 19))

    words = "would have been adjusted for the extraordinary dividend of 20 Mar 2026"
    refused(words, "listed_on", series.add_series, manager, share, [forgotten])
    for row, changed in (
        (later, listing("ABC6L70", listed_on=date(2026, 3, 19))),
        (expired, listing("ABC6C90", expiry=date(2026, 3, 20))),
    ):
        refused(words, "listed_on", series.change_series, manager, row, changed, version=1)

    event_actions.start_correction(manager, event, version=event.version, reason="A series was forgotten.")
    series.add_series(manager, share, [forgotten])
    build.adjust(manager, approver, event, vwap=None)
    assert Series.objects.get(predecessor__name="ABC6L80").name == "ABC6L76X"


def test_an_ordinary_dividend_has_missed_only_a_gross_return_series(manager, approver, share):
    forward = {"price": Decimal(100), "listed_on": date(2026, 3, 2)}
    series.add_series(manager, share, [listing("ABC6X", type="gross_return", **forward)])
    build.adjust(manager, approver, build.event(manager, share, {"kind": "dividend", "ordinary": "2"}), vwap=None)

    assert series.add_series(manager, share, [listing("ABC6W", type="forward", **forward)])
    missed = listing("ABC6V", type="gross_return", **forward)
    refused("would have been adjusted", "listed_on", series.add_series, manager, share, [missed])


def test_changing_many_series_takes_no_more_queries_than_changing_one(manager, share):
    rows = series.add_series(manager, share, [listing(f"ABC6A{strike}") for strike in range(1, 31)])
    counts = []
    for some in (rows[:1], rows[1:]):
        with CaptureQueriesContext(connection) as queries:
            changed = [(row, series.Listing(name=row.name, contract_size=Decimal(105)), 1) for row in some]
            series.change_many_series(manager, changed)
        counts.append(len(queries))

    assert counts[0] == counts[1]
    assert set(Series.objects.filter(name__startswith="ABC6A").values_list("contract_size", "version")) == {(105, 2)}
    entry = AuditEntry.objects.latest("sequence")
    assert (entry.before["ABC6A30"], entry.after["ABC6A30"]) == ("Call 30 x 100", "Call 30 x 105")


def test_in_one_reading_an_events_inputs_are_looked_up_once(manager, share, django_assert_num_queries):
    event = build.event(manager, share)
    with memoized():
        first = inputs.outline(event)
        with django_assert_num_queries(0):
            assert inputs.outline(event) == first
    build.enter(manager, event)
    assert (first.market_data.vwap_cum, inputs.outline(event).market_data.vwap_cum) == (None, 100)


def test_a_company_is_found_whatever_the_case_of_its_nordic_letters(manager, share):
    other = build.share(manager, "XYZ", company="Øresund Åkeri A/S")
    assert [list(underlyings.matching(text)) for text in ("øresund åk", "xy", "(")] == [[other], [other], []]


def test_saving_a_series_as_it_is_voids_nothing(manager, share):
    event = build.event(manager, share)
    build.enter(manager, event)
    build.work()
    row, entries = Series.objects.get(name="ABC6L100"), AuditEntry.objects.count()
    series.change_series(manager, row, listing("ABC6L100"), version=1)
    series.delist_series(manager, row, version=1, day=None)
    event.refresh_from_db()
    assert (event.calculation.factor, AuditEntry.objects.count()) == (Decimal("0.95"), entries)


def test_a_block_entered_again_does_not_give_out_what_the_removed_one_did(manager, approver, share):
    event = build.event(manager, share)
    build.adjust(manager, approver, event)
    wrong = isins.add_block(manager, prefix="XFTEST", first=1, last=90)
    isins.draw_isins(manager, event, wrong)
    isins.remove_block(manager, wrong)
    refused("has been removed", "block", isins.draw_isins, manager, event, wrong)

    isins.enter_isins(manager, event, {"ABC6X114X": ""})
    isins.draw_isins(manager, event, isins.add_block(manager, prefix="XFTEST", first=1, last=9))
    assert [row.isin[:11] for row in isins.pending(event)] == ["XFTEST00001", "XFTEST00002"]


@pytest.mark.parametrize(
    ("fixing", "source", "warned"),
    [
        ("WM Company", "European Central Bank; the import has warnings", True),
        ("Norges Bank", "Riksbanken", True),
        ("the ECB", "European Central Bank", False),
        ("WM Company", "WM", False),
    ],
)
def test_a_central_banks_rate_under_another_fixings_name_is_warned_of(fixing, source, warned):
    assert bool(market_data.other_fixing(Event(fixing_source=fixing), source)) == warned
