"""Checks before sign-off, for the slips that real notices have had. docs/checks.md lists them with their limits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from adjustments.models import Event
from common.memo import memoize
from notices.checks import characters, completeness, free_text, market_data, other_events, register
from notices.checks.finding import Finding
from notices.document import Document
from notices.models import Notice

__all__ = ["Finding", "findings", "in_draft", "in_market_data"]

in_market_data = market_data.findings


def findings(notice: Notice) -> list[Finding]:
    """Those of an unpublished notice's newest revision, errors first, each warning with any reason given for it."""
    return memoize(("findings", notice.pk), lambda: _findings(notice)) if notice.is_open else []


def _findings(notice: Notice) -> list[Finding]:
    found = in_draft(notice, notice.events_in_order(), notice.current.document)
    reasons = list(notice.explanations.select_related("author").reverse()) if found else []
    return [
        each
        if each.is_error
        else replace(each, explanation=next((one for one in reasons if one.key in each.keys), None))
        for each in found
    ]


def in_draft(notice: Notice, events: Sequence[Event], document: Document) -> list[Finding]:
    """The same checks on a notice that is still being typed. Nothing need be stored."""
    return sorted(dict.fromkeys(_all(notice, events, document)), key=lambda finding: not finding.is_error)


def _all(notice: Notice, events: Sequence[Event], document: Document) -> Iterator[Finding]:
    yield from completeness.people(notice, document)
    yield from characters.findings(document)
    yield from free_text.findings(notice, events, document)
    for event in events:
        found = [*completeness.names_given_back(notice, event), *completeness.isins_left_out(notice, event)]
        if notice.stage in (Notice.Stage.ANNOUNCEMENT, Notice.Stage.RESULT):
            found += completeness.findings(notice, event, document)
            found += other_events.findings(event)
            found += market_data.findings(event, terms_only=notice.stage == Notice.Stage.ANNOUNCEMENT)
        if notice.stage == Notice.Stage.RESULT:
            found += register.findings(event)
        share = str(event.underlying) if len(events) > 1 else ""
        yield from (replace(finding, share=share, event_id=event.pk) for finding in found)
