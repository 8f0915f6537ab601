"""Seeded random events, against the rules restated here in other algebra on exact fractions."""

import math
import random
import statistics
from decimal import Decimal
from fractions import Fraction

import pytest

from adjustments.core import calculate
from tests.adjustments.core.builders import event, request, series

HALF = Fraction(1, 2)
EXAMPLES = 100


def nearest(value, decimals):
    return Fraction(math.floor(value * 10**decimals + HALF), 10**decimals)


class Draw:
    """Draws figures as exact fractions, and keeps each one's text for the request."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.terms, self.data, self.full = {}, {}, self.random.random() < 0.5
        self.vwap = self.market("vwap_cum", 200, 900)

    def text(self, low, high, decimals):
        return f"{Decimal(self.random.randint(low * 10**decimals, high * 10**decimals)).scaleb(-decimals):f}"

    def term(self, key, low, high, decimals=3):
        self.terms[key] = self.text(low, high, decimals)
        return Fraction(self.terms[key])

    def optional(self, key, high):
        return self.term(key, 0, high) if self.random.random() < 0.5 else 0

    def shares(self, key):
        return self.term(key, 1, 12, 0)

    def market(self, key, low, high):
        self.data[key] = self.text(low, high, 8)
        return Fraction(self.data[key])

    def rate(self):
        if self.random.random() < 0.5:
            return 1
        self.terms["currency"] = "USD"
        return self.market("fx_rate", 1, 9)


# Each returns the exact factor, and how many shares one share becomes where that can multiply the contracts.
def dividend(draw, key="extraordinary"):
    rate = draw.rate()
    ordinary, paid = draw.optional("ordinary", 9) * rate, draw.term(key, 1, 9) * rate
    return (1 - (ordinary + paid) / draw.vwap if draw.full else 1 - paid / (draw.vwap - ordinary)), 1


def ordinary_dividend(draw):
    paid = draw.term("ordinary", 1, 9) * draw.rate()
    return (1 - paid / draw.vwap if draw.full else 1), 1


def capital_repayment(draw):
    return dividend(draw, "amount")


def rights_issue(draw):
    new, held = draw.shares("new"), draw.shares("held")
    cost = (draw.term("issue_price", 0, 300) + draw.optional("dividend_disadvantage", 9)) * draw.rate()
    price_ex_rights = (held * draw.vwap + new * cost) / (held + new)
    return min(price_ex_rights / draw.vwap, 1), 1


def split(draw):
    growth = draw.shares("after") / draw.shares("before")
    return (1 - draw.optional("redemption", 99) / draw.vwap) / growth, growth


def bonus_issue(draw):
    growth = 1 + draw.shares("new") / draw.shares("held")
    return 1 / growth, growth


def merger(draw):
    draw.terms["ticker"] = "XYZ"
    return draw.shares("held") / draw.term("new", 1, 9, 4), 1


def other_rights(draw, low=0, high=1000):
    valuations = draw.data["valuations"] = [draw.text(0, 50, 2) for _ in range(draw.random.randint(0, 9))]
    added_back, vwap_ex = draw.optional("same_day_dividend", 9), draw.market("vwap_ex", 100, 600)
    if len(valuations) >= 5:
        return 1 - statistics.median(map(Fraction, valuations)) / draw.vwap, 1
    return min((sorted([low, vwap_ex, high])[1] + added_back) / draw.vwap, 1), 1


def rights_in_an_interval(draw):
    draw.terms["vwap_ex_interval"] = ["250", "400"]
    return other_rights(draw, 250, 400)


def spin_off(draw):
    draw.terms.update(new="1", held="10", ticker="NEW", listed=False)
    return other_rights(draw)


@pytest.mark.parametrize(
    ("kind", "oracle"),
    [
        *((oracle.__name__, oracle) for oracle in (dividend, capital_repayment, rights_issue, split, bonus_issue)),
        *((oracle.__name__, oracle) for oracle in (merger, other_rights, spin_off)),
        ("dividend", ordinary_dividend),
        ("other_rights", rights_in_an_interval),
    ],
)
def test_each_kind_agrees_with_exact_fractions_and_keeps_the_value_within_the_rounding_bound(kind, oracle):
    adjusted = 0
    for seed in range(EXAMPLES):
        draw = Draw(f"{oracle.__name__} {seed}")
        exact, growth = oracle(draw)
        places = {
            key: draw.random.randint(*span) for key, span in [("factor", (4, 8)), ("price", (2, 4)), ("size", (0, 4))]
        }
        price, size = draw.text(1, 999, 2), draw.text(20, 2000, 0)
        rules = {f"{key}_decimals": str(count) for key, count in places.items()}
        result = calculate(
            request(event(kind, **draw.terms), series(price, size), data=draw.data, full=draw.full, rules=rules)
        )

        (row,), factor = result.series, nearest(exact, places["factor"])
        if factor == 1 and kind != "merger":
            assert (result.method, row.price, row.contract_size) == ("none", Decimal(price), Decimal(size)), seed
            continue
        adjusted += 1
        contracts = growth if growth == int(growth) else 1
        exact_price, exact_size = Fraction(price) * factor, Fraction(size) / factor / contracts
        assert (result.factor, row.contracts_multiplier) == (factor, contracts), seed
        assert row.price == nearest(exact_price, places["price"]), seed
        assert row.contract_size == nearest(exact_size, places["size"]), seed

        moved = Fraction(row.price) * Fraction(row.contract_size) * contracts - Fraction(price) * Fraction(size)
        half_tick, half_share = HALF / 10 ** places["price"], HALF / 10 ** places["size"]
        assert row.value_change == moved, seed
        assert abs(moved) <= contracts * (half_tick * exact_size + half_share * exact_price + half_tick * half_share)
    assert adjusted > EXAMPLES / 4


def test_a_basket_keeps_every_price_and_delivers_the_nearest_number_of_new_shares():
    for seed in range(EXAMPLES):
        draw = Draw(seed)
        ratio = draw.shares("new") / draw.shares("held")
        price, size = draw.text(1, 999, 2), draw.text(1, 2000, 0)
        (row,) = calculate(
            request(event("spin_off", ticker="NEW", listed=True, **draw.terms), series(price, size))
        ).series
        assert (row.price, row.deliverable) == (
            Decimal(price),
            {"ABC": int(size), "NEW": nearest(int(size) * ratio, 0)},
        )


def test_a_gross_return_price_falls_by_the_whole_converted_dividend_and_keeps_its_size():
    for seed in range(EXAMPLES):
        draw = Draw(seed)
        paid = (draw.term("ordinary", 1, 9) + draw.optional("extraordinary", 9)) * draw.rate()
        price = draw.text(200, 999, 2)
        asked = request(
            event("dividend", **draw.terms), series(price, "103", type="gross_return"), data=draw.data, full=draw.full
        )
        (row,) = calculate(asked).series
        assert (row.price, row.contract_size) == (nearest(Fraction(price) - paid, 2), 103)
