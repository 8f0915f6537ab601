"""The forms on a notice's page."""

from typing import Any

from django import forms

from common.forms import Form, VersionedForm
from notices.forms.events import text_field
from notices.models import Notice
from notices.services import event_actions


class ChangesForm(VersionedForm):
    button = "Send back for changes"

    comment = text_field("What should be changed?", "Say what should be changed.")


class ReasonForm(Form):
    button = "Record the reason"

    key = forms.CharField(widget=forms.HiddenInput, max_length=16)
    reason = text_field("Why is the notice right all the same?", "Say why the notice is right despite the warning.")


class CommentForm(Form):
    button = "Add the comment"

    text = text_field("Add a comment", "Write a comment first.", help_text="Only staff see it.")


class CombineForm(VersionedForm):
    button = "Combine into this notice"

    others = forms.ModelMultipleChoiceField(
        queryset=Notice.objects.none(),
        label="Notices to take in",
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": "Choose at least one other notice.",
            "invalid_choice": "One of those notices can no longer be combined with this one.",
        },
    )

    def __init__(self, notice: Notice, data: Any = None) -> None:
        super().__init__(data, auto_id="combine_%s", initial={"version": notice.version})
        self.candidates = [other.pk for other in event_actions.combinable_with(notice)]
        self.fields["others"].queryset = Notice.objects.filter(pk__in=self.candidates)  # type: ignore[attr-defined]
