"""The register of series, on any day."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.permissions import StaffReadManagersWrite
from adjustments import core
from adjustments.api.fields import Figure
from adjustments.models import Series, Underlying
from adjustments.services import register, series
from common import clock
from common.api.pagination import PageQuerySerializer, list_of
from common.api.serializers import (
    Id,
    OptionalChoice,
    OptionalText,
    Reference,
    Several,
    StrictSerializer,
    VersionedSerializer,
)
from common.api.viewsets import BaseViewSet, endpoint, get_or_404, page_endpoint

EXAMPLE = {
    "underlying": 1,
    "series": [
        {"name": "EXT7L100", "contract_size": "100", "expiry": "2027-12-17"},
        {"name": "EXT7X", "type": "forward", "price": "101.25", "contract_size": "100", "expiry": "2027-12-17"},
    ],
}


class SeriesSerializer(StrictSerializer):
    id = Id()
    version = Id()
    lineage = serializers.UUIDField(help_text="Shared by all that one contract has been.")
    contract_id = serializers.UUIDField(source="lineage", help_text="The same, under the name that members see.")
    predecessor = Id(source="predecessor_id", allow_null=True)
    underlying = Id(source="underlying_id")
    ticker = serializers.CharField()
    name = serializers.CharField()
    isin = OptionalText()
    type = serializers.ChoiceField(Series.Type.values)
    expiry = serializers.DateField(allow_null=True)
    price = Figure()
    contract_size = Figure()
    contracts_multiplier = Figure(help_text="Contracts held for each of the predecessor's.")
    origin = serializers.ChoiceField(Series.Origin.values)
    notice = OptionalText(source="notice_number", help_text="The number of the notice that made it.")
    valid_from = serializers.DateField(allow_null=True)
    valid_to = serializers.DateField(allow_null=True, help_text="The first day on which it no longer holds.")
    is_replaced = serializers.BooleanField(help_text="By a correction or a withdrawal.")
    listed_on = serializers.DateField(allow_null=True)
    delisted_on = serializers.DateField(allow_null=True)


class ListingSerializer(StrictSerializer):
    name = serializers.CharField()
    contract_size = Figure()
    price = Figure(required=False, allow_null=True, help_text="An option's may be left to its name.")
    type = OptionalChoice(Series.Type.values, required=False, help_text="An option's may be left to its name.")
    expiry = serializers.DateField(required=False, allow_null=True)
    isin = OptionalText(required=False)
    listed_on = serializers.DateField(required=False, allow_null=True)


class NewSeriesSerializer(StrictSerializer):
    underlying = Reference(queryset=Underlying.objects.all())
    series = Several(child=ListingSerializer(), min_length=1, max_length=core.MAX_SERIES)


class SeriesChangeSerializer(VersionedSerializer, ListingSerializer):
    name = serializers.CharField(required=False)
    contract_size = Figure(required=False)


class DelistingSerializer(VersionedSerializer):
    day = serializers.DateField(allow_null=True, help_text="Null takes a delisting back.")


class SeriesQuerySerializer(PageQuerySerializer):
    day = serializers.DateField(required=False, help_text="The register as it stood that day. By default today.")
    q = serializers.CharField(
        required=False, max_length=60, help_text="Part of a name or ISIN, old or new. It finds expired series too."
    )
    contract_id = serializers.UUIDField(required=False, source="lineage")
    underlying = Id(required=False)
    ticker = serializers.CharField(required=False)
    type = serializers.ChoiceField(Series.Type.values, required=False)
    expiry = serializers.DateField(required=False)


@extend_schema(tags=["Desk: register"])
class SeriesViewSet(BaseViewSet):
    permission_classes = [StaffReadManagersWrite]
    largest_body = 10_000_000

    @page_endpoint(SeriesSerializer, query=SeriesQuerySerializer)
    def list(self, request: Request) -> Response:
        """List the register on a day"""
        query = self.query()
        day, words = query.pop("day", clock.today()), query.pop("q", "")
        rows = Series.objects.all().standing_on(day)
        rows = rows.filter(lineage__in=register.called(words).values("lineage")) if words else rows.trading_on(day)
        return self.respond_page(rows, query)

    @endpoint(list_of(SeriesSerializer), status=201, body=NewSeriesSerializer, example=EXAMPLE)
    def create(self, request: Request) -> Response:
        """Add series, all or none"""
        given = self.body()
        rows = series.add_series(self.user, given["underlying"], [series.Listing(**row) for row in given["series"]])
        return self.respond_list(rows)

    @endpoint(SeriesSerializer)
    def retrieve(self, request: Request, id: int) -> Response:
        """Read a series"""
        return self.respond(_series(id))

    @endpoint(SeriesSerializer, body=SeriesChangeSerializer)
    def partial_update(self, request: Request, id: int) -> Response:
        """Change a series as it was listed

        Once a notice has adjusted it, only while that event is being corrected.
        """
        row, given = _series(id), self.body()
        listing = series.Listing(**{name: given.get(name, getattr(row, name)) for name in series.FIELDS})
        return self.respond(series.change_series(self.user, row, listing, version=given["version"]))

    @endpoint(None, status=204, query=VersionedSerializer)
    def destroy(self, request: Request, id: int) -> Response:
        """Remove a series that was entered by mistake"""
        series.remove_series(self.user, _series(id), **self.query())
        return Response(status=204)

    @endpoint(list_of(SeriesSerializer), route="GET lineage")
    def lineage(self, request: Request, id: int) -> Response:
        """List all that the contract has been, oldest first"""
        return self.respond_list(register.history(_series(id).lineage))

    @endpoint(SeriesSerializer, body=DelistingSerializer, route="POST delist")
    def delist(self, request: Request, id: int) -> Response:
        """End a series before its expiry"""
        series.delist_series(self.user, _series(id), **self.body())
        return self.respond(_series(id))


def _series(id: int) -> Series:
    return get_or_404(Series.objects.all(), id)
