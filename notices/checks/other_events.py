"""Whether the event has been entered twice, or has neighbours that bear on it."""

from collections.abc import Iterator
from datetime import timedelta

from adjustments import core
from adjustments.models import Event
from adjustments.services import inputs
from common.refusal import Refusal
from notices.checks.finding import Finding, warning

# Our default: shorter than the month between the most frequent dividends.
NEAR = timedelta(days=20)


def findings(event: Event) -> Iterator[Finding]:
    others = event.underlying.events.exclude(pk=event.pk).exclude(state=Event.State.WITHDRAWN)
    for other in others:
        if other.is_called_off:
            continue
        described = f"the {other.name} with ex-date {other.ex_date or 'unknown'}"
        if event.ex_date and event.ex_date == other.ex_date:
            yield from _dividend_not_added_back(event, other)
        if _looks_the_same(event, other):
            yield warning(
                f"This looks like the same event as {described}, from the press release of {other.press_release_date}.",
                "terms",
            )
        elif other.state == Event.State.OPEN:
            yield warning(f"{event.underlying} has another open event: {described}.", "terms")


def _dividend_not_added_back(event: Event, other: Event) -> Iterator[Finding]:
    """VWAPex falls by a dividend too, so leaving it out would adjust for that dividend twice."""
    try:
        request, others_request = inputs.terms_request(event), inputs.terms_request(other)
    except Refusal:  # the day has been declared closed, which is an error of its own
        return
    uses_vwap_ex = any(alternative.key == "vwap_ex" for alternative in core.alternatives(request))
    pays = core.alternatives(others_request)[0].gross_return_deduction is not None
    if uses_vwap_ex and pays and not getattr(request.terms, "same_day_dividend", None):
        yield warning(f"The {other.name} has the same ex-date, but the terms add no dividend back to VWAPex.", "terms")


def _looks_the_same(event: Event, other: Event) -> bool:
    if event.kind != other.kind:
        return False
    if event.ex_date and other.ex_date:
        gap = abs(event.ex_date - other.ex_date)
        return not gap or (gap <= NEAR and event.parsed_terms == other.parsed_terms)
    return event.parsed_terms == other.parsed_terms and abs(event.press_release_date - other.press_release_date) <= NEAR
