import threading
from datetime import date
from itertools import product

import pytest
from django.db import connection

from accounts.models import AuditEntry, Role, User
from adjustments.models import Adjustment
from adjustments.services import events
from common.refusal import NotAllowed, Refusal, Stale
from notices.models import Notice, NumberCounter, Proof, Publication, PublishedFile, Review
from notices.services import authorship, drafting, event_actions, numbering, proofs, publishing, signoff
from tests import desk as build

State = Notice.State


@pytest.fixture(autouse=True)
def _before_the_evening():
    with build.at("2026-02-02 10:00"):
        yield


@pytest.fixture
def notice(manager, approver):
    return build.draft(build.event(manager, build.share(manager)))


def test_approval_publishes_under_the_years_first_number(manager, approver, notice):
    publication = build.publish(manager, approver, notice)

    assert (publication.number, publication.kind, notice.state) == ("01/26", "anticipated", State.PUBLISHED)
    assert publication.document.number == "01/26"
    assert bytes(publication.file.content).startswith(b"%PDF")
    assert Review.objects.get().revision == notice.revision


def test_members_see_a_notice_only_once_its_pdf_exists(manager, approver, notice):
    build.publish(manager, approver, notice, release=False)
    assert not Publication.objects.released().exists()
    build.work()
    assert Publication.objects.released().count() == 1


ALLOWED = {
    "submit": {State.DRAFT, State.CHANGES_REQUESTED},
    "recall": {State.IN_REVIEW},
    "request_changes": {State.IN_REVIEW},
    "approve": {State.IN_REVIEW},
    "edit": {State.DRAFT, State.IN_REVIEW, State.CHANGES_REQUESTED},
    "discard": {State.DRAFT, State.IN_REVIEW, State.CHANGES_REQUESTED},
}


def act(verb, manager, approver, notice, version=None):
    version = notice.version if version is None else version
    {
        "submit": lambda: signoff.submit(manager, notice, version=version),
        "recall": lambda: signoff.recall(manager, notice, version=version),
        "request_changes": lambda: signoff.request_changes(approver, notice, version=version, comment="Check it."),
        "approve": lambda: signoff.approve(approver, notice, version=version),
        "edit": lambda: drafting.edit_text(manager, notice, version=version, paragraph="More follows."),
        "discard": lambda: event_actions.discard(manager, notice, version=version),
    }[verb]()


@pytest.mark.parametrize("verb", ALLOWED)
def test_each_verb_is_refused_in_every_state_but_its_own(manager, approver, notice, verb):
    for state in set(State) - ALLOWED[verb]:
        Notice.objects.update(state=state)
        entries = AuditEntry.objects.count()
        with pytest.raises(Refusal, match="so it cannot be"):
            act(verb, manager, approver, notice)
        assert (Notice.objects.get().state, AuditEntry.objects.count()) == (state, entries)


@pytest.mark.parametrize(("verb", "state"), [(verb, state) for verb in ALLOWED for state in sorted(ALLOWED[verb])])
def test_each_verb_is_taken_in_its_own_states(manager, approver, notice, verb, state):
    Notice.objects.update(state=state)
    act(verb, manager, approver, notice)
    after = {
        "submit": State.IN_REVIEW,
        "recall": State.DRAFT,
        "request_changes": State.CHANGES_REQUESTED,
        "approve": State.PUBLISHED,
        "edit": State.DRAFT if state == State.IN_REVIEW else state,
        "discard": State.DISCARDED,
    }
    assert Notice.objects.get().state == after[verb]


@pytest.mark.parametrize("verb", ALLOWED)
def test_each_verb_is_refused_to_other_roles(manager, approver, administrator, member, feed, notice, verb):
    Notice.objects.update(state=min(ALLOWED[verb]))
    for user in (administrator, member, feed):
        with pytest.raises(NotAllowed):
            act(verb, user, user, notice)
    with pytest.raises(NotAllowed):
        act(verb, approver, manager, notice)


@pytest.mark.parametrize("verb", ALLOWED)
def test_each_verb_is_refused_on_a_revision_that_a_colleague_has_replaced(manager, approver, notice, verb):
    drafting.edit_text(manager, notice, version=1, paragraph="A colleague's words.")
    Notice.objects.update(state=min(ALLOWED[verb]))
    with pytest.raises(Stale):
        act(verb, manager, approver, notice, version=1)
    assert Notice.objects.get().paragraph == "A colleague's words."


WHY_NOT = {
    "submit": signoff.why_not_submit,
    "recall": signoff.why_not_recall,
    "request_changes": signoff.why_not_request_changes,
    "approve": signoff.why_not_approve,
    "edit": drafting.why_not_edit,
    "discard": event_actions.why_not_discard,
    "explain": signoff.why_not_explain,
}


