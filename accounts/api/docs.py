"""The OpenAPI schema and the page that browses it. Both are open to all, and hold no data."""

import hashlib
import json
from functools import cache

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import cache_control
from django.views.decorators.http import etag, require_safe
from drf_spectacular.generators import SchemaGenerator

from accounts.access import public


@cache
def _schema() -> bytes:
    """Made once in each process: it takes a while, and depends only on the code."""
    return json.dumps(SchemaGenerator().get_schema(public=True), ensure_ascii=False, indent=1).encode()


@public
@require_safe
@cache_control(no_cache=True)
@etag(lambda request: hashlib.sha256(_schema()).hexdigest()[:32])
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_schema(), content_type="application/json")


@public
@require_safe
def page(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/api_docs.html")
