"""OpenID Connect. It opens accounts that exist, and never makes one."""

import logging
from typing import Any

from allauth.account.utils import get_next_redirect_url
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter, get_adapter
from allauth.socialaccount.models import SocialLogin
from allauth.socialaccount.providers.openid_connect import views as allauth
from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.access import public
from accounts.services.credentials import link_identity
from common.refusal import Refusal

logger = logging.getLogger(__name__)


class Adapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        try:
            verified = _verified_addresses(sociallogin.account.extra_data)
            sociallogin.user = link_identity(sociallogin.account, verified)
        except Refusal as refusal:
            raise ImmediateHttpResponse(_failed(request, refusal.message, 403)) from None


def _verified_addresses(answers: dict[str, Any]) -> list[str]:
    """An address counts only if the same answer vouches for it, and neither answer denies it."""
    token, info = answers.get("id_token") or {}, answers.get("userinfo") or {}
    if token and info and token.get("sub") != info.get("sub"):  # OpenID Connect Core, 5.3.2
        raise Refusal("The provider's answers are about two different people, so they could not be accepted.")
    # Microsoft Entra ID sends no `email_verified`. Its `xms_edov` says that the address's domain has a verified owner.
    verdicts = [
        (str(claims["email"]).lower(), str(claims[name]).lower() in ("true", "1"))
        for claims, name in [(info, "email_verified"), (token, "email_verified"), (token, "xms_edov")]
        if claims.get("email") and claims.get(name) is not None
    ]
    return [address for address, is_verified in verdicts if is_verified and (address, False) not in verdicts]


@public
def start(request: HttpRequest) -> HttpResponse:
    """A link and not a form, since the content policy lets no form lead to another site."""
    if not settings.OIDC_ISSUER:
        raise Http404
    try:
        provider = get_adapter().get_provider(request, "sso")
        return provider.redirect(request, process="login", next_url=get_next_redirect_url(request))
    except OSError:
        return _unreachable(request)


@public
def callback(request: HttpRequest, provider_id: str) -> HttpResponse:
    try:
        return allauth.callback(request, provider_id)
    except OSError:
        return _unreachable(request)


def _unreachable(request: HttpRequest) -> HttpResponse:
    logger.exception("The OpenID Connect provider did not answer.")
    return _failed(request, "The provider did not answer. Try again, or sign in with your password.", 503)


def _failed(request: HttpRequest, reason: str, status: int) -> HttpResponse:
    return render(request, "socialaccount/authentication_error.html", {"reason": reason}, status=status)
