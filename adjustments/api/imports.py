from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.permissions import allow
from accounts.models import STAFF_ROLES, Role
from adjustments.api import import_serializers
from adjustments.api.import_serializers import FedValuesSerializer, ImportDetailSerializer, ImportSummarySerializer
from adjustments.api.parsers import JsonParser
from adjustments.intake.questions import Options
from adjustments.models import Import
from adjustments.services.imports import uploads
from adjustments.services.imports.reading import question_of
from common.api.pagination import paged
from common.api.viewsets import BaseViewSet, endpoint, page_endpoint
from common.refusal import Refusal

_SENDERS = (Role.PRODUCT_MANAGER, Role.FEED)


@extend_schema(tags=["Desk: imports"])
class ImportViewSet(BaseViewSet):
    permission_classes = [allow(*STAFF_ROLES, Role.FEED, writers=_SENDERS)]
    parser_classes = [MultiPartParser]
    largest_body = import_serializers.LARGEST_UPLOAD

    @page_endpoint(ImportSummarySerializer, query=import_serializers.ImportQuerySerializer)
    def list(self, request: Request) -> Response:
        """List imports.

        A feed sees only its own.
        """
        query = self.query()
        rows = self._visible().filter(**{key: query[key] for key in ("kind", "state", "event") if key in query})
        return paged(request, query, rows.defer("reading", "question"), ImportSummarySerializer)

    @endpoint(ImportDetailSerializer, status=201, body=import_serializers.NewImportSerializer)
    def create(self, request: Request) -> Response:
        """Send files to be read.

        Nothing changes until the import is confirmed. While its state is `reading`, ask for it again.
        """
        given = self.body()
        target = {key: given[key] for key in ("event", "underlying", "day") if key in given}
        options = Options(**import_serializers.answers_in(given))
        record = uploads.start_import(
            self.user, given["kind"], import_serializers.uploads_in(given), options=options, **target
        )
        return self.respond(record)

    @endpoint(ImportDetailSerializer)
    def retrieve(self, request: Request, id: int) -> Response:
        """Read an import, with its question or its preview."""
        return self.respond(self._one(id))

    @endpoint(
        ImportDetailSerializer,
        body=import_serializers.ImportAnswerSerializer,
        route="POST answer",
        url_name="answer",
        parser_classes=[JsonParser],
    )
    def answer_question(self, request: Request, id: int) -> Response:
        """Answer a question, and have the files read again."""
        record, given = self._one(id), self.body()
        uploads.answer(self.user, record, version=given["version"], **import_serializers.answers_in(given))
        return self.respond(record)

    @endpoint(
        ImportDetailSerializer,
        body=import_serializers.ImportConfirmationSerializer,
        route="POST confirm",
        parser_classes=[JsonParser],
    )
    def confirm(self, request: Request, id: int) -> Response:
        """Apply all that the preview shows."""
        record = uploads.confirm(self.user, self._one(id), **self.body())
        return self.respond(record)

    @endpoint(ImportDetailSerializer, route="POST discard", parser_classes=[JsonParser])
    def discard(self, request: Request, id: int) -> Response:
        """Discard an import that has not been confirmed."""
        uploads.discard(self.user, self._one(id))
        return self.respond(self._one(id))

    def _visible(self) -> QuerySet[Import]:
        rows = Import.objects.select_related("created_by")
        return rows if self.user.has_role(*STAFF_ROLES) else rows.filter(created_by=self.user)

    def _one(self, id: int) -> Import:
        return get_object_or_404(self._visible(), pk=id)


@extend_schema(tags=["Feed"])
class FeedViewSet(BaseViewSet):
    permission_classes = [allow(*_SENDERS)]

    @endpoint(FedValuesSerializer, body=import_serializers.FeedVwapSerializer, route="POST vwaps", detail=False)
    def vwaps(self, request: Request) -> Response:
        """Post a share's VWAP for a day.

        It goes to each open event that needs it, and one that was waiting goes on. Posting it again changes nothing.
        A feed never replaces a figure that the desk has entered: the desk is told, and `unused_value` is set.
        """
        given = self.body()
        underlying = import_serializers.underlying_in(given)
        if given.get("currency", underlying.currency) != underlying.currency:
            raise Refusal(f"{underlying} trades in {underlying.currency}, not {given['currency']}.", field="currency")
        values = uploads.post_vwap(self.user, underlying, given["day"], given["value"], source=given["source"])
        return self.respond({"entered": values})

    @endpoint(FedValuesSerializer, body=import_serializers.FeedRateSerializer, route="POST rates", detail=False)
    def rates(self, request: Request) -> Response:
        """Post the exchange rate that a share's events need for a day."""
        given = self.body()
        details = {key: given[key] for key in ("day", "value", "currency", "source")}
        values = uploads.post_rate(self.user, import_serializers.underlying_in(given), **details)
        return self.respond({"entered": values})

    @extend_schema(
        request=import_serializers.FeedFileSerializer,
        responses={200: ImportDetailSerializer, 202: ImportDetailSerializer},
    )
    @action(["post"], detail=False, parser_classes=[MultiPartParser], largest_body=import_serializers.LARGEST_UPLOAD)
    def files(self, request: Request) -> Response:
        """Post trades, rates or daily prices, to be applied without anybody confirming.

        A small file is applied or refused at once. A large one gives 202, and its `url` tells how it went.
        """
        given = self.body(import_serializers.FeedFileSerializer)
        record = uploads.start_import(
            self.user,
            given["kind"],
            import_serializers.uploads_in(given),
            underlying=import_serializers.underlying_in(given),
            day=given.get("day"),
            options=Options(**import_serializers.answers_in(given)),
            unattended=True,
        )
        if question := question_of(record):
            raise Refusal(f"{question.message} Choices: {', '.join(question.choices)}.", field=question.option)
        if record.state == Import.State.REFUSED:
            raise Refusal(record.outcome, field="files")
        return self.answer(ImportDetailSerializer, record, 200 if record.state == Import.State.APPLIED else 202)
