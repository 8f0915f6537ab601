import re
from datetime import timedelta

import pytest
import time_machine
from django.test import Client

from accounts.models import AuditEntry
from accounts.services import credentials
from common.refusal import NotAllowed, Refusal
from tests.accounts.authenticator import code

ACTIVATE, CHALLENGE = "/account/two-step/totp/activate/", "/account/two-step/authenticate/"


def enrol(client):
    secret = re.search(r'id="key">(\w+)<', client.get(ACTIVATE).text)[1]
    page = client.post(ACTIVATE, {"code": code(secret)}, follow=True).text
    return secret, re.search(r'id="codes">([^<]+)<', page)[1].split()


@pytest.fixture
def enrolled(manager, sign_in, django_capture_on_commit_callbacks):
    browser = Client()
    sign_in(manager, client=browser)
    with django_capture_on_commit_callbacks(execute=True):
        return enrol(browser)


def test_the_password_alone_no_longer_signs_in(client, manager, enrolled, sign_in, is_signed_in):
    assert sign_in(manager).url == CHALLENGE
    assert "There is a problem" in client.post(CHALLENGE, {"code": "abcdef"}).text
    assert not is_signed_in()
    client.post(CHALLENGE, {"code": code(enrolled[0])})
    assert is_signed_in()
    assert AuditEntry.objects.get().action == "turned on two-step sign-in"


@pytest.mark.parametrize("kind", ["app", "recovery"])
def test_a_code_works_once(manager, enrolled, sign_in, is_signed_in, kind):
    typed = code(enrolled[0]) if kind == "app" else enrolled[1][0]
    browsers = [Client(), Client()]
    for browser in browsers:
        sign_in(manager, client=browser)
        browser.post(CHALLENGE, {"code": typed})
    assert [is_signed_in(browser) for browser in browsers] == [True, False]


def test_codes_cannot_be_tried_without_end(client, manager, enrolled, sign_in):
    sign_in(manager)
    for _ in range(5):
        client.post(CHALLENGE, {"code": "abcdef"})
    assert "too many failed attempts" in client.post(CHALLENGE, {"code": code(enrolled[0])}).text


def test_an_older_session_must_give_the_password_again_to_set_it_up(client, manager, sign_in):
    sign_in(manager)
    with time_machine.travel(timedelta(minutes=6)):
        confirm = client.get(ACTIVATE).url
        assert "Confirm that it is you" in client.get(confirm).text
        assert "Scan this" in client.post(confirm, {"password": "correct horse battery"}, follow=True).text


def test_once_required_staff_reach_nothing_until_they_have_it(client, as_administrator, manager, sign_in):
    sign_in(manager)
    as_administrator.post("/people/sign-in/", {"version": 1, "staff_need_two_step": "on"})
    assert client.get("/record/").url == f"{ACTIVATE}?next=/record/"
    assert client.post("/account/tokens/", {"name": "Way round", "days": 7}).url.startswith(ACTIVATE)
    enrol(client)
    assert client.get("/record/").status_code == 200
    client.post("/account/two-step/totp/deactivate/")
    assert client.get("/record/").status_code == 302


def test_members_are_not_held_to_it(administrator, member, sign_in, is_signed_in):
    credentials.set_policy(administrator, version=1, staff_need_two_step=True)
    sign_in(member)
    assert is_signed_in()


def test_only_administrators_set_the_policy(manager):
    with pytest.raises(NotAllowed):
        credentials.set_policy(manager, version=1, staff_need_two_step=True)


def test_another_administrator_resets_it_after_a_lost_phone(as_administrator, manager, enrolled, sign_in):
    as_administrator.post(f"/people/{manager.pk}/reset-sign-in/")
    assert sign_in(manager).url == "/"
    assert AuditEntry.objects.last().action == "reset the sign-in"


def test_an_administrator_cannot_reset_their_own(administrator):
    with pytest.raises(Refusal, match="Another administrator"):
        credentials.reset(administrator, administrator)
