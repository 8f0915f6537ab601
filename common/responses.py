"""Saying no to a request, in the form that its sender can show."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.http import url_has_allowed_host_and_scheme

from common.outages import Outage

API_CODES = {
    400: "invalid",
    401: "not_authenticated",
    403: "not_allowed",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    413: "too_large",
    415: "unsupported_media_type",
    429: "rate_limited",
    500: "server_error",
    503: "unavailable",
}


def api_error(status: int, detail: str, *, code: str = "", faults: Iterable[tuple[str, str]] = ()) -> dict[str, Any]:
    """The body of every refusal under /api/. `faults` are pairs of a field and what is wrong with it."""
    errors = [{"field": field or None, "detail": message} for field, message in faults]
    return {"code": code or API_CODES.get(status, "invalid"), "detail": detail, "errors": errors}


def refused(request: HttpRequest, reason: str, status: int) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(api_error(status, reason), status=status)
    if "HX-Request" in request.headers:
        return HttpResponse(reason, content_type="text/plain; charset=utf-8", status=status)
    template = f"{status}.html" if status in (400, 404) else "refused.html"
    return render(request, template, {"reason": reason, "back": came_from(request)}, status=status)


def unavailable(request: HttpRequest, outage: Outage) -> HttpResponse:
    """The page carries the form that was sent, to be sent again. It is drawn without the database."""
    if request.path.startswith("/api/") or "HX-Request" in request.headers:
        response = refused(request, outage.value, 503)
    else:
        context = {"reason": outage.value, "is_post": request.method == "POST", "sent": _to_send_again(request)}
        response = HttpResponse(render_to_string("503.html", context), status=503)
    response["Retry-After"], response["Cache-Control"] = "30", "no-store"
    return response


def _to_send_again(request: HttpRequest) -> list[tuple[str, str]]:
    """Nothing, where a page cannot carry all of it (a file) or should not (a password)."""
    if not hasattr(request, "_files") or request.FILES or any("password" in name for name in request.POST):
        return []
    # A form that another site made must not be offered under our name.
    if not getattr(request, "csrf_processing_done", False):
        return []
    return [(name, value) for name in request.POST for value in request.POST.getlist(name)]


def came_from(request: HttpRequest) -> str:
    """The page of ours that made this request, or else the start page."""
    referrer = request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(referrer, request.get_host()):
        return "/"
    parts = urlsplit(referrer)
    return "/" + parts.path.lstrip("/\\") + (f"?{parts.query}" if parts.query else "")
