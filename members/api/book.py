"""A member's whole book, as it stands on a day. Nothing that is sent is kept."""

from collections.abc import Sequence
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from adjustments.api.import_serializers import RowsLeftOutSerializer
from adjustments.intake.positions import Position, read_positions
from adjustments.intake.questions import DECIMAL_MARKS, Options, Question, columns_from
from adjustments.intake.report import Report
from adjustments.intake.sources import Source
from common import clock
from common.api.serializers import Several, StrictSerializer, texts
from common.api.viewsets import endpoint
from common.refusal import Refusal
from members.api.checks import BasePositionViewSet, HoldingSerializer, PositionSerializer, positions_in
from members.api.notice_serializers import EventAndNoticeSerializer, Number
from members.forms.positions import MOST_BYTES
from members.models import ArchivedEvent
from members.services.positions.book import STATUSES, book_on
from members.services.positions.holding import MOST_POSITIONS

EXAMPLE = {
    "day": "2027-03-19",
    "held_on": "2027-01-04",
    "positions": [{"name": "EXT7L100", "contracts": "10"}, {"name": "EXT7X", "contracts": "-5", "price": "101.25"}],
}


class BookDaysSerializer(StrictSerializer):
    day = serializers.DateField(required=False, help_text="The day to show the positions on. By default today.")
    held_on = serializers.DateField(
        required=False, help_text="The day that they are from. It tells apart series that have had the same name."
    )


class BookCheckSerializer(BookDaysSerializer):
    positions = Several(child=PositionSerializer(), min_length=1, max_length=MOST_POSITIONS)


class BookFileSerializer(BookDaysSerializer):
    file = serializers.FileField(help_text="CSV or XLSX, up to 1 MB.")
    decimal_mark = serializers.ChoiceField(list(DECIMAL_MARKS), required=False, help_text="If the file leaves it open.")
    columns = texts(required=False, max_length=50, help_text="For headings that are not known, such as `Px=price`.")


class NoticeNumbers(serializers.ListField):
    child = Number()

    def to_representation(self, events: Sequence[ArchivedEvent]) -> list[str]:
        return list(dict.fromkeys(event.notice.number for event in events))


class BookLineSerializer(HoldingSerializer):
    status = serializers.ChoiceField(STATUSES)
    rounding_difference = price_rounding = None  # type: ignore[assignment]
    expiry = serializers.DateField(allow_null=True)
    moved_by = NoticeNumbers(help_text="The notices that have moved it, oldest first.")
    coming = NoticeNumbers(help_text="Those that take effect after the day, or have no figures yet.")
    is_awaiting_figures = serializers.BooleanField(
        help_text="An adjustment that takes effect by the day is not included, since its figures are still to come."
    )


class BookSerializer(StrictSerializer):
    day = serializers.DateField()
    held_on = serializers.DateField(allow_null=True)
    counts = serializers.DictField(child=serializers.IntegerField(), help_text="The positions, by status.")
    warnings = texts(help_text="About how a file was read.")
    left_out = serializers.DictField(child=RowsLeftOutSerializer(), help_text="Of a file's rows, by reason.")
    unread_columns = texts(help_text="A file's headings that were not read.")
    events = EventAndNoticeSerializer(many=True, help_text="What the notices in `moved_by` and `coming` are about.")
    positions = BookLineSerializer(many=True, source="lines", help_text="In the order of the request.")


@extend_schema(tags=["Checks"])
class BookViewSet(BasePositionViewSet):
    @endpoint(BookSerializer, body=BookCheckSerializer, example=EXAMPLE)
    def create(self, request: Request) -> Response:
        """See a whole book as it stands on a day

        Give each position under any name, ISIN or id that it has had, and a trade at the price it had under that name.
        """
        given = self.body()
        return self._book(given, positions_in(given["positions"]), Report())

    @endpoint(
        BookSerializer,
        body=BookFileSerializer,
        route="POST file",
        detail=False,
        parser_classes=[MultiPartParser],
        largest_body=MOST_BYTES + 10_000,
    )
    def file(self, request: Request) -> Response:
        """See a file of positions as they stand on a day"""
        given = self.body()
        options = Options(decimal_mark=given.get("decimal_mark", ""), columns=columns_from(given.get("columns", [])))
        try:
            listing = read_positions([Source(given["file"].name, given["file"].read())], options)
        except Question as question:
            choices = ", ".join(question.choices)
            raise Refusal(f"{question.message} Choices: {choices}.", field=question.option) from None
        return self._book(given, listing.rows, listing.report)

    def _book(self, given: dict[str, Any], positions: Sequence[Position], report: Report) -> Response:
        book = book_on(given.get("day", clock.today()), positions, given.get("held_on"))
        return self.respond(book, warnings=report.warnings, left_out=report.left_out, unread_columns=report.unread)
