"""Whether the notice is whole, on time, and true to what members were told."""

from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal
from typing import Any

from django.utils import timezone

from accounts.models import User
from adjustments import core
from adjustments.core.names import read_name
from adjustments.models import Event, Series
from adjustments.services import calculations, isins, moves, workings
from common import clock
from common.messages import Message
from common.refusal import Refusal
from common.text import day_in_words
from notices import published
from notices.checks.finding import Finding, error, warning
from notices.document import Document, Subject
from notices.models import Notice

# Stockholm time. Our default: the four markets open together.
OPENING = time(9, 0)


def people(notice: Notice, document: Document) -> Iterator[Finding]:
    for person in User.objects.in_order([*notice.contact_ids, *notice.signatory_ids]):
        if not person.is_staff:
            yield error(
                "not_staff",
                "people",
                "{person} is no longer among the exchange's active staff. Name someone else.",
                person=person,
            )
    if len(document.signatories) < Notice.SIGNATORIES:
        words = "A notice needs {needed} signatories, and this has {count}."
        yield error("few_signatories", "people", words, needed=Notice.SIGNATORIES, count=len(document.signatories))
    if not document.contacts:
        yield error("no_contact", "people", "The notice names nobody to contact.")
    elif not any(person.telephone for person in document.contacts):
        yield warning(
            "no_telephone", "telephone", "No contact has a telephone number. Staff enter theirs on their account page."
        )


def isins_left_out(notice: Notice, event: Event) -> Iterator[Finding]:
    if notice.stage == Notice.Stage.ISINS and (count := isins.awaiting(event).filter(pending_isin=None).count()):
        yield warning(
            "isins_left_out",
            "series",
            "The notice leaves {count} of the adjusted series without a new ISIN.",
            count=count,
        )


def names_given_back(notice: Notice, event: Event) -> Iterator[Finding]:
    """New standard series often take the names that an adjustment freed, which undoing it would then double."""
    if notice.stage not in (Notice.Stage.WITHDRAWAL, Notice.Stage.RESULT) or event.state == Event.State.OPEN:
        return
    calculation = calculations.current(event) if notice.stage == Notice.Stage.RESULT else None
    if notice.stage == Notice.Stage.RESULT and calculation is None:
        return
    names = moves.doubled_names(event, moves.of(event, calculation))
    if names:
        message = (
            "{count} series, such as {name}, would get back a name under which another has been listed "
            "since. Delist, rename or remove the newer series."
        )
        yield error("name_listed_again", "series", message, count=len(names), name=min(names))


def findings(notice: Notice, event: Event, document: Document) -> Iterator[Finding]:
    subject = next(each for each in document.subjects if each.event_id == (event.pk or 0))
    if "" in subject.rule_references:
        yield error(
            "no_reference",
            "terms",
            "The rule set has no reference for a {name}. Enter it with the terms.",
            name=event.name,
        )
    if event.press_release_date > clock.today():
        words = "The press release is dated {day}, which is still to come."
        yield error("future_press_release", "terms", words, day=event.press_release_date)
    if event.meeting_date and event.meeting_outcome != Event.Outcome.PENDING and event.meeting_date > clock.today():
        words = "The meeting's decision is recorded, but it is not held until {day}."
        yield error("future_meeting", "terms", words, day=event.meeting_date)
    yield from _lateness(notice, event, subject)
    if notice.stage == Notice.Stage.RESULT:
        yield from _result(event)


def _lateness(notice: Notice, event: Event, subject: Subject) -> Iterator[Finding]:
    # A correction is late by its nature, and under a ban nothing trades until the re-calculation.
    if event.ex_date is None or event.state == Event.State.CORRECTING:
        return
    if subject.suspension and published.publications_of(event):
        return
    if timezone.now() >= clock.at(event.ex_date, OPENING):
        words = "The notice would appear after the market opened on the ex-date, {day}."
        yield warning("late", "", words, day=event.ex_date)


def _result(event: Event) -> Iterator[Finding]:
    calculation = calculations.current(event)
    if calculation is None:
        return
    result = workings.working_of(calculation).result
    for blocker in result.blockers:
        yield Finding(Message.worded(blocker.kind, blocker.message, {"series": blocker.indexes}), True, "series")
    yield from (Finding(caution, topic="market_data") for caution in result.cautions)
    if result.method != "none" and not result.series and not calculation.baskets:
        yield warning(
            "no_series",
            "series",
            "{company} has no series in the register, so the notice lists none.",
            company=event.underlying,
        )
    if expired := [row.old.name for row in result.series if row.changed and looks_expired(row.old, event.ex_date)]:
        words = "{count} series without an expiry date, such as {name}, seem by their names to have expired."
        yield warning("seem_expired", "series", words, count=len(expired), name=expired[0])
    for basket in calculation.baskets:
        if basket["composition_id"] and not all(map(Decimal, basket["new_shares"].values())):
            yield warning(
                "empty_holding",
                "series",
                "A share count in the basket {ticker} rounds to zero.",
                ticker=basket["ticker"],
            )
    if event.state == Event.State.OPEN:
        yield from _unannounced(event)
    elif calculations.gives_what_was_published(event):
        yield warning(
            "corrects_nothing",
            "market_data",
            "The correction gives the same factor, names, prices and sizes as were published.",
        )


def looks_expired(series: core.Series | Series, day: date | None) -> bool:
    """A name gives only the year's last digit, so one up to three years back is taken as past."""
    if series.expiry or day is None:
        return False
    try:
        name = read_name(series.name, series.ticker, series.type)
    except Refusal:
        return False
    years_back = (day.year - int(name.year)) % 10
    return name.month < day.month if years_back == 0 else years_back <= 3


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
        yield warning(
            "not_as_announced",
            "terms",
            "The final terms differ from those announced: {what}.",
            what="; ".join(differences),
        )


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
