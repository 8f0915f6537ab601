"""One form for the terms of each kind of event. The forms only ask; `adjustments.core` judges what is entered."""

from decimal import Decimal
from typing import Any, ClassVar

from django import forms

from adjustments.core import Terms, terms_from_json
from adjustments.core.figures import fixed
from common.forms import FigureField, Form
from common.refusal import Refusal


class CodeField(forms.CharField):
    """A ticker, name, ISIN or currency, however its letters were typed."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        typing_aids = {"autocapitalize": "characters", "autocomplete": "off", "spellcheck": "false"}
        return super().widget_attrs(widget) | typing_aids

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").upper()


def _currency() -> CodeField:
    return CodeField(label="Currency", required=False, help_text="Only if it is not the share's own, such as USD.")


def _same_day_dividend() -> FigureField:
    return FigureField(
        label="Dividend with the same ex-date",
        required=False,
        help_text="Per share, in the share's currency. It is added back to the ex-date's VWAP. "
        "Enter the dividend as an event of its own too.",
    )


# By kind, in the order in which they stand here and on the page.
TERM_FORMS: dict[str, type["TermsForm"]] = {}


class TermsForm(Form):
    kind: ClassVar[str]
    label: ClassVar[str]
    description: ClassVar[str]
    # The fields that "same as last time" leaves empty, because last time's figure would be wrong.
    amounts: ClassVar[tuple[str, ...]]

    terms: Terms  # Once the form is valid.

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            TERM_FORMS[cls.kind] = cls

    @classmethod
    def initial_from(cls, terms_json: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in terms_json.items() if key in cls.base_fields}

    @classmethod
    def initial_without_amounts(cls, terms_json: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in cls.initial_from(terms_json).items() if key not in cls.amounts}

    def to_terms(self) -> dict[str, Any]:
        return self.terms.to_json()

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            try:
                self.terms = terms_from_json({"kind": self.kind, **self.entered()})
            except Refusal as refusal:
                self.add_error(self.field_for(refusal.field), refusal.message)
        return self.cleaned_data

    def field_for(self, key: str | None) -> str | None:
        """The field that asks for this key of the terms."""
        return key

    def entered(self) -> dict[str, Any]:
        """What was filled in, as the terms' JSON."""
        return {
            key: fixed(value) if isinstance(value, Decimal) else value
            for key, value in self.cleaned_data.items()
            if value not in (None, "")
        }


class DividendForm(TermsForm):
    kind = "dividend"
    label = "Dividend"
    description = "An ordinary or extraordinary cash dividend, or both with one ex-date."
    amounts = ("ordinary", "extraordinary")

    ordinary = FigureField(
        label="Ordinary dividend per share",
        required=False,
        help_text="Adjusts gross return contracts, and all others only where there is 100 % dividend adjustment.",
    )
    extraordinary = FigureField(
        label="Extraordinary dividend per share", required=False, help_text="Adjusts every contract."
    )
    currency = _currency()


class CapitalRepaymentForm(TermsForm):
    kind = "capital_repayment"
    label = "Capital repayment or redemption"
    description = "Cash paid back to shareholders, adjusted for as an extraordinary dividend."
    amounts = ("amount", "ordinary")

    amount = FigureField(label="Amount repaid per share", positive=True)
    ordinary = FigureField(
        label="Ordinary dividend with the same ex-date",
        required=False,
        help_text="Per share. It is then part of this event: do not enter it again as its own.",
    )
    currency = _currency()


class NewForHeldForm(TermsForm):
    amounts: ClassVar[tuple[str, ...]] = ("new", "held")

    new = FigureField(label="New shares", positive=True, help_text="For “12 new for every 2 held”, enter 12.")
    held = FigureField(label="For every so many held", positive=True, help_text="In the same example, 2.")


class RightsIssueForm(NewForHeldForm):
    kind = "rights_issue"
    label = "Rights issue"
    description = "Shareholders may buy new shares at a set price."
    amounts = ("new", "held", "issue_price", "dividend_disadvantage")

    issue_price = FigureField(label="Issue price per new share")
    dividend_disadvantage = FigureField(
        label="Dividend that the new shares will not get",
        required=False,
        help_text="Per share. It is added to the issue price.",
    )
    currency = _currency()


