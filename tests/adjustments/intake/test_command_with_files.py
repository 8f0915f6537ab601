import json
import subprocess
import sys
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from adjustments.calculate_command import run
from adjustments.intake.prices import read_prices
from adjustments.intake.series import UNKNOWN_SIZE, read_series
from adjustments.intake.share_filter import Share
from adjustments.intake.sources import Source
from adjustments.intake.underlyings import read_underlyings

REQUEST = {
    "underlying": {"ticker": "ABC", "market": "XSTO", "currency": "SEK"},
    "ex_date": "2026-03-20",
    "event": {"kind": "dividend", "extraordinary": "1", "currency": "USD"},
}
TRADES = "Date,Price,Volume\n2026-03-19,90,1\n2026-03-19,110,1\n2026-03-20,80,1\n"
RATES = "Date,USD/SEK\n2026-03-19,10\n"


@pytest.fixture
def calculate(tmp_path, capsys):
    def calculate(request, *flags, **files):
        (tmp_path / "event.json").write_text(json.dumps(request))
        for name, content in files.items():
            (tmp_path / name).write_text(content)
        status = run([str(tmp_path / "event.json"), *flags, *(f"--{name}={tmp_path / name}" for name in files)])
        output = capsys.readouterr()
        return output.err if status else json.loads(output.out)

    return calculate


def test_files_supply_the_vwap_the_rate_and_the_series(calculate):
    result = calculate(REQUEST, trades=TRADES, rates=RATES, series="Series,Size\nABC6L50,100\nXYZ6L50,100\n")
    assert (result["vwap_cum"], result["factor"]) == ("100.00000000", "0.9000000")
    assert [(row["name"], row["contract_size"]) for row in result["series"]] == [("ABC6L45X", "111")]
    assert result["files"]["vwap_cum"]["left_out"] == {"Another day": 1}
    assert "1 series were left out" in result["warnings"][-1]


def test_a_series_listed_on_the_ex_date_is_not_adjusted(calculate):
    series = "Series,Size,listed_on\nABC6L50,100,2026-03-19\nABC6L60,100,2026-03-20\n"
    result = calculate(REQUEST, trades=TRADES, rates=RATES, series=series)
    assert [row["name"] for row in result["series"]] == ["ABC6L45X"]
    assert "Listed on or after the ex-date" in result["warnings"][-1]


def test_trades_of_two_days_give_both_vwaps_of_an_unlisted_spin_off(calculate):
    request = REQUEST | {"event": {"kind": "spin_off", "new": "1", "held": "10", "ticker": "NEW", "listed": False}}
    assert calculate(request, trades=TRADES)["factor"] == "0.8000000"
    assert "VWAP of two days" in calculate(request, trades="Price,Volume\n90,1\n")


def test_a_question_says_which_flag_answers_it(calculate):
    files = {"trades": "Px;Volume\n100,000;1\n", "rates": RATES}
    assert '--column "HEADING=COLUMN"' in calculate(REQUEST, **files)
    assert "--decimal-mark comma" in calculate(REQUEST, "--column", "Px=price", **files)
    assert calculate(REQUEST, "--column", "Px=price", "--decimal-mark", "comma", **files)["factor"] == "0.9000000"


def test_a_file_never_silently_overrides_the_request(calculate):
    request = REQUEST | {"market_data": {"vwap_cum": "99", "fx_rate": "10"}}
    assert "gives 99, but the file gives 100.00000000" in calculate(request, trades=TRADES)


@pytest.mark.shared
def test_the_outside_cases_with_files_pass(samples):
    command = [sys.executable, samples / "cases/check.py", Path(sys.executable).with_name("exdate"), "files.json"]
    outcome = subprocess.run(command, capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stdout


@pytest.mark.shared
def test_the_published_lists_are_read_whole(samples):
    def sample(pattern):
        return [Source.at(path) for path in (samples / "files").glob(pattern)]

    shares = read_underlyings(sample("euronext_oslo*")).rows
    assert (len(shares), shares[-1].company, shares[-1].isin) == (64, "SUBSEA 7", "LU0075646355")
    prices = read_prices(sample("*daily_prices*"), Share("EUR")).rows
    assert (len(prices), prices[-1].day, prices[-1].price) == (60, date(2019, 10, 9), Decimal("12.079"))
    names = read_series(sample("*series_names*"), dict.fromkeys(["AAK", "ABB", "VOLVB"], "SEK"))
    assert (len(names.rows), names.report.left_out[UNKNOWN_SIZE].count) == (33, 12)
