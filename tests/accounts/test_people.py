from datetime import timedelta

import pytest
import time_machine

from accounts import audit
from accounts.models import ApiToken, AuditEntry, Role, User
from accounts.services import credentials, firms, invitations, people
from accounts.services.tokens import make_token
from common.refusal import NotAllowed, Refusal, Stale
from jobs.models import Mail

PASSWORD = {"password": "a quite different phrase", "again": "a quite different phrase"}


@pytest.fixture
def invited(administrator):
    return people.invite(administrator, email="New@Exchange.example", name="New Approver", roles=[Role.APPROVER])


def test_an_invitation_leads_to_a_password_and_works_once(client, as_administrator, mailed_link):
    entered = {"name": "Åsa's role", "email": "New@Exchange.example", "roles": ["approver", "product_manager"]}
    as_administrator.post("/people/invite/", entered)
    link = mailed_link("new@exchange.example")
    assert "too common" in client.post(link, {"password": "password1234", "again": "password1234"}).text
    assert "not the same" in client.post(link, {**PASSWORD, "again": "other"}).text
    assert client.post(link, PASSWORD).url == "/"
    assert "Product manager, Approver" in client.get("/account/").text
    assert client.post(link, PASSWORD).status_code == 410
    assert [entry.action for entry in AuditEntry.objects.all()] == ["added an account", "accepted the invitation"]
    assert list(audit.faults()) == []


def test_an_invitation_lasts_a_week_and_a_new_one_replaces_it(client, administrator, invited, mailed_link):
    first = mailed_link(invited.email)
    with time_machine.travel(timedelta(days=7, seconds=1)):
        assert client.get(first).status_code == 410
        invitations.send_again(administrator, invited)
        assert [client.get(link).status_code for link in (first, mailed_link(invited.email))] == [410, 200]


@pytest.mark.parametrize("key", ["", "x", "a:b", "å:ø"])
def test_a_mangled_invitation_link_is_closed(client, db, key):
    assert client.get("/account/invitation/", {"key": key}).status_code == 410


def test_an_invitation_stays_dead_after_deactivating_and_reactivating(client, administrator, invited, mailed_link):
    people.deactivate(administrator, invited, version=1)
    people.reactivate(administrator, invited, version=2)
    assert client.get(mailed_link(invited.email)).status_code == 410


def test_correcting_an_invited_address_shuts_out_the_wrong_one(client, administrator, invited, mailed_link):
    link = mailed_link(invited.email)
    client.post("/account/password/reset/", {"email": invited.email})
    reset_link = mailed_link(invited.email)
    people.change(administrator, invited, version=1, email="right@exchange.example")
    assert client.get(link).status_code == 410
    assert "no longer works" in client.get(reset_link, follow=True).text
    sent = Mail.objects.count()
    client.post("/account/password/reset/", {"email": invited.email})
    assert Mail.objects.count() == sent
    assert client.get(mailed_link("right@exchange.example")).status_code == 200


def test_the_link_is_shown_to_the_administrator_only_without_a_mail_server(as_administrator, invited, settings):
    assert "/account/invitation/?key=" in as_administrator.get(f"/people/{invited.pk}/").text
    settings.EMAIL_HOST = "mail.exchange.example"
    assert "/account/invitation/" not in as_administrator.get(f"/people/{invited.pk}/").text


def test_an_address_is_fixed_once_it_has_signed_in(administrator, approver, sign_in):
    sign_in(approver)
    with pytest.raises(Refusal, match="address is fixed"):
        people.change(administrator, approver, version=1, email="mine@exchange.example")


def test_an_address_has_one_account_and_the_form_keeps_what_was_typed(as_administrator, manager):
    entered = {"name": "Second", "email": manager.email.upper(), "roles": ["approver"]}
    page = as_administrator.post("/people/invite/", entered).text
    assert f'<a href="#id_email">E-mail address: {manager.email} already has an account.' in page
    assert 'value="Second"' in page


@pytest.mark.parametrize(
    ("roles", "at_firm", "cause"),
    [
        (["member", "approver"], True, "cannot hold the exchange's own roles"),
        (["administrator"], True, "cannot hold the exchange's own roles"),
        (["member", "approver"], False, "belongs to a member firm"),
        (["feed", "approver"], False, "A feed is a system"),
        (["owner"], False, "“owner” is not a role"),
        ([], False, "at least one role"),
    ],
)
def test_roles_that_do_not_go_together_are_refused(administrator, member, roles, at_firm, cause):
    with pytest.raises(Refusal, match=cause):
        people.invite(administrator, email="a@b.example", name="A", roles=roles, firm=member.firm if at_firm else None)


def test_a_member_cannot_be_given_a_staff_role_by_any_way(as_administrator, administrator, member):
    entered = {"version": 1, "name": "Member", "email": member.email, "roles": ["approver"]}
    as_administrator.post(f"/people/{member.pk}/", entered)
    assert User.objects.get(pk=member.pk).roles == ["member"]
    with pytest.raises(Refusal, match="cannot hold"):
        people.change(administrator, member, version=1, email=member.email, roles=["member", "approver"])
    member.roles, member.is_superuser = ["member", "approver"], True
    assert not member.is_staff


