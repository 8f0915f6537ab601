"""The routes that machines watch."""

import logging

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import generate_latest

from accounts.access import public
from accounts.models import User
from operations.services import health
from operations.services.metrics import Desk

logger = logging.getLogger(__name__)


@public
@require_safe
@never_cache
def healthz(request: HttpRequest) -> HttpResponse:
    return _answer({"database": _states()["database"]})


@public
@require_safe
@never_cache
def readyz(request: HttpRequest) -> HttpResponse:
    return _answer(_states())


@public
@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    token, given = settings.METRICS_TOKEN, request.headers.get("Authorization", "")
    has_token = token and constant_time_compare(given, f"Bearer {token}")
    if not has_token and not (isinstance(request.user, User) and request.user.is_administrator):
        return HttpResponse(
            "Send EXDATE_METRICS_TOKEN as a bearer token, or sign in as an administrator.\n",
            content_type="text/plain; charset=utf-8",
            status=401,
            headers={"WWW-Authenticate": "Bearer"},
        )
    return HttpResponse(generate_latest(Desk()), content_type="text/plain; version=0.0.4; charset=utf-8")


def _states() -> dict[str, str]:
    """One word for each part: anyone may ask, so causes are for the log and the Jobs page."""
    try:
        return {"database": "ok"} | {part.name: part.state for part in health.parts()}
    except Error as error:
        logger.error("The database cannot be reached: %s", error)
        return {"database": "unreachable"}


def _answer(states: dict[str, str]) -> HttpResponse:
    response = JsonResponse(states, status=200 if set(states.values()) == {"ok"} else 503)
    # Django would log each 503 as an error, and these are asked for every few seconds.
    response._has_been_logged = True  # type: ignore[attr-defined]
    return response
