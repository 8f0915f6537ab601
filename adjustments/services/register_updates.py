"""Moving the register. Called from the transaction that publishes a notice, after its sign-off."""

import copy
import uuid
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import TypeVar

from accounts import audit
from adjustments.actions import EventAction
from adjustments.models import Adjustment, Calculation, Composition, Event, Series, Ticker, Underlying
from adjustments.models.register import RegisterRow
from adjustments.services import calculations, events, invalidation, isins, register, underlyings
from common import clock

Row = TypeVar("Row", Series, Composition)
Origin = RegisterRow.Origin

_SAME_CONTRACT = {
    Series: ("underlying_id", "name", "price", "contract_size", "contracts_multiplier"),
    Composition: ("shares",),
}


def apply(event: Event, calculation: Calculation, notice_number: str) -> None:
    """Put the calculation's series into the register, in place of any from an earlier notice of this event."""
    shares = _move(event, calculation, notice_number)
    _close(event, Event.State.ADJUSTED)
    invalidation.void_in(shares)


def withdraw(event: Event, notice_number: str = "") -> None:
    """Close the event, and give back what its adjustment had replaced."""
    shares = _move(event, None, notice_number) if register.standing_adjustment(event) else set()
    event.basket_names.filter(basket=None).delete()  # never published, so free for the event that takes its place
    _close(event, Event.State.WITHDRAWN)
    invalidation.void_in(shares)
    invalidation.void_neighbours(event)


def _close(event: Event, state: str) -> None:
    before = audit.values_of(event, "state")
    event.state, event.due_at, event.correction_reason = state, None, ""
    event.version += 1
    event.changes += 1
    event.save()
    audit.record(None, "closed the event", event, before=before, after={"state": state}, event_id=event.pk)


def _move(event: Event, calculation: Calculation | None, notice_number: str) -> set[int]:
    """Returns the shares that it bears on: those that had the series or were in the baskets, and those that now are."""
    assert event.ex_date
    shares = register.linked_underlyings(event.underlying)
    earlier = register.standing_adjustment(event)
    if earlier:
        earlier.reversed_by_notice = notice_number
        earlier.save()
    adjustment = Adjustment.objects.create(event=event, calculation=calculation, notice_number=notice_number)
    # The wrong figures did stand until they were corrected, and the register remembers that.
    day = max(event.ex_date, clock.today()) if earlier else event.ex_date
    baskets = list(_new_compositions(event, calculation)) if calculation else []
    series = list(_new_series(event, calculation)) if calculation else []
    baskets = _enter(Composition, baskets, adjustment, earlier, day)
    series = _enter(Series, series, adjustment, earlier, day)
    after = {"notice": notice_number, "series": len(series), "baskets": len(baskets)}
    before = {"notice": earlier.notice_number} if earlier else {}
    audit.record(None, EventAction.MOVED_REGISTER, adjustment, before=before, after=after, event_id=event.pk)

    shares |= register.linked_underlyings(event.underlying)
    shares |= set(Series.objects.filter(adjustment__event=event).values_list("underlying", flat=True).distinct())
    if earlier:
        isins.drop_those_of_replaced_series()
    _reopen_what_was_built_on_it(event, shares, {row.lineage for row in (*series, *baskets)}, notice_number)
    return shares


def _new_series(event: Event, calculation: Calculation) -> Iterator[Series]:
    working = calculations.working_of(calculation)
    old_rows = Series.objects.in_bulk(calculation.series_ids)
    homes = dict(Ticker.objects.values_list("code", "underlying"))
    for pk, new in zip(calculation.series_ids, working.result.series, strict=True):
        if not new.changed:
            continue
        if new.ticker not in homes:
            homes[new.ticker] = _other_share(event).pk
        old = old_rows[pk]
        yield Series(
            lineage=old.lineage,
            predecessor=old,
            underlying_id=homes[new.ticker],
            ticker=new.ticker,
            name=new.name,
            type=old.type,
            expiry=old.expiry,
            price=new.price,
            contract_size=new.contract_size,
            contracts_multiplier=int(new.contracts_multiplier),
            listed_on=old.listed_on,
            delisted_on=old.delisted_on,
        )


def _new_compositions(event: Event, calculation: Calculation) -> Iterator[Composition]:
    for change in calculation.baskets:
        if event.parsed_terms.new_ticker:
            _other_share(event)
        if change["composition_id"]:
            old = Composition.objects.get(pk=change["composition_id"])
            yield Composition(lineage=old.lineage, predecessor=old, basket=old.basket, shares=change["new_shares"])
        else:
            basket = _basket(event, change["ticker"])
            lineage = basket.compositions.values_list("lineage", flat=True).first() or uuid.uuid4()
            yield Composition(lineage=lineage, basket=basket, shares=change["new_shares"])


