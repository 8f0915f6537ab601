"""Pages by id. Ids are given in the order of commit, so a client that follows `newer` misses nothing."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import remove_query_param, replace_query_param

from common.api.serializers import Id, StrictSerializer

LARGEST_PAGE = 1000


class PageQuerySerializer(StrictSerializer):
    """A list's query string. Subclass it to add filters."""

    after = Id(required=False, help_text="Only what came after this id, oldest first. 0 starts at the beginning.")
    before = Id(required=False, help_text="Only what came before this id.")
    limit = serializers.IntegerField(default=100, min_value=1, max_value=LARGEST_PAGE, help_text="Results to a page.")


@cache
def page_of(item: type[StrictSerializer]) -> type[StrictSerializer]:
    """The schema of a page of these. Its `item` is not a field, but the serializer of its rows."""
    fields = {
        "results": item(many=True, help_text="Newest first, or oldest first where `after` is given."),
        "next": serializers.URLField(allow_null=True, help_text="The next page. Null on the last."),
        "newer": serializers.URLField(help_text="What is newer than all on this page. Keep it, and ask it later."),
        "item": item,
    }
    return type(f"{item.__name__.removesuffix('Serializer')}PageSerializer", (StrictSerializer,), fields)


@cache
def list_of(item: type[StrictSerializer]) -> type[StrictSerializer]:
    """A list that is short by nature, and comes whole. Give it `{"results": ...}`."""
    fields = {"results": item(many=True), "next": serializers.URLField(allow_null=True, help_text="Always null.")}
    return type(f"{item.__name__.removesuffix('Serializer')}ListSerializer", (StrictSerializer,), fields)


def filters_in(query: dict[str, Any]) -> dict[str, Any]:
    """A PageQuerySerializer's own keys. A filter whose `source` is its lookup can go straight to `QuerySet.filter`."""
    return {key: value for key, value in query.items() if key not in ("after", "before", "limit")}


def paged(request: Request, query: dict[str, Any], rows: QuerySet[Any], item: type[StrictSerializer]) -> Response:
    """`query` is a PageQuerySerializer's validated data."""
    rows = rows.filter(pk__gt=query["after"]).order_by("pk") if "after" in query else rows.order_by("-pk")
    if "before" in query:
        rows = rows.filter(pk__lt=query["before"])
    found = list(rows[: query["limit"] + 1])
    return page(request, query, found[: query["limit"]], len(found) > query["limit"], item)


def page(
    request: Request, query: dict[str, Any], found: Sequence[Any], has_more: bool, item: type[StrictSerializer]
) -> Response:
    here = request.build_absolute_uri()
    onward = "after" if "after" in query else "before"
    newest = max((row.pk for row in found), default=query.get("after", 0))
    return Response(
        {
            "results": item(found, many=True, context={"request": request}).data,
            "next": replace_query_param(here, onward, found[-1].pk) if has_more else None,
            "newer": replace_query_param(remove_query_param(here, "before"), "after", newest),
        }
    )
