"""Calculating on request, and the calculations that the desk has kept."""

from dataclasses import replace

from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.permissions import Staff, allow
from adjustments import core
from adjustments.api.fields import Figure, Inputs, Result, component, shares
from adjustments.core.outcomes import METHODS
from adjustments.core.request_json import MAX_REQUEST_BYTES
from adjustments.models import Calculation
from adjustments.services import rulebook
from common.api.pagination import PageQuerySerializer
from common.api.serializers import Id, OptionalText, StrictSerializer, ids
from common.api.viewsets import BaseViewSet, endpoint, get_or_404, page_endpoint

EXAMPLE = {
    "underlying": {"ticker": "PAR", "market": "XSTO", "currency": "SEK"},
    "ex_date": "2013-01-03",
    "event": {"kind": "rights_issue", "new": "12", "held": "2", "issue_price": "0.10"},
    "market_data": {"vwap_cum": "0.20470013"},
    "series": [{"name": "PAR3C1", "price": "1.00", "contract_size": "100"}],
}


class StoredCalculationSerializer(StrictSerializer):
    id = Id()
    event = Id(source="event_id")
    method = serializers.ChoiceField(METHODS)
    factor = Figure(allow_null=True)
    digest = serializers.CharField(help_text="The SHA-256 of its inputs.")
    created_at = serializers.DateTimeField()


class WorkingSerializer(StrictSerializer):
    inputs = Inputs()
    result = Result()
    series = ids(source="series_ids", help_text="The register's series, in the order of the inputs.")


class CalculatedBasketSerializer(StrictSerializer):
    ticker = serializers.CharField()
    isin = OptionalText()
    old_shares = shares()
    new_shares = shares()


class StoredCalculationDetailSerializer(StoredCalculationSerializer, WorkingSerializer):
    baskets = CalculatedBasketSerializer(many=True)


class CalculationQuerySerializer(PageQuerySerializer):
    event = Id(required=False)


@extend_schema(tags=["Checks"])
class CalculationViewSet(BaseViewSet):
    permission_classes = [allow(public=True)]
    largest_body = MAX_REQUEST_BYTES
    refuses_only_input = True
    costs_by_size = True

    @extend_schema(
        request={"application/json": component("CalculationInputs")},
        responses={200: component("CalculationResult")},
        examples=[
            OpenApiExample("PA Resources, 2013", EXAMPLE, description="The series is illustrative.", request_only=True)
        ],
    )
    def create(self, request: Request) -> Response:
        """Calculate an adjustment

        With the exchange's own rule sets and closed days. Check `blockers` before you use the result.
        """
        asked = core.request_from_json(request.data, sets=rulebook.rule_sets())
        closed_days = asked.closed_days | rulebook.closed_days(asked.underlying.market)
        return Response(core.result_to_json(core.calculate(replace(asked, closed_days=closed_days))))


@extend_schema(tags=["Desk: events"])
class StoredCalculationViewSet(BaseViewSet):
    permission_classes = [Staff]

    @page_endpoint(StoredCalculationSerializer, query=CalculationQuerySerializer)
    def list(self, request: Request) -> Response:
        """List the stored calculations

        Void ones too. An event's `calculation` is the one that counts.
        """
        rows = Calculation.objects.defer("inputs", "result", "series_ids", "baskets")
        return self.respond_page(rows)

    @endpoint(StoredCalculationDetailSerializer)
    def retrieve(self, request: Request, id: int) -> Response:
        """Read a calculation, with its inputs and working"""
        return self.respond(get_or_404(Calculation.objects.all(), id))
