from django.db import migrations

from common.frozen import Freeze


class Migration(migrations.Migration):
    dependencies = [("notices", "0001_initial")]

    operations = [Freeze("Revision"), Freeze("Review"), Freeze("Publication"), Freeze("PublishedFile")]
