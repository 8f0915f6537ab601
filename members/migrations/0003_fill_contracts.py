"""Tells the archive which contract each of its rows is about, since the notices of release 1.0.0 do not say."""

from typing import Any

from django.db import migrations


def fill(apps: Any, schema_editor: object) -> None:
    Series, ArchivedSeries = apps.get_model("adjustments", "Series"), apps.get_model("members", "ArchivedSeries")
    for event_id in Series.objects.exclude(adjustment=None).values_list("adjustment__event", flat=True).distinct():
        made = Series.objects.filter(adjustment__event=event_id)
        others = Series.objects.filter(lineage__in=made.values("lineage")).values_list("lineage", "name")
        named = [*others, *made.values_list("lineage", "name", "predecessor__name")]
        ids = {name.upper(): str(lineage) for lineage, *names in named for name in names}
        rows = list(ArchivedSeries.objects.filter(event__event_id=event_id).only("old_name", "new_name"))
        for row in rows:
            row.contract = ids.get(row.new_name) or ids.get(row.old_name, "")
        ArchivedSeries.objects.bulk_update(rows, ["contract"], batch_size=200)


class Migration(migrations.Migration):
    dependencies = [("adjustments", "0001_initial"), ("members", "0002_replayed_register")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
