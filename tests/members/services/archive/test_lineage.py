from datetime import date

from django.urls import reverse

from adjustments.models import Series
from members.services.archive import catalogue, lineage
from tests import desk
from tests.exchange import MORNING_AFTER, an_isin

SPLIT = {"kind": "split", "before": "1", "after": "2"}


def story(code):
    (line,) = lineage.trace(code)
    return [(step.row.old_name, step.row.new_name, step.row.new_isin) for step in line.steps]


def test_a_series_is_followed_from_any_name_or_isin_that_it_has_had(exchange, reader):
    share, isin = exchange.share(), an_isin()
    old_isin = Series.objects.get(name="ABC6L100").isin
    dividend = exchange.event(share)
    exchange.adjust(dividend, vwap_cum="100")
    exchange.give_isins(dividend, {"ABC6L95X": isin})
    exchange.adjust(exchange.event(share, SPLIT, ex_date=date(2026, 5, 5)), at="2026-05-04 20:00")
    for code in ("ABC6L100", " abc6l47,50y ", "ABC6L95X", old_isin, isin):
        assert story(code) == [("ABC6L100", "ABC6L95X", isin), ("ABC6L95X", "ABC6L47.50Y", "")]
    assert lineage.trace("ABC6L100")[0].contracts == 2
    for moment, verb in (("2026-05-04 21:00", "becomes"), ("2026-05-05 08:00", "is now")):
        with desk.at(moment):
            assert f"ABC6L100 {verb} ABC6L47.50Y" in reader.get(reverse("archive:series"), {"q": old_isin}).text
    assert "No notice lists “ABC6L1”" in reader.get(reverse("archive:series"), {"q": "ABC6L1"}).text


def test_a_wrongly_published_name_leads_to_the_corrected_one_which_has_no_isin_yet(exchange):
    event, isin = exchange.event(), an_isin()
    exchange.adjust(event, vwap_cum="100")
    isins = exchange.give_isins(event, {"ABC6L95X": isin})
    assert catalogue.overtaken(isins) == []
    correction = exchange.correct(event, vwap_cum="125")
    assert [each.notice for each in catalogue.overtaken(isins)] == [correction]
    assert story("ABC6L95X") == story(isin) == story("ABC6L100") == [("ABC6L100", "ABC6L96X", "")]
    assert [step.row.new_name for step in lineage.trace("ABC6L100")[0].undone] == ["ABC6L95X"]


def test_a_correction_keeps_the_isin_of_a_series_that_it_leaves_as_it_was(exchange):
    event, call, put = exchange.event(), an_isin(), an_isin()
    exchange.adjust(event, vwap_cum="100")
    exchange.give_isins(event, {"ABC6L95X": call, "ABC6X114X": put})
    # The factor becomes 0.9500450: 100 gives 95.0045, still 95.00, but 120 gives 114.0054, now 114.01.
    exchange.correct(event, vwap_cum="100.09008")
    assert story("ABC6L100") == [("ABC6L100", "ABC6L95X", call)]
    assert story("ABC6X120") == [("ABC6X120", "ABC6X114.01X", "")]


def test_a_withdrawn_adjustment_leaves_the_series_as_it_was_for_the_next(exchange, reader):
    share = exchange.share()
    event = exchange.event(share)
    exchange.adjust(event, vwap_cum="100")
    exchange.withdraw(event, at=MORNING_AFTER)
    assert "ABC6L100 stands as it was" in reader.get(reverse("archive:series"), {"q": "ABC6L95X"}).text
    exchange.adjust(exchange.event(share, SPLIT, ex_date=date(2026, 5, 5)), at="2026-05-04 20:00")
    assert story("ABC6L95X") == [("ABC6L100", "ABC6L50X", "")]


def test_two_adjustments_with_one_ex_date_follow_each_other(exchange):
    share = exchange.share()
    dividend, split = exchange.event(share), exchange.event(share, SPLIT)
    exchange.adjust(dividend, vwap_cum="100")
    exchange.adjust(split)
    assert story("ABC6L100") == [("ABC6L100", "ABC6L95X", ""), ("ABC6L95X", "ABC6L47.50Y", "")]