class SplitForm(TermsForm):
    kind = "split"
    label = "Split or reverse split"
    description = "Shares are divided or merged, with or without a redemption."
    amounts = ("before", "after", "redemption")

    before = FigureField(
        label="Shares before",
        positive=True,
        help_text="1 where each share becomes four; 10 where ten shares become one.",
    )
    after = FigureField(
        label="Shares after",
        positive=True,
        help_text="4 and 1 in those examples. Do not count redemption shares.",
    )
    redemption = FigureField(
        label="Redemption amount per old share", required=False, help_text="In the share's currency."
    )

    def clean(self) -> dict[str, Any]:
        entered = self.cleaned_data
        if not self.errors and entered["before"] == entered["after"] and not entered["redemption"]:
            self.add_error("after", "The number of shares after is the same as before, so nothing is split.")
        return super().clean()


class BonusIssueForm(NewForHeldForm):
    kind = "bonus_issue"
    label = "Bonus issue"
    description = "Shareholders get new shares free of charge."


class MergerForm(NewForHeldForm):
    kind = "merger"
    label = "Merger"
    description = "The shares are exchanged for the acquirer's, and the contracts move to its share."

    new = FigureField(
        label="Acquirer's shares", positive=True, help_text="For “0.3277 new for every 1 held”, enter 0.3277."
    )
    held = FigureField(label="For every so many held", positive=True, help_text="In the same example, 1.")
    ticker = CodeField(label="Acquirer's ticker", help_text="The adjusted series are named with it.")


class SpinOffForm(NewForHeldForm):
    kind = "spin_off"
    label = "Spin-off"
    description = "Shareholders get shares in another company."
    amounts = ("new", "held", "same_day_dividend")

    LISTED = {"unknown": None, "yes": True, "no": False}

    new = FigureField(
        label="Shares in the new company", positive=True, help_text="For “1 new for every 10 held”, enter 1."
    )
    held = FigureField(label="For every so many held", positive=True, help_text="In the same example, 10.")
    ticker = CodeField(label="New share's ticker")
    listed = forms.ChoiceField(
        label="Will the new share be listed on or soon after the ex-date?",
        choices=[
            ("unknown", "Not yet known: the notice sets out every alternative"),
            ("yes", "Yes: the contracts deliver a basket"),
            ("no", "No: the contracts are adjusted by a factor"),
        ],
        initial="unknown",
        widget=forms.RadioSelect,
    )
    same_day_dividend = _same_day_dividend()

    @classmethod
    def initial_from(cls, terms_json: dict[str, Any]) -> dict[str, Any]:
        choices = {listed: choice for choice, listed in cls.LISTED.items()}
        return {**super().initial_from(terms_json), "listed": choices[terms_json.get("listed")]}

    def entered(self) -> dict[str, Any]:
        return {**super().entered(), "listed": self.LISTED[self.cleaned_data["listed"]]}


class OtherRightsForm(TermsForm):
    kind = "other_rights"
    label = "Rights to other securities"
    description = "Shareholders get rights to warrants, convertibles or another type of security."
    amounts = ("same_day_dividend", "vwap_ex_low", "vwap_ex_high")

    ENDS = ("vwap_ex_low", "vwap_ex_high")

    same_day_dividend = _same_day_dividend()
    vwap_ex_low = FigureField(
        label="Lowest VWAP to use from the ex-date",
        required=False,
        help_text="Only if an interval is published beforehand.",
    )
    vwap_ex_high = FigureField(label="Highest VWAP to use from the ex-date", required=False, positive=True)

    @classmethod
    def initial_from(cls, terms_json: dict[str, Any]) -> dict[str, Any]:
        ends = zip(cls.ENDS, terms_json.get("vwap_ex_interval") or (), strict=False)
        return {**super().initial_from(terms_json), **dict(ends)}

    def entered(self) -> dict[str, Any]:
        entered = super().entered()
        ends = [entered.pop(end) for end in self.ENDS if end in entered]
        return {**entered, "vwap_ex_interval": ends or None}

    def field_for(self, key: str | None) -> str | None:
        if key != "vwap_ex_interval":
            return key
        return next((end for end in self.ENDS if self.cleaned_data[end] is None), self.ENDS[0])
