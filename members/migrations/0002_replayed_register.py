from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("members", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="archivedbasket",
            name="is_adjusted",
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name="archivedbasket",
            name="is_moved",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="archivedseries",
            name="contract",
            field=models.CharField(db_index=True, default="", max_length=36),
        ),
    ]
