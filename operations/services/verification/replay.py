"""Holds the register to what should stand, and names the series and the event to correct where it does not."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby
from typing import Any

from django.db.models import Count, F

from accounts.models import AuditEntry
from adjustments import core
from adjustments.models import Adjustment, Event, Series, Ticker
from adjustments.services import replays, workings
from common.refusal import Refusal
from common.text import day_in_words
from notices.checks.completeness import looks_expired
from notices.checks.register import ENTERED_LATE
from operations.services.verification.notes import Note

MOST_NAMED = 5


def against_the_replay() -> Iterator[str]:
    homes = dict(Ticker.objects.values_list("code", "underlying"))
    waiting = set(Adjustment.objects.values_list("event__underlying", flat=True))
    while waiting:
        share = min(waiting)
        waiting -= replays.connected({share}, homes)
        being_corrected: set[Any] = set()
        try:
            differences = replays.differences(share)
        except (Refusal, LookupError, ValueError, ArithmeticError) as error:
            yield f"The events of underlying {share} cannot be replayed, since what is stored is damaged: {error!r}."
            continue
        for event, difference in differences.items():
            keys = {*(row.lineage for row in difference.series), *difference.baskets}
            names = _named([*map(str, difference.series), *difference.baskets])
            if event.state == Event.State.CORRECTING or (keys and keys <= being_corrected):
                being_corrected |= keys
                yield Note(f"{names}: {_described(event)} awaits its correction.")
            else:
                yield f"{names}: not as it should stand after {_described(event)}. Correct that event."
    yield from _corrected_under_other_rules()
    yield from _entered_after_the_ex_date()


def _corrected_under_other_rules() -> Iterator[str]:
    """Release 1.0.0 corrected an event with the 100 % flag and the rule set of the day of the correction."""
    standing = Adjustment.objects.filter(reversed_by_notice="", event__state=Event.State.ADJUSTED).exclude(
        calculation=None
    )
    for adjustment in standing.alias(results=Count("event__adjustments")).filter(results__gt=1).select_related("event"):
        event, first = adjustment.event, adjustment.event.adjustments.all()[0].calculation
        assert adjustment.calculation
        assert first
        now, then = workings.working_of(adjustment.calculation), workings.working_of(event.rules_from or first).request
        is_in_doubt = event.rules_from_id == adjustment.calculation_id and not _was_asked_for(event)
        then = workings.working_of(first).request if is_in_doubt else then
        if (then.underlying, then.rules) == (now.request.underlying, now.request.rules):
            continue
        try:
            right = core.calculate(replace(now.request, underlying=then.underlying, rules=then.rules)).series
            wrong = [
                a.old.name
                for a, b in zip(now.result.series, right, strict=True)
                if (a.price, a.contract_size) != (b.price, b.contract_size)
            ]
        except Refusal:  # Under its own flag it needs a VWAP.
            wrong = [row.old.name for row in now.result.series]
        if wrong:
            fault = (
                f"{_named(wrong)}: {_described(event)} was corrected with another 100 % flag or rule set than at first."
            )
            yield Note(f"{fault} Check that this was meant.") if is_in_doubt else f"{fault} Correct that event."


def _was_asked_for(event: Event) -> bool:
    return AuditEntry.objects.filter(event_id=event.pk, after__has_key="takes_current_rules").exists()


def _entered_after_the_ex_date() -> Iterator[str]:
    made = Series.objects.filter(
        is_replaced=False,
        adjustment__event__state=Event.State.ADJUSTED,
        undated_since__gte=F("adjustment__event__ex_date"),
    )
    for event, same in groupby(
        made.select_related("adjustment__event").order_by("adjustment", "pk"),
        lambda row: row.adjustment and row.adjustment.event,
    ):
        assert event
        rows = [(row, row.undated_since or date.min) for row in same]
        if late := [
            row.name
            for row, day in rows
            if day > event.order[0] + ENTERED_LATE and row.trades_on(day) and not looks_expired(row, day)
        ]:
            yield (
                f"{_named(late)}: entered without a listing day long after {_described(event)}, and yet adjusted "
                "for it. Withdraw that event, or correct it and give the listing day."
            )
        elif unsure := [row.name for row, day in rows if row.trades_on(day) and not looks_expired(row, day)]:
            yield Note(
                f"{_named(unsure)}: entered without a listing day on or after the day of {_described(event)}. "
                "If that was its first day, correct that event."
            )


def _described(event: Event) -> str:
    return f"the {event.name} in {event.underlying} of {day_in_words(event.order[0])} (event {event.pk})"


def _named(names: list[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
