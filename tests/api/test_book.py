"""A whole book, a day's changes and the webhooks' messages. The dividend's factor is 75 / 80 = 0.9375."""

import csv
import io
import json

import jsonschema
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests import desk
from tests.exchange import MORNING_AFTER, an_isin


@pytest.fixture
def event(exchange):
    event = exchange.event()
    exchange.adjust(event, vwap_cum="80")
    return event


def test_a_book_is_sent_as_json_or_as_a_file_and_the_id_is_the_same_everywhere(api, member, manager, event):
    caller = api(member)
    positions = [{"name": "ABC6L100", "contracts": "10"}, {"name": "ABC6X", "contracts": "-2", "price": "101.25"}]
    book = caller.post("book-checks/", day="2026-03-20", positions=positions)
    call, forward = book["positions"]
    assert (call["new_name"], call["moved_by"], forward["new_price"]) == ("ABC6L93.75X", ["01/26"], "94.92")
    assert (book["counts"]["adjusted"], book["events"][0]["factor"]) == (2, "0.9375000")

    def sent(text, **fields):
        file = SimpleUploadedFile("book.csv", text.encode())
        return caller.client.post("/api/v1/book-checks/file/", {"file": file, "day": "2026-03-20", **fields}).json()

    key = call["contract_id"]
    assert sent("Serie;Antal;Pris\nABC6L100;10;\nABC6X;-2;101,25\n") == book
    assert sent(f"contract_id,contracts\n{key.upper()},10\n")["positions"][0]["new_name"] == "ABC6L93.75X"
    unclear = "Series;Contracts;Price\nABC6X;3;1,234\n"
    assert sent(unclear)["errors"][0]["field"] == "decimal_mark"
    assert sent(unclear, decimal_mark="point")["positions"][0]["new_price"] == "1156.88"

    by_id = [{"contract_id": key, "contracts": "1"}]
    assert caller.post("position-checks/", notice="01/26", positions=by_id)["positions"][0]["new_size"] == "107"
    assert caller.get(f"lineages/?series={key}")["results"][0]["now"]["contract_id"] == key
    assert api(manager).values(f"desk/series/?contract_id={key}", "name") == ["ABC6L100"]
    assert key in caller.send("get", "notices/2026-01.xml").text
    for day in ("0001-01-01", "9999-12-31"):
        caller.post("book-checks/", day=day, held_on=day, positions=positions)
        assert caller.get(f"changes.json?day={day}")["events"] == []


def test_a_days_changes_come_from_every_notice_as_it_last_stood(api, member, exchange, event):
    exchange.adjust(exchange.event(exchange.share("XYZ"), {"kind": "split", "before": "1", "after": "2"}))
    exchange.correct(event, vwap_cum="125")
    exchange.give_isins(event, {"ABC6L96X": (isin := an_isin())})
    caller = api(member)
    rows = list(csv.DictReader(io.StringIO(caller.send("get", "changes.csv?day=2026-03-20").text)))
    calls = [
        (row["notice"], row["held_name"], row["new_name"], row["new_isin"]) for row in rows if row["type"] == "call"
    ]
    assert (len(rows), calls) == (6, [("02/26", "", "XYZ6L50X", ""), ("03/26", "ABC6L93.75X", "ABC6L96X", isin)])
    with desk.at(MORNING_AFTER):
        assert [each["notice_kind"] for each in caller.get("changes.json")["events"]] == ["final", "correction"]
    assert caller.send("get", "changes.xlsx?day=2026-03-20").content.startswith(b"PK")
    caller.get("changes.csv?day=tomorrow", 400)


def test_the_schema_describes_every_key_of_each_webhook_message(api, member, exchange, schema, receiver):
    webhook = api(member).post("webhooks/", 201, name="Ours", url="https://hooks.firm.example/a")["id"]
    api(member).send("post", f"webhooks/{webhook}/test/")
    notice = exchange.adjust(exchange.event(), vwap_cum="80")
    closed = {
        name: each | {"additionalProperties": False}
        for name, each in schema["components"]["schemas"].items()
        if name.startswith(("Webhook", "NoticePublished"))
    }
    components = {"schemas": schema["components"]["schemas"] | closed}
    messages = {}
    for call in receiver.call_args_list:
        message = json.loads(call.args[1])
        operation = schema["webhooks"][message["type"]]["post"]
        body = operation["requestBody"]["content"]["application/json"]["schema"]
        jsonschema.validate(message, {**body, "components": components})
        assert {each["name"] for each in operation["parameters"]} == {key for key in call.args[2] if "webhook" in key}
        messages[message["type"]] = message["data"]
    assert messages.keys() == schema["webhooks"].keys()
    ids = [row.contract_id for row in notice.document.subjects[0].series]
    assert (messages["notice.published"]["events"][0]["contract_ids"], len(set(ids))) == (ids, 3)
