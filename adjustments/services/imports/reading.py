"""Reads an import's files, in the request if they are small and otherwise in a worker. Never inside a transaction."""

import hashlib
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import msgspec
from django.db.models import QuerySet

from adjustments.intake.layouts import as_chosen
from adjustments.intake.questions import IGNORE, REPEATABLE, Heading, Options, Question, UnknownColumns
from adjustments.intake.sources import Progress, Source
from adjustments.models import ColumnMapping, Import
from adjustments.services.imports.kinds import KINDS
from common.refusal import Refusal

_SECONDS_BETWEEN_REPORTS = 0.4
# In a remembered mapping, a column that a person has said is not to be used.
_SET_ASIDE = "set aside"
_DECIDING = {*REPEATABLE, "share", "type", "negotiation", "on_book", "listed_on"}


@dataclass(frozen=True)
class Asked:
    """A reader's question, as it is kept until someone answers."""

    message: str
    option: str
    choices: dict[str, str]
    headings: list[Heading] = field(default_factory=list)


class Superseded(Exception):
    """The import was discarded, or answered anew, while it was being read."""


def options_of(record: Import) -> Options:
    return msgspec.json.decode(record.options, type=Options)


def question_of(record: Import) -> Asked | None:
    return msgspec.json.decode(record.question, type=Asked) if record.state == Import.State.QUESTION else None


def as_json(value: object) -> str:
    return msgspec.json.encode(value).decode()


def read(record: Import, progress: Progress) -> None:
    """Leaves the import ready, refused or with a question, unless it has changed meanwhile."""
    contents = {file.pk: file.read() for file in record.files.iterator(chunk_size=1)}
    sources = [Source(name, contents[pk]) for pk, name in record.uploads]
    outcome: dict[str, Any]
    try:
        outcome = {"state": Import.State.READY, "reading": as_json(_reading(record, sources, progress))}
    except Question as question:
        headings = question.headings if isinstance(question, UnknownColumns) else []
        asked = Asked(question.message, question.option, question.choices, headings)
        outcome = {"state": Import.State.QUESTION, "question": as_json(asked)}
    except Refusal as refusal:
        outcome = {"state": Import.State.REFUSED, "outcome": refusal.message}
    being_read(record).update(percent_read=100, **outcome)
    record.refresh_from_db()


def being_read(record: Import) -> QuerySet[Import]:
    return Import.objects.filter(pk=record.pk, version=record.version, state=Import.State.READING)


def progress_bar(record: Import) -> Progress:
    reported = 0.0

    def report(part: float) -> None:
        nonlocal reported
        if time.monotonic() - reported > _SECONDS_BETWEEN_REPORTS:
            if not being_read(record).update(percent_read=min(99, int(100 * part))):
                raise Superseded
            reported = time.monotonic()

    return report


def remember_columns(record: Import, headings: Sequence[Heading]) -> None:
    """Called on confirming, so that only a mapping whose result someone has seen is used again."""
    if headings and (given := options_of(record).columns):
        set_aside = {as_chosen(text) for text, name in given.items() if name == IGNORE}
        set_aside |= {as_chosen(text) for text, name in _mapping(record, headings).items() if name == _SET_ASIDE}
        columns = {
            each.text: _SET_ASIDE if each.column == IGNORE and as_chosen(each.text) in set_aside else each.column
            for each in headings
        }
        if set(columns.values()) <= {*KINDS[record.kind].layout.labels, IGNORE, _SET_ASIDE}:
            ColumnMapping.objects.update_or_create(
                kind=record.kind, signature=_signature(headings), defaults={"columns": columns}
            )


def _reading(record: Import, sources: list[Source], progress: Progress) -> object:
    """Reads again for as long as the headings turn out to have a remembered mapping that adds something."""
    options = options_of(record)
    while True:
        try:
            reading = KINDS[record.kind].read(record, sources, options, progress)
        except UnknownColumns as question:
            if not (more := _remembered(record, question.headings, options.columns)):
                raise
        else:
            more = _remembered(record, reading.report.headings, options.columns)
            if all(more.get(heading.text, heading.column) == heading.column for heading in reading.report.headings):
                return reading
        options = replace(options, columns={**more, **options.columns})


def _remembered(record: Import, headings: Sequence[Heading], given: Mapping[str, str]) -> dict[str, str]:
    # A stored IGNORE may only mean that nobody looked at the column. That must not hide which rows count.
    may_ignore = {heading.text for heading in headings if heading.column not in {IGNORE, *_DECIDING}}
    columns = {
        text: IGNORE if name == _SET_ASIDE else name
        for text, name in _mapping(record, headings).items()
        if name != IGNORE or text in may_ignore
    }
    return {text: name for text, name in columns.items() if text not in given and name not in _claimed(given)}


def _mapping(record: Import, headings: Sequence[Heading]) -> dict[str, str]:
    mapping = ColumnMapping.objects.filter(kind=record.kind, signature=_signature(headings)).first()
    return mapping.columns if mapping else {}


def _claimed(given: Mapping[str, str]) -> set[str]:
    return set(given.values()) - {IGNORE, *REPEATABLE}


def _signature(headings: Iterable[Heading]) -> str:
    return hashlib.sha256("\n".join(sorted(heading.text.casefold() for heading in headings)).encode()).hexdigest()
