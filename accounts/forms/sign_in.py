"""allauth's forms, in our words."""

from typing import Any

from allauth.account import forms as allauth

from accounts.forms.people import PASSWORD_HELP, AddressField
from common.forms import Form

_LABELS = {
    "login": "E-mail address",
    "email": "E-mail address",
    "password": "Password",
    "oldpassword": "Current password",
    "password1": "New password",
    "password2": "New password again",
}


class Reworded(Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.label = _LABELS[name]
            field.help_text = PASSWORD_HELP if name == "password1" else ""
            field.error_messages |= AddressField.default_error_messages
            field.widget.attrs.pop("placeholder", None)


class LoginForm(Reworded, allauth.LoginForm):
    pass


class ResetPasswordForm(Reworded, allauth.ResetPasswordForm):
    pass


class ResetPasswordKeyForm(Reworded, allauth.ResetPasswordKeyForm):
    pass


class ChangePasswordForm(Reworded, allauth.ChangePasswordForm):
    pass
