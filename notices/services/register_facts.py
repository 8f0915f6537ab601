"""What a result or a withdrawal does to the register, as facts for its notice."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any
from uuid import UUID

from adjustments import core
from adjustments.models import Calculation, Composition, Event, Series
from adjustments.services import inputs, moves, register, replays, workings
from adjustments.services.moves import Move, SeriesMove
from notices.document import Basket, Shares
from notices.facts import ContractFacts


def of(event: Event, calculation: Calculation | None) -> dict[str, Any]:
    """Some of the fields of EventFacts. Without a calculation, those of the event's withdrawal."""
    planned, standing = moves.of(event, calculation), register.standing_adjustment(event)
    told = _as_published(standing.calculation) if standing and standing.calculation and calculation else {}
    covered = workings.working_of(calculation).request.series if calculation else ()
    contracts = [
        _contract(key, move, start, told.get(key), is_first=standing is None)
        for (key, move), start in zip_longest(planned.series.items(), covered)
    ]
    starts = {
        (each.start.name, each.start.isin): told[key][0]
        for key, each in zip(planned.series, contracts, strict=True)
        if key in told
    }
    may_reach_others = (
        standing or event.parsed_terms.new_ticker or planned.baskets or any(each.held for each in contracts)
    )
    return {
        "contracts": tuple(contracts[: len(covered)]),
        "given_back": tuple(contracts[len(covered) :]),
        "started_from": {now: (then.name, then.isin) for now, then in starts.items() if now != (then.name, then.isin)},
        "baskets": tuple(_baskets(calculation, planned.baskets, is_first=standing is None)),
        "later_notices": _later_notices(event, calculation) if may_reach_others else (),
    }


def _as_published(calculation: Calculation) -> dict[UUID, tuple[core.Series, bool]]:
    """What each contract started from, and whether that was its listed row."""
    rows = Series.objects.only("lineage", "adjustment").in_bulk(calculation.series_ids)
    given = zip(calculation.series_ids, workings.working_of(calculation).request.series, strict=True)
    return {rows[pk].lineage: (series, rows[pk].adjustment_id is None) for pk, series in given if pk in rows}


def _contract(
    key: UUID, move: SeriesMove, start: core.Series | None, told: tuple[core.Series, bool] | None, *, is_first: bool
) -> ContractFacts:
    assert move.start
    start, held = start or inputs.as_series(move.start), _held(move, is_first=is_first)
    if held is None and told is None:
        return ContractFacts(id=str(key), start=start)
    is_relisted = told and told[1] and not move.start.adjustment_id and told[0].terms != start.terms
    return ContractFacts(
        id=str(key),
        start=start,
        held=held and inputs.as_series(held),
        contracts=move.contracts,
        entered_as=told[0] if told and is_relisted else None,
    )


def _held(move: Move[Any], *, is_first: bool) -> Any:
    """None where members hold what the notice starts from, or where a later adjustment of it still stands."""
    held = move.chain.held
    if move.is_as_published:
        return None if is_first or held != (move.published or move.start) else held
    return None if is_first and held == move.start else held


def _baskets(calculation: Calculation | None, planned: list[Move[Composition]], *, is_first: bool) -> Iterator[Basket]:
    changes = {change["ticker"]: change for change in calculation.baskets} if calculation else {}
    for move in planned:
        held = _held(move, is_first=is_first)
        as_held = _shares(held.shares) if held else ()
        if change := changes.get(move.basket):
            old, new, is_new = (
                _shares(change["old_shares"]),
                _shares(change["new_shares"]),
                not change["composition_id"],
            )
            yield Basket(
                ticker=move.basket,
                isin=change["isin"],
                old_shares=old,
                new_shares=new,
                is_new=is_new,
                held_shares=as_held,
            )
        elif move.start:
            new = _shares(move.start.shares)
            old = new if calculation else as_held
            yield Basket(
                ticker=move.basket,
                isin=move.start.basket.isin,
                old_shares=old,
                new_shares=new,
                is_new=False,
                held_shares=as_held,
            )


def _shares(counts: dict[str, str]) -> Shares:
    return tuple(sorted(counts.items()))


def _later_notices(event: Event, calculation: Calculation | None) -> tuple[str, ...]:
    standing = map(register.standing_adjustment, replays.reached_by(event, calculation))
    return tuple(dict.fromkeys(each.notice_number for each in standing if each))
