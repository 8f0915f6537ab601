"""A notice as the desk has it, published or not."""

from rest_framework import serializers

from accounts.api.fields import Id, OptionalText, Person, Reference, Several, Shape, Versioned, ids, texts, why_not
from accounts.api.paging import PageQuery
from accounts.models import User
from notices.models import Notice, Review

MOST_COMBINED = 500


class DeskNotice(Shape):
    id = Id()
    version = Id(help_text="The number of its newest revision.")
    title = serializers.CharField()
    kind = serializers.ChoiceField(Notice.Kind.values)
    stage = serializers.ChoiceField(Notice.Stage.values)
    state = serializers.ChoiceField(Notice.State.values)
    events = serializers.PrimaryKeyRelatedField(many=True, read_only=True, pk_field=Id())  # type: ignore[var-annotated]
    number = serializers.CharField(source="publication.number", allow_null=True, help_text="Given at publication.")
    slug = serializers.CharField(source="publication.slug", allow_null=True, help_text="Its name under `/notices/`.")
    published_at = serializers.DateTimeField(source="publication.published_at", allow_null=True)
    replaced_by = Id(source="replaced_by_id", allow_null=True)
    paragraph = OptionalText(help_text="The author's own. All the rest of the text is derived.")
    contacts = ids(source="contact_ids")
    signatories = ids(source="signatory_ids")
    created_at = serializers.DateTimeField()
    changed_at = serializers.DateTimeField()


class ExplanationShape(Shape):
    warning = serializers.CharField()
    reason = serializers.CharField()
    author = Person()
    created_at = serializers.DateTimeField()


class FindingShape(Shape):
    key = serializers.CharField(help_text="It changes when a figure in the message does.")
    message = serializers.CharField()
    is_error = serializers.BooleanField(help_text="An error must be mended. A warning may be explained instead.")
    blocks = serializers.BooleanField()
    explanation = ExplanationShape(allow_null=True)


class CommentShape(Shape):
    id = Id()
    revision = Id(source="revision_number")
    author = Person()
    text = serializers.CharField()
    created_at = serializers.DateTimeField()


class ReviewShape(Shape):
    revision = Id(source="revision.number")
    reviewer = Person()
    decision = serializers.ChoiceField(Review.Decision.values)
    comment = OptionalText()
    created_at = serializers.DateTimeField()


class RevisionShape(Shape):
    number = Id()
    author = Person(allow_null=True, help_text="Null for a worker.")
    created_at = serializers.DateTimeField()


class Wording(Shape):
    text = serializers.CharField(help_text="In reading order, without letterhead and annex.")
    facts = serializers.DictField(
        child=serializers.CharField(), help_text="For people to read, by label. The labels may change."
    )


class RevisionDetail(RevisionShape, Wording):
    pass


class Difference(Shape):
    label = serializers.CharField()  # type: ignore[assignment]
    before = OptionalText()
    after = OptionalText()


class ComparisonShape(Shape):
    title = serializers.CharField()
    facts = Difference(many=True, source="fields")
    series = Difference(many=True, help_text="The first few that differ.")
    series_count = Id(help_text="How many differ in all.")


class DeskNoticeDetail(DeskNotice, Wording):
    calculations = ids(help_text="Those that the newest revision was drafted from.")
    findings = FindingShape(many=True)
    comparisons = ComparisonShape(many=True, help_text="With its last review, and with the notices before it.")
    consequences = texts(help_text="What approving it will do.")
    combinable_with = ids(help_text="The evening's other notices that adjust only gross return series.")
    revisions = RevisionShape(many=True)
    reviews = ReviewShape(many=True)
    explanations = ExplanationShape(many=True, help_text="Every reason given for a warning, lapsed ones too.")
    comments = CommentShape(many=True)
    why_not = why_not("Notice", "change", "submit", "recall", "discard", "explain", "approve", "request_changes")


def _people(most: int) -> Several:
    return Several(child=Reference(queryset=User.objects.filter(firm=None)), required=False, max_length=most)


class NoticeChange(Versioned):
    paragraph = OptionalText(required=False)
    contacts = _people(Notice.MOST_CONTACTS)
    signatories = _people(Notice.SIGNATORIES)


class Combination(Versioned):
    others = Several(child=Reference(queryset=Notice.objects.all()), max_length=MOST_COMBINED)


class NewExplanation(Shape):
    key = serializers.CharField(help_text="The finding's.")
    reason = serializers.CharField()


class NewComment(Shape):
    text = serializers.CharField()


class DeskNoticeQuery(PageQuery):
    state = serializers.ChoiceField(Notice.State.values, required=False)
    kind = serializers.ChoiceField(Notice.Kind.values, required=False)
    event = Id(required=False, source="events")
    underlying = Id(required=False, source="events__underlying")
    number = serializers.CharField(required=False, source="publication__number", help_text="Such as `08/17`.")
