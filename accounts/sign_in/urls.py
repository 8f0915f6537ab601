"""Only those of allauth's pages that Exdate uses: there is no signing up, and no changing one's own address."""

from allauth.account.urls import urlpatterns as account_routes
from allauth.account.views import password_reset
from allauth.socialaccount.views import login_cancelled
from django.urls import include, path

from accounts.sign_in import single_sign_on

_USED = {
    "account_login",
    "account_logout",
    "account_inactive",
    "account_reauthenticate",
    "account_change_password",
    "account_reset_password",
    "account_reset_password_done",
    "account_reset_password_from_key",
    "account_reset_password_from_key_done",
}

urlpatterns = [
    *(route for route in account_routes if route.name in _USED),
    # allauth sends here those who ask to change a password that they do not have. They prove their address first.
    path("password/set/", password_reset, name="account_set_password"),
    path("two-step/", include("allauth.mfa.urls")),
    path("oidc/", single_sign_on.start, name="single_sign_on"),
    path("oidc/cancelled/", login_cancelled, name="socialaccount_login_cancelled"),
    path("oidc/<slug:provider_id>/callback/", single_sign_on.callback, name="openid_connect_callback"),
]
