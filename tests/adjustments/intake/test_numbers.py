from datetime import UTC, date, time, timedelta, timezone
from decimal import Decimal

import pytest

from adjustments.intake.dates import day_and_time
from adjustments.intake.numbers import Ambiguous, figure


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("96.90", "96.90"),
        ("96,90", "96.90"),
        ("1 234,5", "1234.5"),
        ("1\u00a0234,567", "1234.567"),
        ("1\u202f234", "1234"),
        ("1'234.5", "1234.5"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1,234,567", "1234567"),
        ("1.234.567", "1234567"),
        ("0,123", "0.123"),
        ("1234,567", "1234.567"),
        ("9.690E+01", "96.90"),
        ("96.90000000000001", "96.9"),
        ("97.11999999999999", "97.12"),
        ("1234567.00000001", "1234567.00000001"),
        ("９６.９", "96.9"),
        ("96,90 kr", "96.90"),
        ("SEK 96.90", "96.90"),
        ("96:-", "96"),
        ("−5", "-5"),
        ("(5)", "-5"),
        ("5-", "-5"),
    ],
)
def test_a_number_is_read_as_it_was_meant(cell, value):
    assert figure(cell, currency="SEK") == Decimal(value)


@pytest.mark.parametrize(
    "cell",
    ["NaN", "inf", "1e99", "12,34,5", "12 34", "1.2.3", "5%", "5k", "5 mkr", "2²", "--5", "1_000", "9" * 16, "€5"],
)
def test_what_is_not_plainly_a_number_in_the_currency_is_refused(cell):
    with pytest.raises(ValueError, match=r"not a number|too many digits|not in SEK"):
        figure(cell, currency="SEK")


@pytest.mark.parametrize(("cell", "point", "comma"), [("1,234", "1234", "1.234"), ("12.079", "12.079", "12079")])
def test_three_digits_after_one_mark_need_the_files_decimal_mark(cell, point, comma):
    assert (figure(cell, "point"), figure(cell, "comma")) == (Decimal(point), Decimal(comma))
    with pytest.raises(Ambiguous):
        figure(cell)


@pytest.mark.parametrize(
    "cell",
    [
        *["2026-03-19", "2026/3/19", "2026.03.19", "20260319", "19.03.2026", "19.3.2026", "19.03.26", "19/03/2026"],
        *["3/19/2026", "3/19/26", "19-03-2026", "19 Mar 2026", "19-Mar-26", "March 19, 2026", "19 mars 2026"],
        *["19. marts 2026", "19. maaliskuuta 2026", "Thursday, 19 March 2026", "19MAR2026", "46100"],
    ],
)
def test_the_usual_spellings_of_a_date_are_read(cell):
    assert day_and_time(cell) == (date(2026, 3, 19), None)


@pytest.mark.parametrize(
    ("cell", "clock"),
    [
        ("2026-03-19T17:29:40.123456789Z", time(17, 29, 40, 123456, UTC)),
        ("2026-03-19 17:29:40 +0100", time(17, 29, 40, tzinfo=timezone(timedelta(hours=1)))),
        ("3/19/2026 5:29:40 PM", time(17, 29, 40)),
        ("3/19/2026 12:05 AM", time(0, 5)),
        ("19.3.2026 klo 17.29.40", time(17, 29, 40)),
        ("20260319-17:29:40,5", time(17, 29, 40, 500000)),
        ("46100.7289351852", time(17, 29, 40)),
    ],
)
def test_a_time_is_read_with_its_date(cell, clock):
    assert day_and_time(cell) == (date(2026, 3, 19), clock)


def test_day_and_month_are_never_guessed():
    assert day_and_time("03/04/2026", "day-first")[0] == date(2026, 4, 3)
    assert day_and_time("03/04/2026", "month-first")[0] == date(2026, 3, 4)
    with pytest.raises(Ambiguous):
        day_and_time("03/04/2026")


@pytest.mark.parametrize("cell", ["2026-02-30", "26-03-19", "2026-03", "0001-01-01", "2026-03-19 25:00", "soon"])
def test_what_is_no_date_is_refused(cell):
    with pytest.raises(ValueError, match=r"date|year|time"):
        day_and_time(cell)
