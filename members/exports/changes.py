"""One day's changes as files. The columns are a notice's series table's, and three that say where a row is from."""

import json
from collections.abc import Iterator
from datetime import date, datetime, time
from typing import Any

from members.exports import series
from members.exports.facts import event_json
from members.exports.tables import Cell, Table, write_csv, write_xlsx
from members.services.archive import changes
from notices.document import SeriesRow


def changes_csv(day: date) -> bytes:
    return write_csv(_table(day))


def changes_xlsx(day: date) -> bytes:
    return write_xlsx([_table(day)], title=f"Series that change on {day}", created=datetime.combine(day, time()))


def changes_json(day: date) -> bytes:
    events = [{**_source(change), **event_json(change.subject)} for change in changes.on(day)]
    return json.dumps({"day": day.isoformat(), "events": events}, ensure_ascii=False, indent=2).encode()


def _source(change: changes.Change) -> dict[str, Any]:
    notice = change.event.notice
    return {"notice": notice.number, "notice_kind": notice.kind, "notice_status": notice.status}


def _table(day: date) -> Table:
    rows = [row for change in changes.on(day) for row in _rows(change)]
    return Table("Series", (*series.HEADINGS, "notice_kind", "notice_status", "event_id"), rows)


def _rows(change: changes.Change) -> Iterator[tuple[Cell, ...]]:
    notice, subject = change.event.notice, change.subject
    # No notice lists the series on a basket whose contents change, so the basket has a row for them all.
    baskets = [
        SeriesRow(type="basket", old_name=each.ticker, new_name=each.ticker, deliverable=each.new_shares)
        for each in subject.baskets
        if not each.is_new
    ]
    for row in (*subject.series, *baskets):
        yield *series.cells(notice.number, subject, row), notice.kind, notice.status, str(subject.event_id)
