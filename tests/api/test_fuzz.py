"""Schemathesis against the WSGI application, in this process. FUZZ_EXAMPLES=50 makes a longer run."""

import os
import re
from functools import cache
from itertools import cycle

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection, transaction
from hypothesis import Phase, given, settings
from schemathesis import GenerationMode, checks
from schemathesis.errors import FailureGroup

from tests import desk
from tests.exchange import MORNING_AFTER

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "2"))
CHECKS = [
    checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
ROLES = ("member", "manager", "approver", "feed", "administrator")


@pytest.fixture
def app(monkeypatch):
    """Django would close the connection after each request, and the test's transaction with it."""
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    return WSGIHandler()


@pytest.fixture
def records(api, exchange, manager, member):
    """By collection, real records to aim at: each is an id or slug, and the version that it has."""
    author, reader = api(manager), api(member)
    reader.post("webhooks/", 201, name="Back office", url="https://hooks.firm.example/exdate")
    reader.post("subscriptions/", 201, underlying=None)
    reader.post("feed-addresses/", 201, name="Outlook")
    author.post("desk/closed-days/", 201, market="XOSL", day="2027-03-18", reason="A strike.")
    rules = {"price_decimals": "4"}
    author.post("desk/rule-sets/", 201, name="Finer", effective_from="2027-01-01", rules=rules, reason="Ticks.")
    author.post("desk/isin-blocks/", 201, prefix="SE88", first=1, last=10)
    exchange.adjust(exchange.event(), vwap_cum="80")
    exchange.announce(exchange.event(exchange.share("DEF"), {"kind": "other_rights"}))
    exchange.run(exchange.event(exchange.share("GHI")), vwap_cum="80")

    @cache
    def of(collection):
        rows = (author if collection.startswith("desk/") else reader).get(f"{collection}/")["results"]
        return [(row["slug" if collection == "notices" else "id"], row.get("version")) for row in rows]

    return of


def cases_of(operation):
    """Well-formed requests and malformed ones."""
    found = []
    for mode in (GenerationMode.POSITIVE, GenerationMode.NEGATIVE):

        @settings(max_examples=EXAMPLES, phases=[Phase.generate])
        @given(operation.as_strategy(generation_mode=mode))
        def collect(case):
            found.append(case)

        collect()
    return found


def aim(case, key, version):
    case.path_parameters["slug" if "slug" in case.path_parameters else "id"] = key
    for part in (case.body, case.query):
        if version and isinstance(part, dict) and type(part.get("version")) is int:
            part["version"] = version


def test_no_request_meets_a_server_error_or_an_answer_that_the_schema_does_not_allow(app, records, secret_of, request):
    secrets = {role: secret_of(request.getfixturevalue(role)) for role in ROLES}
    schema = schemathesis.openapi.from_wsgi("/api/schema/", app)
    successes, failures = set(), {}

    def send(case, secret):
        with desk.at(MORNING_AFTER), transaction.atomic():
            response = case.call(base_url="http://localhost", headers={"Authorization": f"Bearer {secret}"})
            transaction.set_rollback(True)
        try:
            case.validate_response(response, checks=CHECKS)
        except FailureGroup as failure:
            failures[case.operation.label] = failure.message
        if response.status_code < 300:
            successes.add(case.operation.label)

    for result in schema.get_all_operations():
        operation = result.ok()
        cases = cases_of(operation)
        if collection := re.match(r"/api/v1/([^{]+)/\{", operation.path.replace("desk/deliveries", "notices")):
            for case, target in zip(cases, cycle(records(collection[1]))):
                aim(case, *target)
        # The roles that the schema names take turns. What the others get is in test_access.
        who = operation.definition.raw["description"].rpartition("**Who:**")[2]
        admitted = [secret for role, secret in secrets.items() if role in who or "any account" in who]
        for case, secret in zip(cases, cycle(admitted)):
            send(case, secret)
    assert not failures, "\n".join(failures.values())
    assert len(successes) > 50
