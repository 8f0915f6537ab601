"""What callers send."""

from dataclasses import fields
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from accounts.api.fields import Reference, Shape, Versioned
from accounts.api.paging import PageQuery
from adjustments.api.fields import Figure
from adjustments.core.calendars import MARKETS
from adjustments.imports.services import check_size
from adjustments.intake import limits
from adjustments.intake.questions import DATE_ORDERS, DECIMAL_MARKS, TIME_ZONES, Options, columns_from
from adjustments.models import Event, Import, Underlying
from common.refusal import Refusal

# The files themselves, and room for what multipart wraps them in.
LARGEST_UPLOAD = limits.UPLOAD_BYTES + limits.MEGABYTE


@extend_schema_field(OpenApiTypes.BINARY)
class _File(serializers.FileField):
    pass


class Answers(Shape):
    decimal_mark = serializers.ChoiceField(list(DECIMAL_MARKS), required=False, help_text="Settles `1,234`.")
    date_order = serializers.ChoiceField(list(DATE_ORDERS), required=False, help_text="Settles `03/04/2026`.")
    time_zone = serializers.ChoiceField(list(TIME_ZONES), required=False, help_text="Of times that state none.")
    share = serializers.CharField(required=False, max_length=200, help_text="What the file calls the share.")
    columns = serializers.ListField(
        child=serializers.CharField(max_length=300),
        required=False,
        max_length=limits.COLUMNS,
        help_text="What headings mean, each as `Px=price` or `Note=ignore`.",
    )


def answers_in(given: dict[str, Any]) -> dict[str, Any]:
    """The fields of `Options` that a request gives."""
    answers = {option.name: given[option.name] for option in fields(Options) if option.name in given}
    return answers | {"columns": columns_from(given.get("columns", []))}


class _Upload(Answers):
    files = serializers.ListField(
        child=_File(allow_empty_file=True), min_length=1, help_text="CSV, TSV or XLSX; plain, gzipped or zipped."
    )


def uploads_in(given: dict[str, Any]) -> list[tuple[str, bytes]]:
    check_size([file.size for file in given["files"]])
    return [(file.name, file.read()) for file in given["files"]]


class NewImport(_Upload):
    kind = serializers.ChoiceField(Import.Kind.values)
    event = Reference(queryset=Event.objects.all(), required=False, help_text="For trades, rates and ISINs.")
    underlying = Reference(queryset=Underlying.objects.all(), required=False, help_text="For prices, or for series.")
    day = serializers.DateField(required=False, help_text="Where the event needs the VWAP of two days.")


class ImportAnswer(Answers, Versioned):
    pass


class ImportConfirmation(Shape):
    digest = serializers.CharField(max_length=64, help_text="The preview's. If that has changed, the answer is 409.")


class ImportQuery(PageQuery):
    kind = serializers.ChoiceField(Import.Kind.values, required=False)
    state = serializers.ChoiceField(Import.State.values, required=False)
    event = Reference(queryset=Event.objects.all(), required=False)


class _OfShare(Shape):
    isin = serializers.CharField(required=False, max_length=12, help_text="The share's. Give this, `ticker` or both.")
    ticker = serializers.CharField(required=False, max_length=16, help_text="One of its derivatives tickers.")
    market = serializers.ChoiceField(list(MARKETS), required=False, help_text="Where an ISIN is listed on several.")


def underlying_in(given: dict[str, Any]) -> Underlying:
    lookups = {"isin": "isin", "ticker": "tickers__code", "market": "market"}
    named = {key: given[key].upper() for key in lookups if key in given}
    if named.keys() <= {"market"}:
        raise Refusal("Name the share by its ISIN or its ticker.", field="isin")
    found = list(Underlying.objects.filter(**{lookups[key]: value for key, value in named.items()}))
    if not found:
        described = " and ".join(f"the {key} {value}" for key, value in named.items())
        raise Refusal(f"No underlying has {described}.", field=next(iter(named)))
    if len(found) > 1:
        markets = " and ".join(sorted(each.market for each in found))
        raise Refusal(f"{named['isin']} is listed on {markets}. Say which market.", field="market")
    return found[0]


class FeedVwap(_OfShare):
    day = serializers.DateField(help_text="The day of the trades.")
    value = Figure()
    currency = serializers.CharField(required=False, max_length=3, help_text="If given, it must be the share's.")
    source = serializers.CharField(default="", max_length=200, help_text="Shown to the approver.")  # type: ignore[assignment]


class FeedRate(FeedVwap):
    day = serializers.DateField(help_text="The day of the fixing.")
    value = Figure(help_text="The share's currency for one unit of `currency`.")
    currency = serializers.CharField(max_length=3, help_text="The currency that the event's amount is in.")


class FeedFile(_OfShare, _Upload):
    kind = serializers.ChoiceField([Import.Kind.TRADES.value, Import.Kind.RATES.value, Import.Kind.PRICES.value])
    day = serializers.DateField(required=False, help_text="Needed for trades and rates.")
