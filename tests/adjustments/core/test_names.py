import pytest

from adjustments.core.names import read_name
from tests.adjustments.core.builders import EXTRAORDINARY, HALVING, column, event, refusal, run, series


@pytest.mark.parametrize(
    ("name", "ticker", "type", "parts"),
    [
        ("VOLVB6X213.96Y", "VOLVB", "", (12, "", "213.96", "put", "Y")),
        ("ABB6M23Y650", "ABB", "", (1, "23", "650", "put", "")),
        ("ABB6B06Y650.50Y", "ABB", "call", (2, "06", "650.50", "call", "Y")),
        ("ABB6M23Y", "ABB", "", (1, "", "23", "put", "Y")),
        ("ABB6M23Y", "ABB", "put", (1, "", "23", "put", "Y")),
        ("ABB6M23Y", "ABB", "forward", (1, "23", "", "", "")),
        ("ABB6M23YX", "ABB", "", (1, "23", "", "", "X")),
        ("8TRA6L310", "8TRA", "", (12, "", "310", "call", "")),
        ("MEO1V36A9", "MEO1V3", "", (1, "", "9", "call", "")),
        ("ERICB6XX", "ERICB", "", (12, "", "", "", "X")),
        ("ERICB6C", "ERICB", "", (3, "", "", "", "")),
        ("ERICB6CC", "ERICB", "", (3, "", "", "", "")),
        ("3ERICB6S", "ERICB", "gross_return", (7, "", "", "", "")),
        ("38TRA6SY", "8TRA", "", (7, "", "", "", "Y")),
    ],
)
def test_a_name_is_read_with_its_ticker_and_written_back_unchanged(name, ticker, type, parts):
    read = read_name(name, ticker, type)
    assert (read.month, read.day, read.strike, read.option_type, read.marker) == parts
    assert str(read) == name


@pytest.mark.parametrize(
    "name",
    ["", "ABC", "XYZ6C100", "ABCN6C100", "ABC6Z100", "ABC6C1,5", "ABC6C32Y100", "ABC6C100XY", "3ABC6C100", "XABC6C"],
)
def test_a_name_that_does_not_fit_is_refused(name):
    assert "ticker ABC" in refusal(read_name, name, "ABC").message


@pytest.mark.parametrize(
    ("old", "price", "new"),
    [
        ("ABC6L100", "100.00", "ABC6L80X"),
        ("ABC6X88.12X", "88.12", "ABC6X70.50Y"),
        ("ABC6M23Y650", "650", "ABC6M23Y520X"),
        ("ABC6L100B", "100", "ABC6L80X"),
        ("ABC6X", "97.13", "ABC6XX"),
        ("ABC6LCX", "97.13", "ABC6LCY"),
    ],
)
def test_an_adjusted_series_carries_its_new_strike_and_the_next_marker(old, price, new):
    result = run(EXTRAORDINARY, series(price, name=old), vwap="100")
    assert (column(result, "name"), column(result, "marker"), result["warnings"]) == ([new], [new[-1]], [])


def test_twelve_adjustments_use_up_the_markers_in_order():
    name, markers = "ABC6X", ""
    for _ in range(12):
        (name,) = column(run(HALVING, series(name=name)), "name")
        markers += name[-1]
    assert markers == "XYZQRSTUVWDE"
    assert "used up" in run(HALVING, series(name=name))["blockers"][0]["message"]


def test_a_merger_moves_every_series_to_the_acquirers_ticker_even_one_for_one():
    rows = series(name="ABC6L100"), series(name="3ABCN6S", ticker="ABCN")
    result = run(event("merger", new="1", held="1", ticker="XYZ"), *rows)
    assert (column(result, "name"), column(result, "ticker")) == (["XYZ6L100X", "3XYZ6SX"], ["XYZ", "XYZ"])


@pytest.mark.parametrize(
    ("row", "ticker", "words"),
    [
        (series(name="XYZ6C100"), "ABC", "cannot be read as the ticker ABC"),
        (series(name="6C100"), "", "without its ticker"),
        (series(name="36C"), "", "without its ticker"),
        (series(name="ABC6C95"), "ABC", "strike 95, but the price is 100"),
        (series(name="ABC6C100", type="put"), "ABC", "a call, but the type is put"),
        (series(name="ABC6C100", type="gross_return"), "ABC", "the type is gross return"),
        (series(name="ABC6C", type="call"), "ABC", "a forward or future"),
        (series(name="ABC6C100K"), "ABC", "not a marker"),
        (series(name="ABC6C100", settled_name="ABC6C51X"), "ABC", "strike 51, but the price is 50.00"),
    ],
)
def test_a_name_is_never_guessed_but_blocks_while_the_figures_are_still_given(row, ticker, words):
    result = run(HALVING, series(), row, underlying={"ticker": ticker})
    (blocker,) = result["blockers"]
    assert (blocker["kind"], blocker["indexes"], result["warnings"]) == ("name", [1], [blocker["message"]])
    assert words in blocker["message"]
    assert (column(result, "name"), column(result, "price")) == ([None, None], ["50.00", "50.00"])
