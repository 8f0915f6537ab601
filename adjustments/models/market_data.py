"""The figures that a calculation rests on, and the files that they came from."""

import zlib

from django.db import models
from django.utils import timezone

from accounts.models import User
from adjustments.models.events import Event
from common.fields import FigureField
from common.text import day_in_words


class SourceFile(models.Model):
    name = models.CharField(max_length=255)
    sha256 = models.CharField("SHA-256", max_length=64, unique=True)
    size = models.PositiveBigIntegerField()
    compressed = models.BinaryField()
    uploaded_by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

    def read(self) -> bytes:
        return zlib.decompress(self.compressed)


class MarketValue(models.Model):
    """One VWAP, exchange rate or valuation. A new figure replaces it; it is never overwritten."""

    class Kind(models.TextChoices):
        VWAP_CUM = "vwap_cum", "VWAP before the ex-date"
        VWAP_EX = "vwap_ex", "VWAP on the ex-date"
        FX_RATE = "fx_rate", "Exchange rate"
        VALUATION = "valuations", "Valuation"

    event = models.ForeignKey(Event, on_delete=models.PROTECT, related_name="market_values")
    kind = models.CharField(max_length=10, choices=Kind)
    value = FigureField()
    day = models.DateField()
    currency = models.CharField(max_length=3)  # a rate's is the one that it converts from
    source = models.CharField(max_length=200, blank=True)  # a valuation's is the market participant who gave it
    no_trades_reason = models.TextField(blank=True)
    files = models.ManyToManyField(SourceFile, related_name="market_values")
    entered_by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    entered_at = models.DateTimeField(default=timezone.now)
    is_replaced = models.BooleanField(default=False)
    feed_value = FigureField(null=True)  # what a feed last posted in place of the desk's figure, which stayed

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.value:f} of {day_in_words(self.day)}"
