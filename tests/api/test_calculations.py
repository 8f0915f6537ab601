import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from adjustments.api.calculations import EXAMPLE


def test_pa_resources_comes_out_as_published_and_nothing_is_stored(api, settings):
    settings.PUBLIC_NOTICES = True
    with CaptureQueriesContext(connection) as queries:
        result = api().post("calculations/", **EXAMPLE)
    assert (result["method"], result["factor"], result["recalculation_date"]) == ("ratio", "0.5615881", "2013-01-02")
    assert [(row["name"], row["price"], row["contract_size"]) for row in result["series"]] == [
        ("PAR3C0.56X", "0.56", "178")
    ]
    assert all(query["sql"].startswith("SELECT") for query in queries)


@pytest.mark.parametrize(
    "event",
    [
        {"kind": "dividend", "ordinary": "0.01"},
        {"kind": "capital_repayment", "amount": "0.05"},
        {"kind": "split", "before": "1", "after": "2", "redemption": "0.01"},
        {"kind": "bonus_issue", "new": "1", "held": "4"},
        {"kind": "merger", "new": "5", "held": "4", "ticker": "NEW"},
        {"kind": "spin_off", "new": "1", "held": "10", "ticker": "NEW", "listed": True},
        {"kind": "other_rights", "vwap_ex_interval": ["0.1", "0.2"]},
    ],
    ids=lambda event: event["kind"],
)
def test_every_kinds_result_is_as_the_schema_says(api, member, event):
    asked = EXAMPLE | {"event": event, "market_data": {"vwap_cum": "0.20", "vwap_ex": "0.15"}}
    methods = {"dividend": "none", "spin_off": "basket"}
    assert api(member).post("calculations/", **asked)["method"] == methods.get(event["kind"], "ratio")


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"market_data": {"vwap_cum": 0.2}}, "vwap_cum"),
        ({"market_data": {"vwap_cum": "NaN"}}, "vwap_cum"),
        ({"market_data": {}}, "vwap_cum"),
        ({"ex_date": "2013-01-05"}, "ex_date"),
        ({"event": {"kind": "dividend", "extraordinary": "-1"}}, "extraordinary"),
        ({"colour": "red"}, "colour"),
    ],
)
def test_bad_input_is_a_400_that_names_the_field(api, member, change, field):
    assert [fault["field"] for fault in api(member).post("calculations/", 400, **EXAMPLE | change)["errors"]] == [field]


def test_a_body_is_taken_up_to_twenty_megabytes(api, member):
    content = b'{"underlying": {"currency": "SEK"}, "event": {"kind": "split", "before": "1", "after": "2"}}'
    assert api(member).expect(200, "post", "calculations/", content.ljust(20_000_000))["factor"] == "0.5000000"
    assert api(member).expect(413, "post", "calculations/", content.ljust(20_000_001))["code"] == "too_large"


def test_the_desks_rules_and_closed_days_apply_once_approved(api, manager, approver, member):
    asked = EXAMPLE | {"ex_date": "2027-03-19", "series": []}
    rules = {"name": "Coarser", "effective_from": "2027-01-01", "rules": {"factor_decimals": "4"}}
    proposals = {"rule-sets": rules, "closed-days": {"market": "XSTO", "day": "2027-03-18"}}
    ids = {
        name: api(manager).post(f"desk/{name}/", 201, **body, reason="A test.")["id"]
        for name, body in proposals.items()
    }

    def outcome():
        result = api(member).post("calculations/", **asked)
        return result["factor"], result["recalculation_date"]

    assert outcome() == ("0.5615881", "2027-03-18")
    for name, id in ids.items():
        api(approver).post(f"desk/{name}/{id}/approve/", version=1)
    assert outcome() == ("0.5616", "2027-03-17")
