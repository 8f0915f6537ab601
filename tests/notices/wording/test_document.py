import json
from datetime import date

import pytest

from adjustments import core
from notices.document import Document
from tests.notice_facts import CALL, RIGHTS, event, notice, run


def test_a_snapshot_reads_back_whatever_order_a_database_gives_its_keys():
    terms = {"kind": "spin_off", "new": "1", "held": "10", "ticker": "AAA", "listed": True}
    document = notice("final", event(terms, run={"series": [CALL]}))
    stored = json.loads(json.dumps(document.to_json(), sort_keys=True))
    assert stored == document.to_json()
    assert Document.from_json(stored) == document
    assert Document.from_json(stored).subjects[0].series[0].deliverable == (("ABC", "100"), ("AAA", "10"))


def test_a_snapshot_of_another_format_is_not_guessed_at():
    with pytest.raises(ValueError, match="not 2"):
        Document.from_json(notice("anticipated", event(RIGHTS)).to_json() | {"format": 2})


def test_only_the_number_and_the_day_depend_on_when_it_is_issued():
    monday, friday = (notice("final", event(RIGHTS, run=run()), day=date(2026, 3, day)) for day in (23, 27))
    assert monday.is_draft
    assert (monday.text(), monday.fields()) == (friday.text(), friday.fields())
    assert monday.issued("07/26", date(2026, 3, 30)) == friday.issued("07/26", date(2026, 3, 30))


def test_fields_differ_where_the_facts_do():
    before, after = (notice("final", event(RIGHTS, run=run(vwap_cum=vwap))).fields() for vwap in ("100", "120"))
    assert {label: (before[label], after[label]) for label in before if before[label] != after[label]} == {
        "VWAPcum": ("SEK 100.00000000 on March 25, 2026", "SEK 120.00000000 on March 25, 2026"),
        "Adjustment factor": ("0.9200000", "0.9000000"),
        "Contract size": ("From 100 to 109", "From 100 to 111"),
    }


def test_an_anticipated_notice_holds_enough_for_an_indicative_result():
    announced = notice("anticipated", event(RIGHTS, rules={"factor_decimals": "4"}))
    request = Document.from_json(announced.to_json()).subjects[0].request_json()
    result = core.calculate(core.request_from_json(request | run(vwap_cum="90")))
    assert (str(result.factor), result.recalculation_date) == ("0.9333", date(2026, 3, 25))


def test_a_final_notice_holds_enough_to_calculate_it_again():
    given = run(fx_rate="10") | {"closed_days": ["2026-03-25", "2026-01-02"]}
    final = notice("final", event({"kind": "dividend", "extraordinary": "1", "currency": "USD"}, run=given))
    subject = final.subjects[0]
    result = core.calculate(core.request_from_json(subject.request_json()))
    assert str(result.factor) == subject.factor == "0.9000000"
    assert str(result.recalculation_date) == subject.recalculation_date == subject.vwap_day == "2026-03-24"
