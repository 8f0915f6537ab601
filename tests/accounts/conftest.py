import re

import pytest
from django.test import Client

from jobs.mail import text_of
from jobs.models import Mail


@pytest.fixture
def sign_in(client):
    def sign_in(user, password="correct horse battery", client=client, **request):
        return client.post("/account/login/", {"login": user.email, "password": password}, **request)

    return sign_in


@pytest.fixture
def is_signed_in(client):
    return lambda client=client: client.get("/account/").status_code == 200


@pytest.fixture
def mailed_link(settings):
    """The path of the link in the newest mail to an address."""

    def mailed_link(address):
        body = [text_of(mail) for mail in Mail.objects.order_by("pk") if mail.to == [address]][-1]
        return re.search(rf"{re.escape(settings.SITE_URL)}(/\S+)", body)[1]

    return mailed_link


@pytest.fixture
def as_administrator(administrator):
    client = Client()
    client.force_login(administrator)
    return client
