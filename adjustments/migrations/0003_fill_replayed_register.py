"""Reads from the audit log what release 1.0.0 did not keep, and has open work looked at again. No series changes."""

from typing import Any
from zoneinfo import ZoneInfo

from django.db import migrations
from django.db.models import F, Q


def note_whose_rules_hold(apps: Any, schema_editor: object) -> None:
    """Those of an event's first result, or of a correction that a person started: it may have been to fix them."""
    Event, Adjustment = apps.get_model("adjustments", "Event"), apps.get_model("adjustments", "Adjustment")
    calculations = dict(Adjustment.objects.values_list("pk", "calculation"))
    entries = apps.get_model("accounts", "AuditEntry").objects.order_by("sequence")
    by_a_worker: set[int] = set()
    for entry in entries.filter(action__in=["started a correction", "moved the register"]):
        if entry.action == "started a correction":
            (by_a_worker.discard if entry.actor_id else by_a_worker.add)(entry.event_id)
        elif entry.event_id not in by_a_worker and (calculation := calculations.get(int(entry.subject_id))):
            Event.objects.filter(pk=entry.event_id).update(rules_from=calculation)


def note_when_series_were_entered(apps: Any, schema_editor: object) -> None:
    Series = apps.get_model("adjustments", "Series")
    entries = apps.get_model("accounts", "AuditEntry").objects.filter(action="listed series").order_by("sequence")
    for entry in entries.iterator(chunk_size=20):
        undated = Series.objects.filter(underlying=int(entry.subject_id), origin="listed", listed_on=None)
        lineages = [lineage for name, lineage in undated.values_list("name", "lineage") if name in entry.after]
        day = entry.at.astimezone(ZoneInfo("Europe/Stockholm")).date()
        for start in range(0, len(lineages), 500):
            Series.objects.filter(lineage__in=lineages[start : start + 500]).update(undated_since=day)


def look_at_open_work_again(apps: Any, schema_editor: object) -> None:
    """Corrections and withdrawals now say more. A result that may rest on one of the old faults is made again."""
    Event, Series = apps.get_model("adjustments", "Event"), apps.get_model("adjustments", "Series")
    Composition = apps.get_model("adjustments", "Composition")
    Event.objects.filter(Q(state="correcting") | Q(state="adjusted", withdrawal_reason__gt="")).update(
        changes=F("changes") + 1
    )
    gross_return = set(Series.objects.filter(type="gross_return").values_list("underlying", flat=True))
    in_baskets = {ticker for row in Composition.objects.filter(basket__in=gross_return) for ticker in row.shares}
    for event in Event.objects.filter(state__in=["open", "correcting"], calculation__isnull=False):
        earlier = Event.objects.filter(underlying=event.underlying, ex_date=event.ex_date, sequence__lt=event.sequence)
        if (
            event.state == "correcting"
            or (event.underlying_id in gross_return and earlier.exists())
            or event.underlying.tickers.filter(code__in=in_baskets).exists()
        ):
            Event.objects.filter(pk=event.pk).update(calculation=None, changes=F("changes") + 1)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial"), ("adjustments", "0002_replayed_register")]

    operations = [
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (note_whose_rules_hold, note_when_series_were_entered, look_at_open_work_again)
    ]
