"""What should stand in the register, worked out from the rule book in fractions. It shares no code with Exdate."""

from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from math import floor


def rounded(value, decimals=0):
    return Fraction(floor(value * 10**decimals + Fraction(1, 2)), 10**decimals)


@dataclass(frozen=True)
class Contract:
    on: str | tuple  # a ticker, or the basket of an event and a size
    is_gross_return: bool
    price: Fraction
    size: Fraction
    listed_on: date
    delisted_on: date = date.max
    count: Fraction = Fraction(1)  # contracts for each one that was listed


@dataclass(frozen=True)
class Event:
    order: tuple  # ex-date, sequence and id
    ticker: str
    terms: dict
    vwap: Fraction
    is_full: bool

    def term(self, key):
        return Fraction(self.terms.get(key, 0))

    @property
    def factor(self):
        kind, ordinary, extra = self.terms["kind"], self.term("ordinary"), self.term("extraordinary")
        if kind == "dividend":
            exact = (self.vwap - ordinary - extra) / (self.vwap - (0 if self.is_full else ordinary))
        elif kind == "split":
            exact = self.term("before") / self.term("after")
        else:
            exact = self.term("held") / self.term("new") if kind == "merger" else 1
        return rounded(exact, 7)


def should_stand(listed, events):
    """Each contract, and what each basket delivers, after all these events."""
    contracts, baskets = dict(listed), {}
    for day in sorted({event.order[0] for event in events}):
        on_the_eve = {key: each.on for key, each in contracts.items() if each.listed_on < day < each.delisted_on}
        eve_baskets, split_by = {key: dict(shares) for key, shares in baskets.items()}, {}
        for event in sorted((each for each in events if each.order[0] == day), key=lambda each: each.order):
            ticker, earlier = event.ticker, split_by.get(event.ticker, 1)
            for basket, shares in baskets.items():
                inside = [key for key in on_the_eve if contracts[key].on == basket]
                if basket in eve_baskets:
                    held = eve_baskets[basket].get(ticker)
                else:
                    held = shares.get(ticker, 0) * earlier if basket[0] == ticker else None
                if inside and ticker in shares and held is not None:
                    _adjust_basket(event, shares)
                    for key in inside:
                        contracts[key] = _in_basket(event, contracts[key], held)
            for key in [key for key, on in on_the_eve.items() if on == ticker == contracts[key].on]:
                contracts[key] = _adjusted(event, contracts[key], earlier, baskets)
            if event.terms["kind"] != "dividend":
                split_by[ticker] = earlier * event.factor
    return contracts, baskets


def _adjusted(event, contract, earlier, baskets):
    kind, factor = event.terms["kind"], event.factor
    if kind == "spin_off":
        basket = (event.ticker, event.order, contract.size)
        baskets[basket] = {event.ticker: contract.size}
        _adjust_basket(event, baskets[basket])
        return replace(contract, on=basket)
    if kind == "dividend" and contract.is_gross_return:
        paid = event.term("ordinary") + event.term("extraordinary")
        return replace(contract, price=rounded(contract.price - paid * earlier, 2))
    multiple = event.term("after") / event.term("before") if kind == "split" else 1
    multiple = multiple if multiple == int(multiple) else 1
    return replace(
        contract,
        on=event.terms["ticker"] if kind == "merger" else contract.on,
        price=rounded(contract.price * factor, 2),
        size=rounded(contract.size / factor / multiple),
        count=contract.count * multiple,
    )


def _adjust_basket(event, shares):
    kind, other = event.terms["kind"], event.terms.get("ticker", event.ticker)
    if kind == "spin_off":
        new = shares[event.ticker] * event.term("new") / event.term("held")
    else:
        new = shares.pop(event.ticker) / event.factor
    shares[other] = shares.get(other, 0) + rounded(new)


def _in_basket(event, contract, held):
    if not contract.is_gross_return or event.is_full:
        return contract
    return replace(contract, price=rounded(contract.price - event.term("ordinary") * held / contract.size, 2))
