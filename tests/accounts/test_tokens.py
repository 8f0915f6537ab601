import re
from datetime import timedelta

import pytest
import time_machine
from django.test import RequestFactory
from rest_framework.exceptions import AuthenticationFailed

from accounts.api.authentication import TokenAuthentication
from accounts.models import ApiToken, AuditEntry, Firm, User
from accounts.services.tokens import make_token, revoke_token
from common.refusal import NotAllowed, Refusal
from jobs.runner import run_due


def caller(header):
    result = TokenAuthentication().authenticate(RequestFactory().get("/", headers={"Authorization": header}))
    return result and result[0]


def secret_in(response):
    return re.search(r'id="token">(\w+)<', response.text)[1]


def test_a_token_is_shown_once_is_kept_nowhere_and_works_until_revoked(client, member):
    client.force_login(member)
    response = client.post("/account/tokens/", {"name": "Back office", "days": 30})
    secret = secret_in(response)
    assert "no-store" in response["Cache-Control"]
    assert caller(f"Bearer {secret}") == caller(f"token {secret}") == member
    assert ApiToken.objects.get().last_used_at is not None
    assert (
        secret not in f"{client.get('/account/tokens/').text} {ApiToken.objects.values()} {AuditEntry.objects.values()}"
    )
    client.post(f"/account/tokens/{ApiToken.objects.get().pk}/revoke/")
    with pytest.raises(AuthenticationFailed, match="not known"):
        caller(f"Bearer {secret}")
    assert [entry.action for entry in AuditEntry.objects.all()] == ["made an API token", "revoked an API token"]


def test_an_expired_token_says_when_it_expired(member):
    with time_machine.travel("2026-03-02 12:00 +0000", tick=False) as clock:
        _, secret = make_token(member, name="Back office", days=7)
        clock.shift(timedelta(days=7, seconds=-1))
        assert caller(f"Bearer {secret}") == member
        clock.shift(1)
        with pytest.raises(AuthenticationFailed, match="expired on 2026-03-09"):
            caller(f"Bearer {secret}")


@pytest.mark.parametrize("model", [User, Firm])
def test_a_token_is_refused_however_its_owner_came_to_be_disabled(member, model):
    _, secret = make_token(member, name="Back office")
    model.objects.update(is_active=False)
    with pytest.raises(AuthenticationFailed):
        caller(f"Bearer {secret}")


@pytest.mark.parametrize("header", ["Bearer", "Bearer a b", "Bearer \xff\xfe", "Bearer \0", "Bearer " + "x" * 5000])
def test_a_malformed_token_is_refused(db, header):
    with pytest.raises(AuthenticationFailed):
        caller(header)


def test_another_scheme_is_left_to_others():
    assert caller("Basic YTpi") is None


def test_an_administrator_adds_a_feed_and_makes_its_token(as_administrator):
    tokens = as_administrator.post("/people/feeds/add/", {"name": "Prices", "email": "prices@exchange.example"}).url
    feed = caller(f"Bearer {secret_in(as_administrator.post(tokens, {'name': 'Live', 'days': 365}))}")
    assert (feed.name, feed.roles, feed.has_usable_password(), feed.invited_at) == ("Prices", ["feed"], False, None)


def test_nobody_makes_a_token_in_another_persons_name_and_a_feed_cannot_renew_itself(administrator, manager, feed):
    for actor, owner in [(administrator, manager), (manager, feed), (feed, feed)]:
        with pytest.raises(NotAllowed):
            make_token(actor, name="Borrowed", owner=owner)


def test_only_its_owner_or_an_administrator_revokes_a_token(client, administrator, manager, member):
    token, _ = make_token(member, name="Back office")
    client.force_login(manager)
    assert client.post(f"/account/tokens/{token.pk}/revoke/").status_code == 404
    with pytest.raises(NotAllowed):
        revoke_token(manager, token)
    revoke_token(administrator, token)
    assert not ApiToken.objects.exists()


@pytest.mark.parametrize(("name", "days"), [(" ", 7), ("x" * 101, 7), ("Taken", 7), ("A", 0), ("A", 367)])
def test_a_token_needs_a_name_of_its_own_and_an_end(member, name, days):
    make_token(member, name="Taken")
    with pytest.raises(Refusal):
        make_token(member, name=name, days=days)


def test_administrators_are_warned_a_week_before_a_feeds_token_expires(administrator, feed, mailoutbox):
    make_token(administrator, name="Live", days=30, owner=feed)
    revoke_token(administrator, make_token(administrator, name="Old", days=30, owner=feed)[0])
    with time_machine.travel(timedelta(days=22)) as clock:
        run_due(raise_errors=True)
        assert mailoutbox == []
        clock.shift(timedelta(days=1, minutes=1))
        run_due(raise_errors=True)
    assert sorted(mail.to[0] for mail in mailoutbox) == [administrator.email, feed.email]
    assert f"/people/{feed.pk}/tokens/" in mailoutbox[0].body
