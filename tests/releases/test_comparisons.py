"""The comparisons that hold a version to a release must find each kind of break, and let additions pass."""

import json

import pytest

from tests.releases import interface, openapi, stored

TEXT = {"type": "string"}
THING = {
    "type": "object",
    "properties": {"name": TEXT | {"maxLength": 10}, "kind": TEXT | {"enum": ["a", "b"]}, "note": TEXT},
    "required": ["name"],
}


def content(name):
    return {"content": {"application/json": {"schema": {"$ref": f"#/components/schemas/{name}"}}}}


OPERATION = {
    "operationId": "create",
    "security": [{"token": []}],
    "parameters": [{"in": "query", "name": "on", "schema": TEXT}],
    "requestBody": content("Sent"),
    "responses": {"201": content("Answered")},
}
SCHEMAS = {"Sent": THING, "Answered": {"type": "array", "items": THING}}
POST = "paths /things/ post"
SENT, ANSWERED = "components schemas Sent", "components schemas Answered items"


@pytest.mark.parametrize(
    ("place", "value", "fault"),
    [
        (POST, None, "it is gone"),
        (f"{POST} operationId", "make", "generated clients call it create"),
        (f"{POST} security", [{"cookie": []}], "a way of signing in is gone"),
        (f"{POST} parameters", [], "parameters.query:on is gone"),
        (f"{POST} responses 201", None, "201 is gone"),
        (f"{POST} responses 201 content application/json", None, "201 is no longer application/json"),
        (f"{POST} requestBody required", True, "body is now required"),
        (f"{SENT} required", ["name", "note"], "body.note is now required"),
        (f"{SENT} properties note", None, "body.note is gone"),
        (f"{SENT} properties name maxLength", 9, "body.name has a tighter maxLength"),
        (f"{SENT} properties note enum", ["x"], "body.note is now a choice"),
        (f"{SENT} properties kind enum", ["a"], "body.kind has lost the choices ['b']"),
        (f"{ANSWERED} properties note", None, "201[].note is gone"),
        (f"{ANSWERED} required", [], "201[].name may now be absent"),
        (f"{ANSWERED} properties name type", "number", "201[].name was string and is number"),
        (f"{ANSWERED} properties name type", ["string", "null"], "201[].name was string and is null or string"),
        (f"{ANSWERED} properties name format", "date", "201[].name has another format"),
        (f"{SENT} properties more", TEXT, None),
        (f"{SENT} properties name maxLength", 11, None),
        (f"{SENT} properties note", {"oneOf": [TEXT, {"type": "null"}]}, None),
        (f"{ANSWERED} properties more", TEXT, None),
        (f"{ANSWERED} properties kind enum", ["a", "b", "c"], None),
    ],
)
def test_a_change_to_the_schema(place, value, fault):
    old = {"paths": {"/things/": {"post": OPERATION}}, "components": {"schemas": SCHEMAS}}
    part = new = json.loads(json.dumps(old))
    *way, last = place.split()
    for key in way:
        part = part[key]
    if value is None:
        del part[last]
    else:
        part[last] = value
    assert openapi.breaks(old, new) == ([f"POST /things/: {fault}"] if fault else [])


def test_a_route_setting_flag_or_argument_that_has_gone_or_become_required_is_a_break(db):
    now, was = interface.describe(), interface.describe()
    was["routes"]["/gone/"] = "gone"
    was["settings"].append("EXDATE_GONE")
    was["commands"]["calculate"]["named"].append("--gone")
    was["commands"]["restore"]["required"] = []
    was["python"]["adjustments.core.calculate"]["positional"].insert(0, "rules")
    assert interface.breaks(was, now) == [
        "/gone/ no longer leads to gone",
        "EXDATE_GONE is gone",
        "calculate: --gone is gone",
        "restore: file is now required",
        "adjustments.core.calculate: it no longer takes rules, request in that order",
    ]


@pytest.mark.parametrize(
    ("now", "losses"),
    [
        ({"rows": [{"price": "1.00", "more": 1}]}, []),
        ({"rows": [{"price": "1.0"}]}, [" rows 0 price was '1.00' and is '1.0'"]),
        ({"rows": [{}]}, [" rows 0 price is gone"]),
        ({"rows": []}, [" rows was [{'price': '1.00'}] and is []"]),
    ],
)
def test_an_answer_may_gain_keys_and_nothing_else(now, losses):
    assert list(stored.losses({"rows": [{"price": "1.00"}]}, now)) == losses


def test_a_metric_that_has_gone_or_has_other_labels_is_a_break(db):
    now, was = interface.describe(), interface.describe()
    del now["metrics"]["exdate_up"]
    now["metrics"]["exdate_notices"] = ["status"]
    assert interface.breaks(was, now) == ["exdate_up is gone", "exdate_notices no longer has the labels state"]
