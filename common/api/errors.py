"""Every refusal, in one shape."""

import sys
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import Http404, HttpRequest, HttpResponse
from django.views import defaults
from rest_framework import exceptions
from rest_framework.response import Response

from common.outages import outage_behind
from common.refusal import NotAllowed, Refusal, Stale
from common.responses import api_error, refused, unavailable

_NOTHING_HERE = "There is nothing at this address."


class TooLarge(exceptions.APIException):
    status_code = 413


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refusal):
        return _refused(error, context["view"])
    if isinstance(error, exceptions.ValidationError):
        faults = list(_faults(error.detail))
        detail = " ".join(f"{field}: {message}" if field else message for field, message in faults[:10])
        return _answer(400, detail, faults=faults[:100])
    if isinstance(error, Http404):
        return _answer(404, str(error) or _NOTHING_HERE)
    if isinstance(error, PermissionDenied):
        return _answer(403, str(error))
    if isinstance(error, RequestDataTooBig):
        return _answer(413, "The request is too large.")
    if isinstance(error, exceptions.NotAuthenticated):
        error.detail = exceptions.ErrorDetail("Send a token as “Authorization: Bearer exdate_…”, or sign in.")
    if not isinstance(error, exceptions.APIException):
        return None
    response = _answer(error.status_code, str(error.detail))
    if challenge := getattr(error, "auth_header", None):
        response["WWW-Authenticate"] = challenge
    if wait := getattr(error, "wait", None):
        response["Retry-After"] = str(wait)
    return response


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Django's handler400, for a request that it will not read."""
    if outage := outage_behind(exception):  # It takes a session that cannot be saved for one that has ended.
        return unavailable(request, outage)
    if request.path.startswith("/api/"):
        return refused(request, "The request cannot be read. Check its host name and the number of its fields.", 400)
    return defaults.bad_request(request, exception)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Django's handler404, for an address that matches no route."""
    if request.path.startswith("/api/"):
        return refused(request, f"{_NOTHING_HERE} The routes are listed at /api/docs/.", 404)
    return defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's handler500."""
    if outage := outage_behind(sys.exception()):
        return unavailable(request, outage)
    if request.path.startswith("/api/"):
        return refused(request, "The server failed, and has logged why. Read again before you repeat a change.", 500)
    return defaults.server_error(request)


def _refused(refusal: Refusal, view: object) -> Response:
    """A refusal that names a field is about the request. One that names none is about how things stand."""
    if isinstance(refusal, NotAllowed):
        return _answer(403, refusal.message)
    if isinstance(refusal, Stale):
        return _answer(409, refusal.message, code="stale")
    if refusal.field or getattr(view, "refuses_only_input", False):
        return _answer(400, refusal.message, faults=[(refusal.field or "", refusal.message)])
    return _answer(409, refusal.message)


def _answer(status: int, detail: str, **more: Any) -> Response:
    return Response(api_error(status, detail, **more), status=status)


def _faults(detail: Any, path: str = "") -> Iterator[tuple[str, str]]:
    """Nested errors as pairs of a dotted path, such as series.3.price, and a message."""
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _faults(inner, path if key == "non_field_errors" else f"{path}.{key}".lstrip("."))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _faults(inner, path if isinstance(inner, str) else f"{path}.{index}".lstrip("."))
    else:
        yield path, str(detail)
