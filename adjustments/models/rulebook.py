"""Changes to the rules and the calendars. Each takes effect only when a second person has approved it."""

from django.db import models
from django.utils import timezone

from accounts.models import User


class Proposal(models.Model):
    class State(models.TextChoices):
        IN_REVIEW = "in_review", "In review"
        CHANGES_REQUESTED = "changes_requested", "Changes requested"
        APPROVED = "approved", "Approved"
        DISCARDED = "discarded", "Discarded"

    state = models.CharField(max_length=20, choices=State, default=State.IN_REVIEW)
    reason = models.TextField(blank=True)
    contributors = models.ManyToManyField(User, related_name="+")
    proposed_at = models.DateTimeField(default=timezone.now)
    decided_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(null=True)
    comment = models.TextField(blank=True)
    version = models.PositiveIntegerField(default=1)

    class Meta:
        abstract = True


class RuleSet(Proposal):
    """The exchange's own rules from a date of effect. Of two with one date, the one approved last applies."""

    name = models.CharField(max_length=100)
    effective_from = models.DateField()
    rules = models.JSONField()  # core.Rules.to_json(), which repeats the name and the date

    class Meta:
        ordering = ["effective_from", "decided_at"]

    def __str__(self) -> str:
        return self.name


class ClosedDay(Proposal):
    """A day on which a market is closed although its calendar says otherwise."""

    market = models.CharField(max_length=4)
    day = models.DateField()
    reopens = models.BooleanField(default=False)  # takes back an earlier closure of the same day

    class Meta:
        ordering = ["day", "decided_at"]

    def __str__(self) -> str:
        return f"{self.market} {'open' if self.reopens else 'closed'} on {self.day}"
