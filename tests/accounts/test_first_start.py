from datetime import timedelta

import pytest
import time_machine
from django.core.management import call_command

from accounts.models import Role, User
from accounts.services.first_start import create_first_administrator, first_start_link
from common.refusal import Refusal

pytestmark = pytest.mark.django_db

PASSWORD = {"password": "a quite different phrase", "again": "a quite different phrase"}
ENTERED = {"name": "Administrator", "email": "first@exchange.example", **PASSWORD}


def test_the_printed_link_makes_one_administrator_and_leads_to_the_checklist(client):
    link = call_command("first_start")
    assert "Invite an approver" in client.post(link, ENTERED, follow=True).text
    client.logout()
    assert client.post(link, {**ENTERED, "email": "second@exchange.example"}).url == "/account/login/"
    assert User.objects.get().held_roles == [Role.ADMINISTRATOR]
    assert first_start_link() is None


@pytest.mark.parametrize("query", ["", "?key=first", "?key=first:1:2"])
def test_a_visitor_without_the_link_cannot_claim_the_site(client, query):
    assert client.get("/").url == "/first-start/"
    assert "exdate first_start" in client.post(f"/first-start/{query}", ENTERED).text
    assert not User.objects.exists()


def test_the_link_lasts_a_day(client):
    link = first_start_link()
    with time_machine.travel(timedelta(hours=24, seconds=2)):
        assert "more than a day old" in client.post(link, ENTERED).text


def test_there_is_no_second_first_administrator(member):
    with pytest.raises(Refusal, match="already has"):
        create_first_administrator(email="a@b.example", name="A", password=PASSWORD["password"])
    with pytest.raises(Refusal, match="recover_account"):
        call_command("first_start")


def test_the_operator_can_let_a_locked_out_administrator_back_in(client, administrator, as_administrator, is_signed_in):
    link = call_command("recover_account", administrator.email.upper())
    assert not is_signed_in(as_administrator)
    client.post(link, PASSWORD)
    assert client.get("/people/").status_code == 200
    with pytest.raises(Refusal, match="no active person"):
        call_command("recover_account", "stranger@elsewhere.example")


@pytest.mark.parametrize(("who", "start"), [("manager", "/desk/"), ("member", "/notices/")])
def test_signing_in_from_the_sites_own_address_leads_to_ones_own_start_page(client, request, who, start):
    user = request.getfixturevalue(who)
    sign_in = client.get("/", follow=True).redirect_chain[-1][0]
    landed = client.post(sign_in, {"login": user.email, "password": "correct horse battery"}, follow=True)
    assert landed.request["PATH_INFO"] == start


def test_a_weak_password_is_named_together_with_the_forms_other_faults(client, db):
    entered = {"name": "Administrator", "email": "nobody", "password": "short", "again": "short"}
    assert set(client.post(first_start_link(), entered).context["form"].errors) == {"email", "password"}
