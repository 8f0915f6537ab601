"""Brings what is stored under the rules on tokens, updates and reminders."""

from typing import Any

from django.db import migrations
from django.db.models import F, Q


def count_token_makers_as_authors(apps: Any, schema_editor: Any) -> None:
    """Release 1.0.0 did not keep which token posted a figure, so the maker of each that the feed then had counts."""
    values, events = (apps.get_model("adjustments", name).objects for name in ("MarketValue", "Event"))
    tokens, users = (apps.get_model("accounts", name).objects for name in ("ApiToken", "User"))
    entries = apps.get_model("accounts", "AuditEntry").objects.filter(subject_type="accounts.apitoken")
    revoked = dict(entries.filter(action="revoked an API token").values_list("subject_id", "at"))
    for feed in (user for user in users.all() if "feed" in user.roles):
        live = [str(pk) for pk in tokens.filter(user=feed).values_list("pk", flat=True)]
        # A revoked token is gone, but its entry names its owner.
        owned = Q(subject_id__in=live) | Q(subject__endswith=f"({feed.name or feed.email})")
        made = list(entries.filter(owned, action="made an API token"))
        posts = {
            *values.filter(entered_by=feed, files=None).values_list("event", "entered_at"),
            *values.filter(files__imports__created_by=feed).values_list("event", "files__imports__created_at"),
        }
        for event_id, at in posts:
            makers = {each.actor_id for each in made if each.at <= at <= revoked.get(each.subject_id, at)}
            events.get(pk=event_id).contributors.add(*makers)


def have_open_work_looked_at(apps: Any, schema_editor: Any) -> None:
    """A worker then drafts any update that is owed, and starts the reminders of corrections and withdrawals."""
    events = apps.get_model("adjustments", "Event").objects.exclude(state="withdrawn")
    events.exclude(state="adjusted", withdrawal_reason="").update(changes=F("changes") + 1)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial"), ("adjustments", "0004_conditions_feeds_and_token_makers")]

    operations = [
        migrations.RunPython(count_token_makers_as_authors, migrations.RunPython.noop),
        migrations.RunPython(have_open_work_looked_at, migrations.RunPython.noop),
    ]
