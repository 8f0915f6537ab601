"""Whether the notice is whole, on time, and true to what members were told."""

from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal
from typing import Any

from django.utils import timezone

from accounts.models import User
from adjustments import core
from adjustments.core.names import read_name
from adjustments.models import Event
from adjustments.services import calculations, isins, register
from common import clock
from common.refusal import Refusal
from common.text import day_in_words
from notices import published
from notices.checks.finding import Finding, error, warning
from notices.document import Document, Subject
from notices.models import Notice

# Stockholm time. Our default: the four markets open together.
OPENING = time(9, 0)


def people(notice: Notice, document: Document) -> Iterator[Finding]:
    for person in User.objects.filter(pk__in=[*notice.contact_ids, *notice.signatory_ids]):
        if not person.is_staff:
            yield error(f"{person} is no longer among the exchange's active staff. Name someone else.", "people")
    if len(document.signatories) < Notice.SIGNATORIES:
        count = len(document.signatories)
        yield error(f"A notice needs {Notice.SIGNATORIES} signatories, and this has {count}.", "people")
    if not document.contacts:
        yield error("The notice names nobody to contact.", "people")
    elif not any(person.telephone for person in document.contacts):
        yield warning("No contact has a telephone number. Staff enter theirs on their account page.", "telephone")


def isins_left_out(notice: Notice, event: Event) -> Iterator[Finding]:
    if notice.stage == Notice.Stage.ISINS and (count := isins.awaiting(event).filter(pending_isin=None).count()):
        yield warning(f"The notice leaves {count} of the adjusted series without a new ISIN.", "series")


def names_given_back(notice: Notice, event: Event) -> Iterator[Finding]:
    """New standard series often take the names that an adjustment freed, which undoing it would then double."""
    if notice.stage not in (Notice.Stage.WITHDRAWAL, Notice.Stage.RESULT) or event.state == Event.State.OPEN:
        return
    names = register.old_names_listed_again(event, max(clock.today(), event.ex_date or date.min))
    if names and notice.stage == Notice.Stage.RESULT:
        calculation = calculations.current(event)
        rows = calculations.working_of(calculation).result.series if calculation else ()
        names &= {row.name for row in rows if not row.changed}
    if names:
        message = (
            f"{len(names)} series, such as {min(names)}, would get back a name under which another has been listed "
            "since. Delist, rename or remove the newer series."
        )
        yield error(message, "series")


def findings(notice: Notice, event: Event, document: Document) -> Iterator[Finding]:
    subject = next(each for each in document.subjects if each.event_id == (event.pk or 0))
    if "" in subject.rule_references:
        yield error(f"The rule set has no reference for a {event.name}. Enter it with the terms.", "terms")
    if event.press_release_date > clock.today():
        yield error(
            f"The press release is dated {day_in_words(event.press_release_date)}, which is still to come.", "terms"
        )
    if event.meeting_date and event.meeting_outcome != Event.Outcome.PENDING and event.meeting_date > clock.today():
        held = day_in_words(event.meeting_date)
        yield error(f"The meeting's decision is recorded, but it is not held until {held}.", "terms")
    yield from _lateness(notice, event, subject)
    if notice.stage == Notice.Stage.RESULT:
        yield from _result(event)


def _lateness(notice: Notice, event: Event, subject: Subject) -> Iterator[Finding]:
    # A correction is late by its nature, and under a ban nothing trades until the re-calculation.
    if event.ex_date is None or event.state == Event.State.CORRECTING:
        return
    if subject.suspension and published.publications_of(event).exists():
        return
    if timezone.now() >= clock.at(event.ex_date, OPENING):
        yield warning(f"The notice would appear after the market opened on the ex-date, {day_in_words(event.ex_date)}.")


def _result(event: Event) -> Iterator[Finding]:
    calculation = calculations.current(event)
    if calculation is None:
        return
    result = calculations.working_of(calculation).result
    blockers = [blocker.message for blocker in result.blockers]
    yield from (error(message, "series") for message in blockers)
    yield from (warning(message, "market_data") for message in result.warnings if message not in blockers)
    if result.method != "none" and not result.series and not calculation.baskets:
        yield warning(f"{event.underlying} has no series in the register, so the notice lists none.", "series")
    if expired := [row.old.name for row in result.series if row.changed and _looks_expired(row.old, event)]:
        message = (
            f"{len(expired)} series without an expiry date, such as {expired[0]}, seem by their names to have expired."
        )
        yield warning(message, "series")
    for basket in calculation.baskets:
        if basket["composition_id"] and not all(map(Decimal, basket["new_shares"].values())):
            yield warning(f"A share count in the basket {basket['ticker']} rounds to zero.", "series")
    if event.state == Event.State.OPEN:
        yield from _unannounced(event)
    elif calculations.gives_what_was_published(event):
        yield warning("The correction gives the same factor, names, prices and sizes as were published.", "market_data")


def _looks_expired(series: core.Series, event: Event) -> bool:
    """A name gives only the year's last digit, so one up to three years back is taken as past."""
    if series.expiry or event.ex_date is None:
        return False
    try:
        name = read_name(series.name, series.ticker, series.type)
    except Refusal:
        return False
    years_back = (event.ex_date.year - int(name.year)) % 10
    return name.month < event.ex_date.month if years_back == 0 else years_back <= 3


def _unannounced(event: Event) -> Iterator[Finding]:
    """What was announced as unknown, such as an ex-date or a listing, may be filled in without an update."""
    announced = published.announced_terms(event)
    if announced is None:
        return
    then, now = _figures(announced), _figures(published.terms_of(event))
    differences = [
        f"{key.replace('_', ' ')} was {_in_words(then.get(key))} and is {_in_words(now.get(key))}"
        for key in sorted(then | now)
        if then.get(key, "") is not None and then.get(key) != now.get(key)
    ]
    if differences:
        yield warning(f"The final terms differ from those announced: {'; '.join(differences)}.", "terms")


def _figures(terms: published.Terms) -> dict[str, Any]:
    """All that decides the outcome."""
    days = {"ex-date": terms["ex_date"], "the basket's date": terms["basket_date"]}
    fixing = " at ".join(filter(None, [terms["fixing_source"], (terms["fixing_time"] or "")[:5]]))
    return terms["terms"] | {"the fixing": fixing} | {key: day and date.fromisoformat(day) for key, day in days.items()}


def _in_words(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return " to ".join(value)
    return day_in_words(value) if isinstance(value, date) else value or "none"
