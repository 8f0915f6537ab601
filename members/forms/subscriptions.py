from typing import Any

from django import forms

from adjustments.models import Underlying
from members.models import Subscription
from members.subscriptions import services
from ui.forms import Form

_EVERYTHING = "all"


class SubscriptionForm(Form):
    underlying = forms.ChoiceField(
        error_messages={
            "required": "Choose an underlying, or all of them.",
            "invalid_choice": "Choose an underlying from the list.",
        }
    )
    frequency = forms.ChoiceField(
        label="Send",
        choices=Subscription.Frequency.choices,
        initial=Subscription.Frequency.AT_ONCE,
        widget=forms.RadioSelect,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._underlyings = {str(each.pk): each for each in services.underlyings().prefetch_related("tickers")}
        # The market too, since one share can be listed on two.
        named = [
            (key, f"{each} ({', '.join(each.ticker_codes)}; {each.market})") for key, each in self._underlyings.items()
        ]
        field = self.fields["underlying"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [(_EVERYTHING, "All underlyings"), *named]

    def clean_underlying(self) -> Underlying | None:
        return self._underlyings.get(self.cleaned_data["underlying"])
