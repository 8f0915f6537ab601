"""Running an event through the core, keeping the result, and proving later that it still comes out the same."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from threading import Lock
from typing import Any, TypedDict

from cachetools import LRUCache, cached

from accounts import audit
from adjustments import core
from adjustments.core.figures import fixed
from adjustments.models import Calculation, Event
from adjustments.services import inputs, register, schedule
from common.refusal import Refusal
from common.transactions import exclusive


class BasketChange(TypedDict):
    composition_id: int | None  # none for a basket that the event makes
    ticker: str
    isin: str
    held_as: str  # the ticker under which it holds the share
    old_shares: dict[str, str]
    new_shares: dict[str, str]


@dataclass(frozen=True)
class Working:
    request: core.Request
    result: core.Result


_workings: LRUCache[str, Working] = LRUCache(maxsize=8)
_workings_lock = Lock()


def indicative(event: Event, **market_data: Any) -> Working:
    """What the inputs give now, with any of them overridden (`vwap_cum=...`). It is never stored or published."""
    request = inputs.gather(event).request
    request = replace(request, market_data=replace(request.market_data, **market_data))
    return Working(request, core.calculate(request))


def run(event: Event) -> None:
    """Calculate the event if it is due and has all that it needs. Safe to repeat, and to run twice at once."""
    if not event.is_due or event.calculation_id or schedule.obstacles(event):
        return
    try:
        given = inputs.gather(event)
        working = Working(given.request, core.calculate(given.request))
    except Refusal as refusal:
        _unchanged(event).update(problem=refusal.message)
        return
    calculation = _record_of(event, given, working)
    with _workings_lock:
        _workings[calculation.digest] = working
    with exclusive():
        # The inputs were read without the lock. If one has changed since, that change has asked for a run of its own.
        if not _unchanged(event).filter(calculation=None).exists():
            return
        calculation.save()
        calculation.market_values.set(given.market_values)
        _unchanged(event).update(calculation=calculation, problem="")
        after = audit.values_of(calculation, "method", "factor", "digest")
        audit.record(None, "calculated", calculation, after=after, event_id=event.pk)


@cached(_workings, key=lambda calculation: calculation.digest, lock=_workings_lock)
def working_of(calculation: Calculation) -> Working:
    """A stored calculation as the core's own values, for the notice, the register and the working's page."""
    request = core.request_from_json(calculation.inputs)
    working = Working(request, core.calculate(request))
    if _figures(core.result_to_json(working.result)) != _figures(calculation.result):
        raise Refusal(f"{calculation} no longer gives the figures that were stored. Run `exdate verify`.")
    return working


def current(event: Event) -> Calculation | None:
    """The event's calculation, without its large columns until they are used."""
    return Calculation.objects.defer("inputs", "result", "series_ids").filter(pk=event.calculation_id or 0).first()


def adjusts(calculation: Calculation) -> bool:
    return calculation.method != "none" or working_of(calculation).result.adjusts


def gives_what_was_published(event: Event) -> bool:
    """Whether its inputs give the factor, the series and the baskets that stand in the register."""
    standing, now = register.standing_adjustment(event), current(event)
    if now is None:
        try:
            given = inputs.gather(event)
            now = _record_of(event, given, Working(given.request, core.calculate(given.request)))
        except Refusal:
            return False
    return bool(standing and standing.calculation and _outcome(standing.calculation) == _outcome(now))


def faults() -> Iterator[str]:
    """Recompute every stored calculation from its stored inputs, and say where one differs."""
    for calculation in Calculation.objects.iterator(chunk_size=20):
        name = f"{calculation} of event {calculation.event_id}"
        if _digest(calculation.inputs) != calculation.digest:
            yield f"{name}: its inputs do not match their digest."
        try:
            request = core.request_from_json(calculation.inputs)
            working = Working(request, core.calculate(request))
        except Refusal as refusal:
            yield f"{name}: its inputs are refused. {refusal.message}"
            continue
        stored, again = _figures(calculation.result), _figures(core.result_to_json(working.result))
        stored["factor column"], again["factor column"] = calculation.factor, working.result.factor
        for basket in calculation.baskets:
            if basket["composition_id"]:
                stored[basket["ticker"]] = basket["new_shares"]
                again[basket["ticker"]] = _holding_after(basket["old_shares"], basket["held_as"], working)
        for key in stored | again:
            if stored.get(key) != again.get(key):
                yield f"{name}: {key} is stored as {stored.get(key)} but comes out as {again.get(key)}."


def _figures(result: dict[str, Any]) -> dict[str, Any]:
    """What members act on. The words of the working may be improved in a later version; these may not move."""
    figures = {key: result[key] for key in ("method", "factor", "vwap_cum", "recalculation_date", "suspension")}
    for number, row in enumerate(result["series"], start=1):
        keys = ("name", "price", "contract_size", "contracts_multiplier", "deliverable")
        figures[f"series {number}"] = [row.get(key) for key in keys]
    return figures


def _outcome(calculation: Calculation) -> dict[str, Any]:
    baskets = {basket["ticker"]: (basket["isin"], basket["new_shares"]) for basket in calculation.baskets}
    return _figures(calculation.result) | {"baskets": baskets}


def _unchanged(event: Event) -> Any:
    return Event.objects.filter(pk=event.pk, changes=event.changes)


def _digest(request: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()


def _record_of(event: Event, given: inputs.Inputs, working: Working) -> Calculation:
    request = core.request_to_json(working.request)
    return Calculation(
        event=event,
        event_changes=event.changes,
        inputs=request,
        digest=_digest(request),
        result=core.result_to_json(working.result),
        series_ids=[row.pk for row in given.series],
        baskets=[*_baskets_made(event, working), *_baskets_changed(event, given, working)],
        method=working.result.method,
        factor=working.result.factor,
    )


def _baskets_made(event: Event, working: Working) -> Iterator[BasketChange]:
    if working.result.method != "basket":
        return
    sizes = {row.contract_size for row in working.request.series}
    for name in event.basket_names.all():
        if name.contract_size in sizes:
            ticker = event.underlying.ticker
            old = {ticker: fixed(name.contract_size)}
            new = _holding_after(old, ticker, working)
            yield BasketChange(
                composition_id=None, ticker=name.ticker, isin=name.isin, held_as=ticker, old_shares=old, new_shares=new
            )


def _baskets_changed(event: Event, given: inputs.Inputs, working: Working) -> Iterator[BasketChange]:
    for row in given.baskets:
        held_as = next(ticker for ticker in event.underlying.ticker_codes if ticker in row.shares)
        new = _holding_after(row.shares, held_as, working)
        if new != row.shares:
            basket = row.basket
            yield BasketChange(
                composition_id=row.pk,
                ticker=basket.ticker,
                isin=basket.isin,
                held_as=held_as,
                old_shares=row.shares,
                new_shares=new,
            )


def _holding_after(shares: dict[str, str], held_as: str, working: Working) -> dict[str, str]:
    counts = {ticker: Decimal(count) for ticker, count in shares.items()}
    held = counts.pop(held_as)
    for ticker, count in core.adjust_holding(working.request, working.result, held).items():
        key = held_as if ticker == working.request.underlying.ticker else ticker
        counts[key] = counts.get(key, Decimal(0)) + count
    return {ticker: fixed(count) for ticker, count in counts.items()}
