"""The archive's search, the check of a PDF, and the download of a day's changes."""

import hashlib
from typing import Any

from django import forms

from adjustments.core.calendars import MARKETS
from adjustments.forms.terms import TERM_FORMS
from common.forms import DateField, Form
from members.services.archive.catalogue import LAST_KEY, LONGEST_QUERY, Filters
from notices.models import Notice

LARGEST_PDF_MB = 50
ANY = [("", "Any")]


class SearchForm(Form):
    q = forms.CharField(
        label="Search",
        required=False,
        max_length=LONGEST_QUERY,
        widget=forms.SearchInput({"placeholder": "Company, ticker, notice number, series, ISIN or any words"}),
    )
    ticker = forms.CharField(
        label="Underlying",
        required=False,
        max_length=30,
        widget=forms.TextInput({"list": "tickers", "placeholder": "Ticker", "autocomplete": "off"}),
    )
    event = forms.ChoiceField(required=False, choices=ANY + [(kind, form.label) for kind, form in TERM_FORMS.items()])
    kind = forms.ChoiceField(label="Kind of notice", required=False, choices=ANY + Notice.Kind.choices)
    market = forms.ChoiceField(required=False, choices=ANY + list(MARKETS.items()))
    since = DateField(label="Published from", required=False)
    until = DateField(label="Published to", required=False)

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", f"The last day, {until}, is before the first, {since}.")

    @property
    def filters(self) -> Filters:
        return Filters(**self.cleaned_data)

    @property
    def narrowing(self) -> list[forms.BoundField]:
        return [field for field in self if field.name != "q"]


class CursorForm(forms.Form):
    """Where in the list: older than one key, or newer than one."""

    before = forms.IntegerField(required=False, min_value=1, max_value=LAST_KEY)
    after = forms.IntegerField(required=False, min_value=1, max_value=LAST_KEY)


class VerifyForm(Form):
    pdf = forms.FileField(label="The PDF", required=False, widget=forms.FileInput({"accept": ".pdf,application/pdf"}))
    sha256 = forms.RegexField(
        r"^[0-9a-fA-F]{64}\Z",
        label="Or its SHA-256",
        required=False,
        strip=True,
        error_messages={"invalid": "A SHA-256 is 64 characters, each 0 to 9 or a to f."},
        widget=forms.TextInput({"autocomplete": "off", "spellcheck": "false"}),
    )

    def clean(self) -> dict[str, Any]:
        pdf = self.cleaned_data.get("pdf")
        if pdf and pdf.size > LARGEST_PDF_MB * 1_000_000:
            self.add_error("pdf", f"{pdf.name} is larger than {LARGEST_PDF_MB} MB. Give its SHA-256 instead.")
        elif pdf:
            self.cleaned_data["sha256"] = hashlib.file_digest(pdf, "sha256").hexdigest()
        elif not self.errors and not self.cleaned_data["sha256"]:
            self.add_error("pdf", "Choose a PDF, or give its SHA-256.")
        return self.cleaned_data


class ChangesForm(Form):
    day = DateField(required=False)
    format = forms.ChoiceField(choices=[(each, each) for each in ("csv", "xlsx", "json")], required=False)
