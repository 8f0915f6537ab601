"""What every request and response passes through: bad hosts and addresses, escaped errors and the content policy."""

import logging
from typing import Any
from urllib.parse import unquote

from csp.middleware import CSPMiddleware, PolicyParts
from django.conf import settings
from django.db import DataError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin

from common.outages import outage_behind
from common.refusal import NotAllowed, Refusal
from common.responses import refused, unavailable

logger = logging.getLogger(__name__)

_LARGEST_KEY = 2**63 - 1


class HostMiddleware(MiddlewareMixin):
    """The probes answer to any host name, since they never use it. Nothing else does, static files included."""

    def process_request(self, request: HttpRequest) -> None:
        if request.path_info in settings.PROBES:
            request.META["HTTP_HOST"] = "localhost"
        else:
            request.get_host()


class ClearErrorsMiddleware(MiddlewareMixin):
    """Turns what the databases choke on, and a refusal that no view caught, into an answer that names the cause."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        if "\0" in request.path + unquote(request.META.get("QUERY_STRING", "")):
            return refused(request, "The address holds a NUL character.", 400)
        return None

    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: dict[str, Any]) -> HttpResponse | None:
        if any(isinstance(value, int) and value > _LARGEST_KEY for value in kwargs.values()):
            return refused(request, "Nothing has a number as large as the one in this address.", 404)
        return None

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, Refusal):
            return refused(request, exception.message, 403 if isinstance(exception, NotAllowed) else 409)
        if outage := outage_behind(exception):
            logger.error("A request met an outage: %s", exception)
            return unavailable(request, outage)
        if isinstance(exception, OverflowError | DataError) and request.method == "GET" and request.GET:
            logger.warning("A value in the query of %s is out of range.", request.resolver_match, exc_info=exception)
            return refused(request, "A number or date in the address is out of range.", 400)
        return None


class ContentPolicyMiddleware(CSPMiddleware):
    def get_policy_parts(
        self, request: HttpRequest, response: HttpResponseBase, report_only: bool = False
    ) -> PolicyParts:
        if not report_only and response.get("Content-Type", "").startswith("application/pdf"):
            # A browser builds its PDF viewer under the PDF's own policy, with a plug-in and inline styles.
            return PolicyParts(config={"frame-ancestors": ["'self'"]})
        return super().get_policy_parts(request, response, report_only)
