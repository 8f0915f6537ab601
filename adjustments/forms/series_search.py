"""Finding series in the register, and putting them in order."""

from datetime import date
from typing import Any

from django import forms
from django.db.models import Case, F, FloatField, OuterRef, QuerySet, Subquery, Value, When
from django.db.models.functions import Cast

from adjustments.models import Series, Underlying
from adjustments.services import register
from common import clock
from common.forms import DateField, Form

# Figures are stored as text, which would put 100 before 95. The float only ever decides the order.
_PRICE, _SIZE = Cast("price", FloatField()), Cast("contract_size", FloatField())
_EXPIRY = F("expiry").asc(nulls_last=True)
_USUAL = ("ticker", _EXPIRY, "type", _PRICE, "name", "pk")
_ORDERS: dict[str, tuple[Any, ...]] = {"": (), "expiry": (_EXPIRY,), "price": (_PRICE,), "size": (_SIZE,)}


class SearchForm(Form):
    q = forms.CharField(label="Name or ISIN, old or new", required=False, max_length=60, widget=forms.SearchInput)
    underlying = forms.ModelChoiceField(Underlying.objects.all(), required=False, empty_label="All")
    day = DateField(label="As it stood on", required=False)
    order = forms.ChoiceField(
        label="Sorted by",
        required=False,
        choices=[("", "Ticker"), ("expiry", "Expiry"), ("price", "Price"), ("size", "Contract size")],
    )

    @property
    def shown_day(self) -> date:
        return self.cleaned_data.get("day") or clock.today()

    def found(self) -> QuerySet[Series]:
        """A search finds a contract by anything that it has been called, also once it has expired."""
        day, text = self.shown_day, self.cleaned_data["q"]
        rows = Series.objects.all().standing_on(day)
        rows = _ever_called(rows, text) if text else rows.trading_on(day)
        if underlying := self.cleaned_data["underlying"]:
            rows = rows.filter(underlying=underlying)
        return in_order(rows, self.cleaned_data["order"])


def in_order(rows: QuerySet[Series], order: str = "") -> QuerySet[Series]:
    return rows.select_related("underlying", "predecessor").order_by(*_ORDERS[order], *_USUAL)


def _ever_called(rows: QuerySet[Series], text: str) -> Any:
    """`found_as` is the name that matched, where it is not the row's own."""
    other_name = Subquery(register.called(text).filter(lineage=OuterRef("lineage")).order_by("pk").values("name")[:1])
    found_as = Case(When(register.is_called(text), then=Value("")), default=other_name)
    return rows.filter(lineage__in=register.called(text).values("lineage")).annotate(found_as=found_as)
