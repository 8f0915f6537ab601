"""A refusal names the input, the cause and the value, in words that are safe to print."""

import pytest

from adjustments.core.figures import parse_figure, quote
from tests.adjustments.core.builders import EXTRAORDINARY, UNLISTED, event, refusal, run


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("x" * 40, f'"{"x" * 40}"'),
        ("x" * 41, f'"{"x" * 40}…"'),
        ("a\x1b\ud800", '"a??"'),
        ([[1]], "a list"),
        ({"a": 1}, "an object"),
    ],
    ids=range(5),
)
def test_input_is_quoted_short_and_printable(value, shown):
    assert quote(value) == shown


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1.5, "price"), '"price" must be a number in a string, such as "12.50", not the bare value "1.5".'),
        ((None,), 'The figure must be a number in a string, such as "12.50", not null.'),
        (([],), 'The figure must be a number in a string, such as "12.50", not a list.'),
        (("0" * 48,), f'The figure may have 15 digits before the point and 30 after, not "{"0" * 40}…".'),
    ],
)
def test_a_bad_figure_is_named_with_its_value(arguments, message):
    assert refusal(parse_figure, *arguments).message == message


def test_the_least_that_an_amount_may_be_is_stated():
    assert "must be zero or more, not -5." in refusal(run, event("dividend", ordinary="-5")).message
    assert "must be above zero, not 0." in refusal(run, event("capital_repayment", amount="0")).message


def test_without_an_ex_date_a_missing_inputs_day_is_given_in_words():
    assert refusal(run, {**EXTRAORDINARY, "currency": "USD"}).message == (
        "The VWAP of the bank day before the ex-date is missing. "
        "The exchange rate of the bank day before the ex-date, in SEK per USD, is missing."
    )
    assert "the VWAP of the ex-date" in refusal(run, UNLISTED, vwap="100").message
