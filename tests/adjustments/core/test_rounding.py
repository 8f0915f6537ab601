"""Each rounding, just below a tie, on it and just above it. Every tie follows an even digit, so half-even fails."""

from decimal import Decimal
from fractions import Fraction

import pytest

from adjustments.core import adjust_price, calculate
from adjustments.core.figures import fixed, round_half_up, unrounded
from tests.adjustments.core.builders import BASKET, EXTRAORDINARY, HALVING, column, event, refusal, request, run, series


@pytest.mark.parametrize(
    ("vwap", "rounded"),
    [("99.123456784999", "99.12345678"), ("99.123456785", "99.12345679"), ("99.123456785001", "99.12345679")],
)
def test_the_vwap_is_rounded_to_eight_decimals(vwap, rounded):
    assert run(EXTRAORDINARY, vwap=vwap)["vwap_cum"] == rounded


def test_the_rounded_vwaps_are_the_ones_used_and_neither_may_be_zero():
    terms = event("other_rights")
    assert run(terms, vwap="0.000000035", data={"vwap_ex": "0.000000014"})["factor"] == "0.2500000"
    assert refusal(run, terms, vwap="1", data={"vwap_ex": "0.000000004"}).field == "vwap_ex"


@pytest.mark.parametrize(
    ("dividend", "factor"),
    [("1.234575" + "0" * 23 + "1", "0.9876542"), ("1.234575", "0.9876543"), ("1.234574" + "9" * 24, "0.9876543")],
)
def test_the_factor_is_rounded_once_to_seven_decimals(dividend, factor):
    assert run(event("dividend", extraordinary=dividend), vwap="100")["factor"] == factor


def test_a_tie_reached_through_recurring_decimals_is_still_a_tie():
    # 1/3 x (1 - S/3) + S/3 with S = 0.000000525 is exactly 0.33333345.
    terms = event("rights_issue", new="2", held="1", issue_price="0.000000525")
    assert run(terms, vwap="3")["factor"] == "0.3333335"


def test_the_rounded_factor_is_the_one_applied():
    result = run(event("dividend", extraordinary="1"), series("900000", "100000000"), vwap="3")
    assert (column(result, "price"), column(result, "contract_size")) == (["600000.03"], ["149999993"])


@pytest.mark.parametrize(
    ("currency", "price", "new"),
    [
        ("SEK", "20.049", "10.02"),
        ("SEK", "20.05", "10.03"),
        ("SEK", "20.051", "10.03"),
        ("EUR", "20.0049", "10.002"),
        ("EUR", "20.005", "10.003"),
        ("EUR", "20.0051", "10.003"),
    ],
)
def test_prices_have_two_decimals_and_three_in_euro(currency, price, new):
    assert column(run(HALVING, series(price), underlying={"currency": currency}), "price") == [new]


@pytest.mark.parametrize(("size", "new"), [("129.99", "162"), ("130", "163"), ("130.01", "163")])
def test_sizes_go_to_the_nearest_share(size, new):
    assert column(run(EXTRAORDINARY, series(size=size), vwap="100"), "contract_size") == [new]


@pytest.mark.parametrize(("size", "new"), [("104", "10"), ("105", "11"), ("106", "11")])
def test_a_baskets_new_shares_go_to_the_nearest_share(size, new):
    assert column(run(BASKET, series(size=size)), "deliverable") == [{"ABC": size, "NEW": new}]


@pytest.mark.parametrize(("rate", "new"), [("6.17500001", "93.82"), ("6.175", "93.83"), ("6.17499999", "93.83")])
def test_a_converted_dividend_is_not_rounded_before_it_comes_off_a_gross_return_price(rate, new):
    terms = event("dividend", ordinary="1", currency="USD")
    assert column(run(terms, series(type="gross_return"), data={"fx_rate": rate}), "price") == [new]


def test_a_rule_set_decides_every_number_of_decimals():
    rules = {"vwap_decimals": "1", "factor_decimals": "3", "price_decimals": "4", "size_decimals": "2"}
    result = run(event("dividend", extraordinary="1"), series("1.11"), vwap="3.04", rules=rules)
    assert (result["vwap_cum"], result["factor"]) == ("3.0", "0.667")
    assert (column(result, "price"), column(result, "contract_size")) == (["0.7404"], ["149.93"])
    assert result["steps"][0]["rounding"] == "rounded half up to 1 decimal"


@pytest.mark.parametrize(("value", "rounded"), [("-0.125", "-0.13"), ("-0.124", "-0.12"), ("-0.004", "0.00")])
def test_a_negative_tie_goes_away_from_zero_and_zero_has_no_sign(value, rounded):
    assert fixed(round_half_up(Decimal(value), 2)) == rounded


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (Fraction(2, 3), "0.6666666666666666"),
        (Fraction(-1, 8), "-0.125"),
        (Fraction(100), "100"),
        (Fraction(1, 10**8), "0.00000001"),
    ],
)
def test_the_working_cuts_an_endless_value_and_never_prints_an_exponent(value, shown):
    assert fixed(unrounded(value)) == shown


@pytest.mark.parametrize(("price", "new"), [("20.049", "10.02"), ("20.05", "10.03"), ("20.051", "10.03")])
def test_one_trades_price_is_rounded_as_a_series_is(price, new):
    asked = request(HALVING)
    assert fixed(adjust_price(asked, calculate(asked), Decimal(price))) == new


def test_the_mean_of_two_valuations_keeps_its_last_decimal():
    valuations = ["0", "0", "0", "0." + "0" * 29 + "1", "1", "1"]
    steps = run(event("other_rights"), vwap="1", data={"valuations": valuations})["steps"]
    assert steps[1]["value"] == "0." + "0" * 30 + "5"