def test_each_button_is_offered_to_its_own_role_in_its_own_states(manager, approver, administrator, notice):
    offered = set()
    for state, user, verb in product(State, (manager, approver, administrator), WHY_NOT):
        notice.state = state
        if not WHY_NOT[verb](user, notice):
            offered.add((verb, state, user))
    assert offered == {
        (verb, state, approver if verb in ("approve", "request_changes") else manager)
        for verb, states in (ALLOWED | {"explain": ALLOWED["edit"]}).items()
        for state in states
    }


def test_each_step_is_on_the_record_and_told_to_whoever_is_next(manager, approver, superuser, member, notice):
    drafting.edit_text(manager, notice, version=1, signatories=[approver, manager])
    stale = Notice.objects.get()
    for verb in ("submit", "request_changes", "edit", "submit", "approve"):
        act(verb, manager, approver, notice)
    signoff.add_comment(approver, stale, "Good.")
    with pytest.raises(NotAllowed):
        signoff.add_comment(member, notice, "Mine too.")
    build.work()

    entries = list(
        AuditEntry.objects.filter(subject_type="notices.notice", event_id=notice.event.pk).order_by("sequence")
    )
    assert [(each.action, each.after["revision"], each.after.get("state")) for each in entries] == [
        ("drafted the notice", 1, None),
        ("drafted the notice", 2, None),
        ("submitted the notice", 2, "in_review"),
        ("sent the notice back for changes", 2, "changes_requested"),
        ("drafted the notice", 3, None),
        ("submitted the notice", 3, "in_review"),
        ("approved the notice", 3, "published"),
        ("commented", 3, None),
        ("released the PDF", 3, None),
    ]
    assert (entries[1].before, entries[1].after["signatories"]) == (
        {"signatories": "Product Manager, Superuser"},
        "Approver, Product Manager",
    )
    assert (set(entries[4].after), entries[6].after["number"]) == ({"revision", "digest", "paragraph"}, "01/26")
    assert set(build.subjects_mailed_to(approver)) == set(build.subjects_mailed_to(superuser)) == {"To approve"}
    assert build.subjects_mailed_to(manager) == ["Changes requested", "Published as 01/26"]


def test_a_hand_in_one_event_does_not_bar_anyone_from_another(manager, superuser, notice):
    build.submit(superuser, build.draft(build.event(superuser, build.share(superuser, "DEF"))))
    assert build.publish(manager, superuser, notice, release=False).number == "01/26"


def test_the_first_pdf_stays_and_takes_the_place_of_its_own_proof(manager, approver, notice):
    other = build.draft(build.event(manager, build.share(manager, "DEF")))
    proofs.pdf_of(notice.current), proofs.pdf_of(other.current)
    publication = build.publish(manager, approver, notice)
    publishing.keep_pdf(publication, b"%PDF from a slower worker")
    assert b"01/26" in bytes(PublishedFile.objects.get().content)
    assert Proof.objects.get().revision == other.current
    assert b"02/26" in bytes(build.publish(manager, approver, other).file.content)


def test_a_redraft_of_the_derived_text_does_not_make_an_edit_stale(manager, notice):
    build.change(manager, notice.event, terms={"kind": "dividend", "extraordinary": "6"})
    drafting.edit_text(manager, notice, version=1, paragraph="Mine.")
    assert (notice.version, notice.paragraph) == (3, "Mine.")


@pytest.mark.parametrize("part", ["terms", "changed terms", "text", "submission", "market data", "underlying"])
def test_a_superuser_cannot_approve_what_they_had_a_hand_in(manager, approver, superuser, part):
    share = build.share(manager)
    event = build.event(superuser if part == "terms" else manager, share)
    if part == "changed terms":
        build.change(superuser, event, regulatory_conditions=True)
    if part == "underlying":
        from adjustments.services.underlyings import change_underlying

        change_underlying(superuser, share, version=1, full_dividend_adjustment=True)
    with build.at(build.EVENING):
        build.enter(superuser if part == "market data" else manager, event)
        build.work()
        final = build.draft(event, "result")
        if part == "text":
            drafting.edit_text(superuser, final, version=final.version, paragraph="More follows.")
        if part == "submission":
            signoff.recall(manager, final, version=final.version)
        build.submit(superuser if part == "submission" else manager, final)

        with pytest.raises(Refusal, match="someone else must approve"):
            signoff.approve(superuser, final, version=final.version)
        assert signoff.approve(approver, final, version=final.version).number == "01/26"


def test_a_superuser_who_had_no_hand_in_it_may_approve(manager, superuser, notice):
    assert build.publish(manager, superuser, notice, release=False).number == "01/26"


