"""Every answer that a test gets through `api` is also checked against the OpenAPI schema."""

import json
import re
from functools import cache
from ipaddress import ip_network
from unittest import mock
from urllib.parse import urlsplit

import jsonschema
import pytest
from django.test import Client

from accounts.models import Firm, Role, User
from accounts.services.tokens import make_token
from members.services.webhook_transport import Outcome
from tests import desk
from tests.exchange import ANNOUNCED, Exchange, quick_pdfs


@cache
def _schema():
    return Client().get("/api/schema/").json()


@cache
def _validator(template, method, status):
    content = _schema()["paths"][template][method]["responses"][status]["content"]["application/json"]
    return jsonschema.Draft202012Validator({**content["schema"], "components": _schema()["components"]})


def _hold_to_the_schema(method, path, response):
    template = next(each for each in _schema()["paths"] if re.fullmatch(re.sub(r"\{\w+\}", "[0-9-]+", each), path))
    documented = _schema()["paths"][template][method]["responses"][str(response.status_code)]
    if response.status_code not in (204, 304):
        media_type = response["Content-Type"].split(";")[0]
        assert media_type in documented["content"]
        if media_type == "application/json":
            _validator(template, method, str(response.status_code)).validate(response.json())


class Caller:
    """A client with a token of its own, or a visitor. Addresses are absolute, or relative to /api/v1/."""

    def __init__(self, secret=None):
        self.client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {secret}"} if secret else {})

    def send(self, method, address, body=None, *, media_type="application/json", **headers):
        address = address if "://" in address else f"/api/v1/{address}"
        content = body if isinstance(body, bytes) else b"" if body is None else json.dumps(body)
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        response = self.client.generic(method.upper(), address, content, media_type, headers=headers)
        _hold_to_the_schema(method, urlsplit(address).path, response)
        return response

    def expect(self, status, method, address, body=None):
        response = self.send(method, address, body)
        assert response.status_code == status, response.content
        return response.json() if response.content else None

    def get(self, address, status=200):
        return self.expect(status, "get", address)

    def post(self, address, status=200, /, **body):
        return self.expect(status, "post", address, body)

    def patch(self, address, status=200, /, **body):
        return self.expect(status, "patch", address, body)

    def delete(self, address, status=204):
        return self.expect(status, "delete", address)

    def values(self, address, key="id"):
        return [row[key] for row in self.get(address)["results"]]


@pytest.fixture(autouse=True)
def _in_february_2026():
    with desk.at(ANNOUNCED):
        yield


@pytest.fixture(autouse=True)
def receiver(settings):
    """Stands in for the network, so that no webhook's name is looked up and nothing is sent."""
    settings.WEBHOOK_PRIVATE_NETWORKS = [ip_network("127.0.0.1/32")]
    with (
        mock.patch("members.services.webhook_addresses.resolve", return_value=["127.0.0.1"]),
        mock.patch("members.services.webhook_transport.post", return_value=Outcome(status=204)) as post,
    ):
        yield post


@pytest.fixture
def schema(db):
    return _schema()


@pytest.fixture
def secret_of(administrator):
    @cache
    def secret(user):
        return make_token(administrator if user.is_feed else user, owner=user, name="Tests", days=366)[1]

    return secret


@pytest.fixture
def api(secret_of):
    """`api(user)` is a Caller; `api()` is a visitor."""
    return lambda user=None, *, secret=None: Caller(secret_of(user) if user else secret)


@pytest.fixture
def exchange(manager, approver):
    with quick_pdfs():
        yield Exchange(manager, approver)


@pytest.fixture
def rival(db):
    firm = Firm.objects.create(name="Member Firm B")
    return User.objects.create_user("member@firm-b.example", name="Rival", roles=[Role.MEMBER], firm=firm)
