"""What callers get back."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.reverse import reverse

from accounts.api.fields import Id, OptionalText, Person, Shape
from adjustments.api.fields import Figure
from adjustments.imports.kinds.base import ADDED, CHANGED, SAME
from adjustments.imports.preview import Preview, preview_of
from adjustments.imports.reading import question_of
from adjustments.models import Import, MarketValue

_MOST_CHANGES = 1000


class ImportedFile(Shape):
    id = Id()
    name = serializers.CharField()
    size = serializers.IntegerField()
    sha256 = serializers.CharField()


class ImportHeading(Shape):
    text = serializers.CharField()
    column = serializers.CharField(help_text="What it is read as, or `ignore`.")
    examples = serializers.ListField(child=serializers.CharField(allow_blank=True))


class ImportQuestion(Shape):
    message = serializers.CharField()
    option = serializers.CharField(help_text="The key to answer with.")
    choices = serializers.DictField(child=serializers.CharField(), help_text="Each answer, with what it means.")
    headings = ImportHeading(many=True, help_text="The file's, where the option is `columns`.")


class RowsLeftOut(Shape):
    count = serializers.IntegerField()
    examples = serializers.ListField(child=serializers.CharField())


class ImportedTrades(Shape):
    vwap = Figure()
    count = serializers.IntegerField()
    volume = Figure()
    low = Figure()
    high = Figure()
    first = serializers.DateTimeField(allow_null=True)
    last = serializers.DateTimeField(allow_null=True)


class ImportChange(Shape):
    name = serializers.CharField()
    action = serializers.ChoiceField([ADDED, CHANGED, SAME])
    before = OptionalText()
    after = serializers.CharField()


class ImportPreview(Shape):
    digest = OptionalText(help_text="Confirm with this. Null if it cannot be confirmed.")
    problem = OptionalText(help_text="Why what was read does not fit the records.")
    warnings = serializers.ListField(child=serializers.CharField())
    headings = ImportHeading(many=True, source="report.headings")
    left_out = serializers.DictField(child=RowsLeftOut(), source="report.left_out", help_text="By reason.")
    trades = ImportedTrades(source="reading.trades", allow_null=True)
    counts = serializers.DictField(child=serializers.IntegerField(), source="plan.counts", allow_null=True)
    changes = serializers.SerializerMethodField(help_text=f"The first {_MOST_CHANGES:,}, with the changed ones first.")

    @extend_schema_field(ImportChange(many=True))
    def get_changes(self, preview: Preview) -> Any:
        return ImportChange(preview.changes[:_MOST_CHANGES], many=True).data


class ImportSummary(Shape):
    id = Id()
    url = serializers.SerializerMethodField()
    kind = serializers.ChoiceField(Import.Kind.values)
    state = serializers.ChoiceField(Import.State.values)
    version = Id()
    event = Id(source="event_id", allow_null=True)
    underlying = Id(source="underlying_id", allow_null=True)
    day = serializers.DateField(allow_null=True)
    percent_read = serializers.IntegerField()
    outcome = OptionalText(help_text="Why it was refused, or what it changed.")
    created_by = Person()
    created_at = serializers.DateTimeField()
    applied_at = serializers.DateTimeField(allow_null=True)

    @extend_schema_field(serializers.URLField())
    def get_url(self, record: Import) -> str:
        return reverse("api:desk-import-detail", args=[record.pk], request=self.context["request"])


class ImportDetail(ImportSummary):
    files = serializers.SerializerMethodField()
    question = serializers.SerializerMethodField()
    preview = serializers.SerializerMethodField()

    @extend_schema_field(ImportedFile(many=True))
    def get_files(self, record: Import) -> Any:
        return ImportedFile(record.files.defer("compressed").order_by("pk"), many=True).data

    @extend_schema_field(ImportQuestion(allow_null=True))
    def get_question(self, record: Import) -> Any:
        question = question_of(record)
        return question and ImportQuestion(question).data

    @extend_schema_field(ImportPreview(allow_null=True))
    def get_preview(self, record: Import) -> Any:
        preview = preview_of(record)
        return preview and ImportPreview(preview).data


class FedValue(Shape):
    event = Id(source="event_id")
    kind = serializers.ChoiceField(MarketValue.Kind.values)
    day = serializers.DateField()
    value = Figure()


class FedValues(Shape):
    entered = FedValue(many=True, help_text="One for each open event that needs the figure.")
