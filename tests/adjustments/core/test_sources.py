"""The core against what it was made from: a calendar library, and the exchange's own files."""

import json
import re
from datetime import date, timedelta
from decimal import Decimal

import pytest

from adjustments.core import calculate, request_from_json, result_to_json
from adjustments.core.calendars import is_bank_day
from adjustments.core.names import read_name, write_strike
from tests.adjustments.core.builders import refusal


def test_the_closures_table_is_what_exchange_calendars_gives():
    from tests.adjustments.core.make_closures import TABLE, table

    assert TABLE.read_text() == table()


@pytest.mark.shared
@pytest.mark.parametrize(
    ("market", "place"), [("XCSE", "Copenhagen"), ("XSTO", "Stockholm"), ("XHEL", "Helsinki"), ("XOSL", "Norway")]
)
def test_the_calendars_agree_with_nasdaqs_schedule_for_2026(samples, market, place):
    import openpyxl

    sheet = openpyxl.load_workbook(samples / "files" / "nasdaq_holiday_schedule_2026.xlsx").active
    (listed,) = [row[1] for row in sheet.iter_rows(values_only=True) if row[0] == place]
    closed = set(re.findall(r"([A-Z][a-z]{2})[a-z]*\s+(\d+)", listed))
    for day in (date(2026, 1, 1) + timedelta(offset) for offset in range(365)):
        assert is_bank_day(market, day) == (day.weekday() < 5 and (f"{day:%b}", str(day.day)) not in closed), day


@pytest.mark.shared
def test_every_published_name_is_read_and_written_back_unchanged(samples):
    _, *names = (samples / "files" / "nasdaq_stockholm_series_names_2026.csv").read_text().split()
    assert names
    for name in names:
        read = read_name(name, re.match("[A-Z]+", name)[0])
        assert (str(read), read.option_type, write_strike(read.price)) == (name, "put", read.strike)


def holds(got, wanted):
    if isinstance(wanted, dict):
        return all(holds(got[key], value) for key, value in wanted.items())
    if isinstance(wanted, list):
        return all(holds(*pair) for pair in zip(got, wanted, strict=True))
    is_figure = isinstance(wanted, str) and re.fullmatch(r"[0-9.]+", wanted)
    return Decimal(got) == Decimal(wanted) if is_figure else got == wanted


@pytest.mark.shared
@pytest.mark.parametrize("file", ["reference.json", "rules.json", "published.json"])
def test_the_outside_cases_come_out_as_they_should(samples, file):
    def run(case):
        return result_to_json(calculate(request_from_json(case["request"])))

    for case in json.loads((samples / "cases" / file).read_text()):
        if "refused" in case:
            refused = refusal(run, case)
            assert any(word.lower() in f"{refused.field} {refused.message}".lower() for word in case["refused"])
        else:
            assert holds(run(case), case["expect"]), case["id"]
