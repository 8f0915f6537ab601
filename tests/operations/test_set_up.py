from dataclasses import replace

import msgspec

from accounts.services import firms, people
from notices import house_style
from notices.services.house_style_changes import save
from operations.services.set_up import checklist, still_needed


def test_the_checklist_wants_two_different_people_to_prepare_and_approve(administrator):
    def done():
        return {step.title for step in checklist() if step.done}

    assert done() == set()
    people.invite(administrator, email="a@exchange.example", name="Both", roles=["product_manager", "approver"])
    assert done() == {"Invite a product manager"}
    people.invite(administrator, email="b@exchange.example", name="Approver", roles=["approver"])
    firm = firms.add(administrator, name="Member Firm A")
    people.invite(administrator, email="c@firm-a.example", name="Member", roles=["member"], firm=firm)
    assert done() == {"Invite a product manager", "Invite an approver", "Add a member firm", "Invite a member"}


def test_the_pages_on_which_a_step_ends_lead_back_to_the_checklist(client, administrator):
    client.force_login(administrator)
    for page in ("/people/", f"/people/{administrator.pk}/", "/desk/house-style/"):
        assert "has 5 steps left" in client.get(page).text
    assert 'Next: <a href="/desk/house-style/">' in client.get("/people/").text


def test_the_details_are_not_done_while_an_example_line_would_print(administrator):
    def enter(**lines):
        style = house_style.current()
        save(administrator, replace(style, letterhead=msgspec.structs.replace(style.letterhead, **lines)))
        return checklist()[0].done

    assert not enter(name="Börsen", legal_name="Börsen AB")
    assert enter(registration_number="", offices="Stockholm")


def test_an_exchange_with_public_notices_needs_no_members(db, settings):
    settings.PUBLIC_NOTICES = True
    assert [step.title for step in still_needed(checklist()) if "member" in step.title] == []