def _other_share(event: Event) -> Underlying:
    """The acquirer or the new company, entered now if the desk has not had reason to before."""
    code, share = event.parsed_terms.new_ticker, event.underlying
    other = Underlying(company=event.other_company, market=share.market, currency=share.currency)
    return Underlying.objects.filter(tickers__code=code).first() or underlyings.create(None, other, [code])


def _basket(event: Event, ticker: str) -> Underlying:
    name, share = event.basket_names.get(ticker=ticker), event.underlying
    if name.basket is None:
        company = f"Basket of {share.company} and {event.other_company}"[:200]
        basket = Underlying(
            company=company, isin=name.isin, market=share.market, currency=share.currency, is_basket=True
        )
        name.basket = underlyings.create(None, basket, [ticker])
        name.save()
    return name.basket


def _enter(
    model: type[Row], rows: list[Row], adjustment: Adjustment, earlier: Adjustment | None, day: date
) -> list[Row]:
    """Store the new rows and end those that they follow. Returns what was stored."""
    wrong = {row.lineage: row for row in model.objects.filter(adjustment=earlier, is_replaced=False)} if earlier else {}
    # What the correction leaves as it was keeps its row, and with it its ISIN.
    right = [row for row in rows if row.lineage in wrong and _is_same(row, wrong[row.lineage])]
    rebased = [row for row in right if row.predecessor_id != wrong[row.lineage].predecessor_id]
    for row in right:
        row.pk = wrong.pop(row.lineage).pk
    _update(model, [row.pk for row in right], adjustment=adjustment)
    model.objects.bulk_update(rebased, ["predecessor"], batch_size=300)
    kept = {row.lineage for row in right}
    rows = [row for row in rows if row.lineage not in kept]
    for row in rows:
        row.adjustment, row.origin = adjustment, Origin.CORRECTED if earlier else Origin.ADJUSTED

    replaced = [row.pk for row in wrong.values()]
    undone = wrong.keys() - {row.lineage for row in rows}
    if undone:
        lineages = model.objects.filter(adjustment=earlier).values("lineage")
        before = register.rows_before(adjustment.event, model.objects.filter(lineage__in=lineages))
        originals = [before[lineage] for lineage in undone if lineage in before]
        rows += map(_restored, originals)
        replaced += [row.pk for row in originals]

    ends = defaultdict(list)
    for row in rows:
        stood = wrong.pop(row.lineage, None) or row.predecessor
        row.notice_number, row.valid_from, row.valid_to = adjustment.notice_number, day, None
        if stood:
            row.valid_from, row.valid_to = _handover(stood, day), stood.valid_to
            ends[row.valid_from].append(stood.pk)
    for stood in wrong.values():  # a basket that is no longer made
        ends[_handover(stood, day)].append(stood.pk)
    for end, pks in ends.items():
        _update(model, pks, valid_to=end)
    _update(model, replaced, is_replaced=True)
    return model.objects.bulk_create(rows, batch_size=500)


def _is_same(row: Row, other: Row) -> bool:
    return all(getattr(row, name) == getattr(other, name) for name in _SAME_CONTRACT[type(row)])


def _restored(original: Row) -> Row:
    """The row again, in its old place among the adjustments, but standing from now."""
    row = copy.copy(original)
    row.pk, row.origin = None, Origin.RESTORED
    return row


def _handover(stood: RegisterRow, day: date) -> date:
    """The day within the old row's time on which the new one takes over."""
    return min(max(day, stood.valid_from or day), stood.valid_to or date.max)


def _update(model: type[Row], pks: list[int], **values: object) -> None:
    for some in register.in_batches(pks):
        model.objects.filter(pk__in=some).update(**values)


def _reopen_what_was_built_on_it(event: Event, shares: set[int], moved: set[uuid.UUID], number: str) -> None:
    """A later adjustment that started from other rows than it would now must be corrected in its turn."""
    later = Event.objects.filter(state=Event.State.ADJUSTED, underlying__in=shares, ex_date__gte=event.ex_date)
    for other in later.exclude(calculation=None):
        if other.order > event.order and _starts_elsewhere(other, moved):
            reason = f"Notice {number} changed the prices and contract sizes that this adjustment starts from."
            events.reopen(None, other, reason)


def _starts_elsewhere(event: Event, moved: set[uuid.UUID]) -> bool:
    calculation = event.calculation
    assert calculation
    if not calculations.working_of(calculation).result.adjusts:
        return False
    then = Series.objects.in_bulk(calculation.series_ids).values()
    if {row.pk for row in then if row.lineage in moved} != {
        row.pk for row in register.series_before(event) if row.lineage in moved
    }:
        return True
    changed_baskets = [basket["composition_id"] for basket in calculation.baskets]
    if Composition.objects.filter(pk__in=changed_baskets, is_replaced=True).exists():
        return True
    return calculation.method != "none" and any(row.lineage in moved for row in register.baskets_before(event))