def test_the_last_administrator_stays_until_another_has_accepted(administrator):
    second = people.invite(administrator, email="b@exchange.example", name="Second", roles=[Role.ADMINISTRATOR])
    with pytest.raises(Refusal, match="only administrator"):
        people.deactivate(administrator, administrator, version=1)
    with pytest.raises(Refusal, match="only administrator"):
        people.change(administrator, administrator, version=1, email=administrator.email, roles=["approver"])
    invitations.accept(invitations.key_for(second), PASSWORD["password"])
    assert not people.deactivate(administrator, administrator, version=1).is_active


def test_two_administrators_cannot_remove_each_other(administrator, superuser):
    people.deactivate(administrator, superuser, version=1)
    with pytest.raises(Refusal):
        people.deactivate(superuser, administrator, version=1)


def test_taking_roles_from_a_superuser_really_takes_them(administrator, superuser):
    changed = people.change(administrator, superuser, version=1, email=superuser.email, roles=["approver"])
    assert changed.held_roles == [Role.APPROVER]


@pytest.mark.parametrize("who", ["manager", "approver", "member", "feed"])
def test_only_administrators_keep_people_and_firms(request, who, invited, member):
    actor = request.getfixturevalue(who)
    for attempt in (
        lambda: people.invite(actor, email="a@b.example", name="A", roles=["administrator"]),
        lambda: people.change(actor, actor, version=1, email=actor.email, roles=["administrator"]),
        lambda: people.deactivate(actor, invited, version=1),
        lambda: people.reactivate(actor, invited, version=1),
        lambda: invitations.send_again(actor, invited),
        lambda: credentials.reset(actor, invited),
        lambda: firms.add(actor, name="B"),
        lambda: firms.rename(actor, member.firm, version=1, name="B"),
        lambda: firms.deactivate(actor, member.firm, version=1),
        lambda: firms.reactivate(actor, member.firm, version=1),
    ):
        with pytest.raises(NotAllowed):
            attempt()


@pytest.mark.parametrize("whom", ["person", "firm"])
def test_deactivating_ends_sessions_and_tokens_for_good(as_administrator, member, sign_in, is_signed_in, whom):
    page = f"/people/{member.pk}" if whom == "person" else f"/people/firms/{member.firm_id}"
    sign_in(member)
    make_token(member, name="Back office")
    as_administrator.post(f"{page}/deactivate/", {"version": 1})
    assert not User.objects.get(pk=member.pk).is_enabled
    as_administrator.post(f"{page}/reactivate/", {"version": 2})
    assert not is_signed_in()
    assert not ApiToken.objects.exists()
    sign_in(member)
    assert is_signed_in()


def test_a_button_without_a_version_changes_nothing(as_administrator, member):
    assert "which version" in as_administrator.post(f"/people/{member.pk}/deactivate/", follow=True).text
    assert User.objects.get(pk=member.pk).is_active


def test_a_stale_edit_shows_what_is_saved_and_can_be_sent_again(as_administrator, manager):
    people.change_profile(manager, version=1, telephone="+46 8 111 11 11")
    entered = {"name": "Renamed", "email": manager.email, "telephone": "+46 8 222 22 22", "roles": ["product_manager"]}
    page = as_administrator.post(f"/people/{manager.pk}/", {**entered, "version": 1}).text
    assert "Telephone is saved as “+46 8 111 11 11”." in page
    assert 'value="+46 8 222 22 22"' in page
    assert 'name="version" value="2"' in page
    as_administrator.post(f"/people/{manager.pk}/", {**entered, "version": 2})
    assert User.objects.get(pk=manager.pk).name == "Renamed"


def test_ones_own_details_are_kept_on_one_line_and_roles_are_not_among_them(client, manager):
    client.force_login(manager)
    client.post("/account/", {"version": 1, "name": "Desk\r\nBcc: x", "roles": ["approver"], "email": "a@b.example"})
    saved = User.objects.get()
    assert (saved.name, saved.roles, saved.email) == ("Desk Bcc: x", ["product_manager"], manager.email)
    assert AuditEntry.objects.get().before["name"] == "Product Manager"


def test_firms_differ_by_more_than_letter_case(administrator):
    firm = firms.add(administrator, name="Ålands Mäklare")
    with pytest.raises(Refusal, match="already a firm"):
        firms.add(administrator, name=" ålands  MÄKLARE")
    assert firms.rename(administrator, firm, version=1, name="ÅLANDS MÄKLARE").version == 2
    with pytest.raises(Stale):
        firms.rename(administrator, firm, version=1, name="Other")


def test_nobody_is_invited_to_a_deactivated_firm(as_administrator, administrator, member):
    firms.deactivate(administrator, member.firm, version=1)
    page = as_administrator.post(f"/people/firms/{member.firm_id}/invite/", {"name": "B", "email": "b@firm-a.example"})
    assert "nobody can be invited" in page.text


def test_a_firm_is_found_by_one_of_its_people(as_administrator, administrator, member):
    firms.add(administrator, name="Member Firm B")
    page = as_administrator.get("/people/firms/", {"q": "@firm-a"}).text
    assert ("Member Firm A" in page, "Member Firm B" in page) == (True, False)


def test_only_staff_are_asked_for_what_notices_print(client, manager, member):
    for user, fields in ((manager, ["name", "department", "telephone"]), (member, ["name"])):
        client.force_login(user)
        assert [field.name for field in client.get("/account/").context["form"].visible_fields()] == fields
