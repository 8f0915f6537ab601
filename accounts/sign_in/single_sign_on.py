"""OpenID Connect. It opens accounts that exist, and never makes one."""

import logging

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
        verified = [address.email for address in sociallogin.email_addresses if address.verified]
        try:
            sociallogin.user = link_identity(sociallogin.account, verified)
        except Refusal as refusal:
            raise ImmediateHttpResponse(_failed(request, refusal.message, 403)) from None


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
