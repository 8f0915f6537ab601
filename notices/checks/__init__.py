"""Checks before sign-off, for the slips that real notices have had. docs/checks.md lists them with their limits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from adjustments.models import Event
from common.memo import memoize
from notices.checks import characters, completeness, free_text, market_data, other_events
from notices.checks.finding import Finding
from notices.document import Document
from notices.models import Notice

__all__ = ["Finding", "findings", "in_draft", "in_market_data"]

in_market_data = market_data.findings


def findings(notice: Notice) -> list[Finding]:
    """Those of an unpublished notice's newest revision, errors first, each warning with any reason given for it."""
    return memoize(("findings", notice.pk), lambda: _findings(notice)) if notice.is_open else []


def _findings(notice: Notice) -> list[Finding]:
    reasons = {explanation.key: explanation for explanation in notice.explanations.select_related("author")}
    found = in_draft(notice, list(notice.events.select_related("underlying")), notice.current.document)
    return [replace(finding, explanation=None if finding.is_error else reasons.get(finding.key)) for finding in found]


def in_draft(notice: Notice, events: Sequence[Event], document: Document) -> list[Finding]:
    """The same checks on a notice that is still being typed. Nothing need be stored."""
    return sorted(dict.fromkeys(_all(notice, events, document)), key=lambda finding: not finding.is_error)


def _all(notice: Notice, events: Sequence[Event], document: Document) -> Iterator[Finding]:
    yield from completeness.people(notice, document)
    yield from completeness.names_given_back(notice, events[0])
    yield from characters.findings(document)
    yield from free_text.findings(notice, events, document)
    if notice.stage not in (Notice.Stage.ANNOUNCEMENT, Notice.Stage.RESULT):
        yield from completeness.isins_left_out(notice, events[0])
        return
    for event in events:
        found = [
            *completeness.findings(notice, event, document),
            *other_events.findings(event),
            *market_data.findings(event, terms_only=notice.stage == Notice.Stage.ANNOUNCEMENT),
        ]
        prefix = f"{event.underlying}: " if len(events) > 1 else ""
        yield from (replace(finding, message=prefix + finding.message, event_id=event.pk) for finding in found)
