from decimal import Decimal
from hashlib import sha256

import pytest
import time_machine

from accounts import audit
from accounts.models import Firm
from accounts.services import firms
from accounts.views.audit_changes import Change, changes_in


@pytest.fixture
def shown(client, manager, approver, member):
    with time_machine.travel("2026-06-01 21:59:59 +0000", tick=False) as clock:
        audit.record(manager, "entered the terms", member.firm, event_id=7)
        clock.shift(1)
        audit.record(approver, "approved", member, event_id=8)
        audit.record(None, "approved", manager)
    client.force_login(manager)
    return lambda **query: [entry.sequence for entry in client.get("/record/", query).context["page"]]


def test_the_record_is_filtered_by_person_action_subject_and_event(shown, approver, member):
    assert shown() == [3, 2, 1]
    assert shown(person=approver.pk) == [2]
    assert shown(person="system") == [3]
    assert shown(action="approved") == [3, 2]
    assert shown(subject="firm a") == [1]
    assert shown(subject_type="accounts.user", subject_id=member.pk) == [2]
    assert shown(event=7) == [1]


def test_a_day_ends_at_midnight_in_stockholm(shown):
    assert shown(until="2026-06-01") == [1]
    assert shown(since="2026-06-02") == [3, 2]


@pytest.mark.parametrize(
    "query", [{"event": "9" * 30}, {"person": "x"}, {"until": "9999-12-31"}, {"since": "03/04/26"}]
)
def test_a_filter_that_cannot_be_read_shows_its_error_and_not_everything(shown, client, query):
    assert shown(**query) == []
    assert "There is a problem" in client.get("/record/", query).text


def test_only_what_changed_is_shown_in_plain_words(manager):
    entry = audit.record(
        manager,
        "changed the terms",
        manager,
        before={"terms": {"issue_price": Decimal("0.10"), "new": "12"}, "approved": False, "note": "Gone"},
        after={
            "terms": {"issue_price": Decimal("0.00000001"), "new": "12"},
            "approved": True,
            "vwap_due": "2026-06-01T17:30:00+00:00",
            "ex_date": "2026-06-02",
            "tickers": ["MHGN", "MHG"],
            "state": "in_review",
        },
    )
    assert changes_in(entry) == [
        Change("Terms, issue price", "0.10", "0.00000001"),
        Change("Approved", "no", "yes"),
        Change("Note", "Gone", ""),
        Change("VWAP due", "", "1 Jun 2026, 19:30:00"),
        Change("Ex-date", "", "2 Jun 2026"),
        Change("Tickers", "", "MHGN, MHG"),
        Change("State", "", "in review"),
    ]


def test_markup_in_the_record_stays_text(client, manager):
    audit.record(manager, "wrote", manager, after={"<i>": "<script>{{ 1 }}", "at": "2026-99-99T00:00:00+00:00"})
    client.force_login(manager)
    page = client.get("/record/").text
    assert "&lt;script&gt;{{ 1 }}" in page
    assert "<i>" not in page


def test_the_digest_has_the_form_that_the_manual_gives(db):
    with time_machine.travel("2026-06-01 17:30:00 +0000", tick=False):
        firm = Firm(pk=4, name="Å")
        first = audit.record(None, "added", firm, after={"b": Decimal("0.10"), "a": 1e20, "c": 3}, event_id=7)
        second = audit.record(None, "added", firm)
    middle = '"2026-06-01T17:30:00.000000+00:00",null,"Exdate","added","accounts.firm","4","\\u00c5"'
    assert first.digest == sha256(f'["",1,{middle},7,{{}},{{"a":"1e+20","b":"0.10","c":3}}]'.encode()).hexdigest()
    assert second.digest == sha256(f'["{first.digest}",2,{middle},null,{{}},{{}}]'.encode()).hexdigest()
    assert list(audit.faults()) == []


def test_a_nordic_name_is_found_in_either_case(client, administrator):
    firm = firms.add(administrator, name="Ålands Mäklare (A+B)")
    client.force_login(administrator)
    assert list(client.get("/people/firms/", {"q": "ålands MÄKLARE (a+"}).context["page"]) == [firm]
    assert len(client.get("/record/", {"subject": "ålands MÄKLARE (a+"}).context["page"]) == 1
