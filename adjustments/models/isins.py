"""ISINs for adjusted series."""

from django.db import models

from accounts.models import User
from adjustments.models.register import Series


class IsinBlock(models.Model):
    """A range that the numbering agency has allotted: a prefix and serial numbers, eleven characters in all."""

    prefix = models.CharField(max_length=10)
    first = models.PositiveBigIntegerField()
    last = models.PositiveBigIntegerField()
    next = models.PositiveBigIntegerField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.stem(self.first)} to {self.stem(self.last)}"

    def stem(self, serial: int) -> str:
        """The ISIN without its check digit."""
        return self.prefix + str(serial).zfill(11 - len(self.prefix))

    @property
    def left(self) -> int:
        return self.last - self.next + 1


class PendingIsin(models.Model):
    """An ISIN that is chosen for a series but not yet published."""

    series = models.OneToOneField(Series, on_delete=models.CASCADE, related_name="pending_isin")
    isin = models.CharField("ISIN", max_length=12, unique=True)
    entered_by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return self.isin