def test_a_change_of_terms_takes_the_notice_out_of_review(manager, approver, notice):
    build.submit(manager, notice)
    build.change(manager, notice.event, terms={"kind": "dividend", "extraordinary": "6"})

    notice.refresh_from_db()
    assert (notice.state, notice.version) == (State.DRAFT, 2)
    assert "6" in notice.current.document.subjects[0].terms["extraordinary"]


def test_a_revision_is_not_approved_after_something_in_it_has_changed_unseen(manager, approver, notice):
    build.submit(manager, notice)
    User.objects.filter(pk=manager.pk).update(telephone="+46 8 000 00 01")
    with pytest.raises(Refusal, match="must be drafted again"):
        signoff.approve(approver, notice, version=notice.version)
    with pytest.raises(Stale):
        drafting.edit_text(manager, notice, version=9)
    drafting.edit_text(manager, notice, version=1)
    assert (notice.state, notice.version) == (State.DRAFT, 2)


def test_a_notice_is_not_approved_once_its_event_is_called_off_though_no_worker_has_seen_that(
    manager, approver, notice
):
    build.submit(manager, notice)
    events.call_off(manager, notice.event, version=1, reason="Entered twice.")
    assert signoff.why_not_approve(approver, notice) == ["The event has been called off."]


def test_only_a_change_to_the_text_makes_an_editor_one_of_its_authors(manager, superuser, notice):
    drafting.edit_text(superuser, notice, version=1)
    assert (notice.version, authorship.own_work(superuser, notice)) == (1, [])
    drafting.edit_text(superuser, notice, version=1, contacts=[superuser])
    assert authorship.own_work(superuser, notice) != []


def test_a_review_holds_overnight_and_the_notice_takes_the_day_of_publication(manager, approver, notice):
    build.submit(manager, notice)
    with build.at("2026-02-03 08:00"):
        publication = signoff.approve(approver, notice, version=1)
    assert str(publication.document.day) == "2026-02-03"


def test_changes_are_not_requested_without_a_comment(manager, approver, notice):
    build.submit(manager, notice)
    with pytest.raises(Refusal, match="Say what should be changed"):
        signoff.request_changes(approver, notice, version=1, comment="  ")


def test_numbers_start_again_at_stockholms_midnight(manager, approver):
    numbers = []
    for ticker, moment in (("AAA", "2026-12-31 23:59:58"), ("BBB", "2026-12-31 23:59:59"), ("CCC", "2027-01-01 00:00")):
        with build.at(moment):
            event = build.event(manager, build.share(manager, ticker), ex_date=None)
            numbers.append(build.publish(manager, approver, build.draft(event), release=False).number)
    assert numbers == ["01/26", "02/26", "01/27"]


def test_numbering_can_carry_on_from_another_system_until_a_number_is_given(manager, approver, administrator, notice):
    with build.at("2025-12-30 10:00"):
        last_year = build.event(manager, build.share(manager, "OLD"), press_release_date=date(2025, 12, 30))
        build.publish(manager, approver, build.draft(last_year), release=False)
    with pytest.raises(NotAllowed):
        numbering.start_numbering(manager, 84)
    for first in (0, 100_000):
        with pytest.raises(Refusal, match="from 1 to 99999"):
            numbering.start_numbering(administrator, first)
    for first in (1, 99_999, 84):
        numbering.start_numbering(administrator, first)
    assert (NumberCounter.objects.get(year=2026).first, AuditEntry.objects.latest("sequence").after) == (
        84,
        {"first": 84},
    )
    assert build.publish(manager, approver, notice, release=False).number == "84/26"
    with pytest.raises(Refusal, match="without gaps"):
        numbering.start_numbering(administrator, 90)


@pytest.mark.django_db(transaction=True)
def test_two_approvals_at_once_publish_once_and_move_the_register_once(manager, approver):
    second = User.objects.create_user("second@exchange.example", name="Second Approver", roles=[Role.APPROVER])
    event = build.event(manager, build.share(manager))
    outcomes, start = [], threading.Barrier(2)

    def approve(user, pk, version):
        mine = Notice.objects.get(pk=pk)
        start.wait()
        try:
            outcomes.append(signoff.approve(user, mine, version=version).number)
        except Refusal as refusal:
            outcomes.append(refusal.message)
        finally:
            connection.close()

    with build.at(build.EVENING):
        build.enter(manager, event)
        build.work()
        final = build.draft(event, "result")
        threads = [
            threading.Thread(target=approve, args=(user, final.pk, final.version)) for user in (approver, second)
        ]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()

    assert sorted(outcomes) == ["01/26", "The notice has been published, so it cannot be approved."]
    assert (Publication.objects.count(), Review.objects.count(), Adjustment.objects.count()) == (1, 1, 1)
