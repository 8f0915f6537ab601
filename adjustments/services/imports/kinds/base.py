import hashlib
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Generic, Protocol, TypeVar

import msgspec

from accounts.models import Role, User
from adjustments.intake.layouts import Layout
from adjustments.intake.questions import Options
from adjustments.intake.report import Report
from adjustments.intake.share_filter import Share
from adjustments.intake.sources import Progress, Source
from adjustments.models import Event, Import, Underlying
from adjustments.services import isins
from common.refusal import Refusal

ADDED, CHANGED, SAME = "added", "changed", "unchanged"


class Reported(Protocol):
    @property
    def report(self) -> Report: ...


Reading = TypeVar("Reading", bound=Reported)


@dataclass(frozen=True)
class Change:
    name: str
    before: str
    after: str

    @property
    def action(self) -> str:
        return SAME if self.before == self.after else CHANGED if self.before else ADDED


@dataclass
class Plan:
    """What confirming would do to the records as they stand now."""

    changes: list[Change] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    steps: list[Callable[[User], object]] = field(default_factory=list)
    # Offered as the listing day of new series, where an adjustment depends on it.
    suggested_listed_on: date | None = None
    # What is not used, in words, each with the step that puts that on record.
    unused: list[tuple[str, Callable[[], object]]] = field(default_factory=list)

    @property
    def counts(self) -> dict[str, int]:
        counts = Counter(change.action for change in self.changes)
        return {action: counts[action] for action in (ADDED, CHANGED, SAME)}

    @property
    def changes_anything(self) -> bool:
        return any(change.action != SAME for change in self.changes)

    @property
    def summary(self) -> str:
        return " ".join([self._what_changed, *(words for words, _ in self.unused)])

    @property
    def _what_changed(self) -> str:
        if self.unused and not self.changes_anything:
            return "Nothing changed."
        if not self.changes_anything:
            return "Nothing changed: it was all there already."
        if len(self.changes) == 1:
            return f"{self.changes[0].name}: {self.changes[0].after}."
        return ", ".join(f"{count:,} {action}" for action, count in self.counts.items() if count) + "."


class Kind(ABC, Generic[Reading]):
    layout: Layout
    reading_type: type[Reading]
    # What to upload, in a sentence.
    hint: str
    roles: tuple[Role, ...] = (Role.PRODUCT_MANAGER,)

    @abstractmethod
    def check_target(self, record: Import) -> None:
        """Refuse an import that does not say what it is for, and fill in what follows from what it says."""

    @abstractmethod
    def read(self, record: Import, sources: Sequence[Source], options: Options, progress: Progress) -> Reading: ...

    @abstractmethod
    def plan(self, record: Import, reading: Reading) -> Plan: ...

    def reading_of(self, record: Import) -> Reading:
        return msgspec.json.decode(record.reading, type=self.reading_type)


def digest_of(record: Import, plan: Plan) -> str:
    """Names one preview: this reading, against these records."""
    return hashlib.sha256(msgspec.json.encode([record.pk, record.version, plan.changes, plan.warnings])).hexdigest()


def share_of(underlying: Underlying) -> Share:
    return Share(
        underlying.currency, underlying.isin, [*underlying.ticker_codes, underlying.company], underlying.market
    )


@contextmanager
def blamed_on(where: str) -> Iterator[None]:
    """Name the row that a service refuses."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal(f"{where}: {refusal.message}") from refusal


def check_isins_unused(by_place: dict[str, str]) -> None:
    try:
        isins.check_unused(list(by_place.values()), field="isin")
    except Refusal as refusal:
        where = next(where for where, isin in reversed(by_place.items()) if isin in refusal.message)
        raise Refusal(f"{where}: {refusal.message}") from refusal


def voids(event: Event) -> str:
    return f"{event} is already calculated. This voids the calculation, and any review of it."
