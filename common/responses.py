"""Saying no to a request, in the form that its sender can show."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.http import url_has_allowed_host_and_scheme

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


def came_from(request: HttpRequest) -> str:
    """The page of ours that made this request, or else the start page."""
    referrer = request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(referrer, request.get_host()):
        return "/"
    parts = urlsplit(referrer)
    return "/" + parts.path.lstrip("/\\") + (f"?{parts.query}" if parts.query else "")
