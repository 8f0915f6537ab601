import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("adjustments", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="event",
            name="rules_from",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="adjustments.calculation"
            ),
        ),
        migrations.AddField(
            model_name="event",
            name="takes_current_rules",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="series",
            name="undated_since",
            field=models.DateField(null=True),
        ),
    ]
