"""Each time that the desk was filled from a backup, and what that meant for the notice numbers."""

from django.db import models


class Restore(models.Model):
    backup_made_at = models.DateTimeField()
    # Empty until someone has compared the last number with what members hold.
    checked_at = models.DateTimeField(null=True)
    # The notices that were published after the backup, whose numbers are not given again.
    lost_year = models.PositiveSmallIntegerField(null=True)
    lost_serials = models.JSONField(default=list)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Restore of the backup of {self.backup_made_at:%Y-%m-%d}"
