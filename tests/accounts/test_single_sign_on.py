import runpy
from datetime import timedelta

import pytest
import requests
import time_machine
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret

from accounts.models import Firm, Role, User
from accounts.services import credentials, people
from config.settings import security
from tests.accounts.oidc_provider import CLIENT_ID, CLIENT_SECRET, Provider


@pytest.fixture
def provider(settings, db, monkeypatch):
    provider = Provider()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("EXDATE_OIDC_ISSUER", provider.url)
    monkeypatch.setenv("EXDATE_OIDC_CLIENT_ID", CLIENT_ID)
    monkeypatch.setenv("EXDATE_OIDC_CLIENT_SECRET", CLIENT_SECRET)
    configured = runpy.run_path(security.__file__)
    settings.OIDC_ISSUER = configured["OIDC_ISSUER"]
    settings.SOCIALACCOUNT_PROVIDERS = configured["SOCIALACCOUNT_PROVIDERS"]
    yield provider
    provider.stop()


@pytest.fixture
def arrive(client, provider):
    def arrive(email, **claims):
        provider.claims = {"sub": "1", "email": email, "email_verified": True, **claims}
        at_provider = client.get("/account/oidc/?next=/record/").url
        return client.get(requests.get(at_provider, allow_redirects=False, timeout=10).headers["Location"])

    return arrive


def test_the_sign_in_page_offers_the_provider(client, provider):
    assert 'href="/account/oidc/?next=%2Frecord%2F"' in client.get("/account/login/?next=/record/").text


def test_a_verified_address_opens_its_account_each_time_and_keeps_its_password(client, manager, arrive, sign_in):
    for _ in range(2):
        assert arrive(manager.email.upper()).url == "/record/"
        assert manager.email in client.get("/account/").text
        client.post("/account/logout/")
    assert sign_in(manager).url == "/"


def test_it_answers_an_invitation(client, administrator, arrive, is_signed_in, mailed_link):
    invited = people.invite(administrator, email="new@exchange.example", name="New", roles=[Role.APPROVER])
    arrive(invited.email)
    assert is_signed_in()
    assert client.get(mailed_link(invited.email)).status_code == 410


def test_someone_with_no_password_can_set_up_two_step_just_after_signing_in(client, administrator, arrive):
    arrive(people.invite(administrator, email="new@exchange.example", name="New", roles=[Role.APPROVER]).email)
    assert client.get("/account/two-step/totp/activate/").status_code == 200
    assert "Send the link" in client.get("/account/password/change/", follow=True).text
    with time_machine.travel(timedelta(minutes=6)):
        assert "sign out and sign in again" in client.get("/account/two-step/totp/activate/").text


def test_it_makes_no_account_and_opens_no_feeds_or_deactivated_firms(member, feed, arrive, is_signed_in):
    Firm.objects.update(is_active=False)
    for address in ("stranger@elsewhere.example", feed.email, member.email):
        assert f"There is no active account for {address}." in arrive(address).text
        assert not is_signed_in()
    assert User.objects.count() == 2


@pytest.mark.parametrize("verified", [False, "false", None])
def test_an_unverified_address_opens_nothing(manager, arrive, is_signed_in, verified):
    assert "has not verified" in arrive(manager.email, email_verified=verified).text
    assert not is_signed_in()


@pytest.mark.parametrize("claim", [{"aud": "another client"}, {"iss": "http://127.0.0.1:1"}, {"exp": 1}])
def test_a_token_that_is_not_ours_or_has_expired_opens_nothing(manager, arrive, is_signed_in, claim):
    assert "could not be accepted" in arrive(manager.email, **claim).text
    assert not is_signed_in()


def test_an_answer_that_this_browser_did_not_ask_for_opens_nothing(client, provider):
    assert "could not be accepted" in client.get("/account/oidc/sso/callback/?code=1&state=2").text


def test_an_address_that_passed_to_another_identity_waits_for_an_administrator(client, administrator, manager, arrive):
    arrive(manager.email)
    client.post("/account/logout/")
    assert "another identity" in arrive(manager.email, sub="2").text
    assert "another identity" in arrive(administrator.email, sub="1").text
    credentials.reset(administrator, manager)
    assert arrive(manager.email, sub="2").url == "/record/"


def test_the_second_step_is_still_asked_for(manager, arrive, is_signed_in):
    TOTP.activate(manager, generate_totp_secret())
    assert arrive(manager.email).url == "/account/two-step/authenticate/"
    assert not is_signed_in()


def test_a_provider_that_is_down_is_named_as_the_cause(client, provider):
    provider.stop()
    response = client.get("/account/oidc/")
    assert response.status_code == 503
    assert "did not answer" in response.text


ADDRESS = "product.manager@exchange.example"


@pytest.mark.parametrize(
    ("token", "userinfo", "opens"),
    [
        # Microsoft Entra ID never sends `email_verified`, and puts its optional claims in the ID token alone.
        ({"xms_edov": True}, {"email": ADDRESS}, True),
        ({"xms_edov": "1"}, {}, True),
        ({"xms_edov": True}, {"email": "approver@exchange.example"}, True),
        ({}, {"email": ADDRESS}, False),
        ({"xms_edov": False}, {"email": ADDRESS}, False),
        ({"xms_edov": "false"}, {"email": ADDRESS}, False),
        ({"xms_edov": True, "email": None, "preferred_username": ADDRESS}, {"email": ADDRESS}, False),
        ({"xms_edov": True, "email": "stranger@elsewhere.example"}, {"email": ADDRESS}, False),
        ({"xms_edov": True}, {"email": ADDRESS, "email_verified": False}, False),
        ({"xms_edov": True}, {"sub": "2"}, False),
        ({"email_verified": True}, {}, True),
        ({"email": None}, {"email": ADDRESS, "email_verified": True}, True),
    ],
)
def test_an_address_counts_only_where_its_own_answer_vouches_for_it(
    client, manager, approver, provider, arrive, token, userinfo, opens
):
    provider.userinfo = {"sub": "1", **userinfo}
    assert arrive(**{"email": ADDRESS, "email_verified": None, **token}).status_code == (302 if opens else 403)
    assert client.session.get("_auth_user_id") == (str(manager.pk) if opens else None)
