import re
import runpy

import pytest

from tests.processes import ROOT


def settings_with(monkeypatch, module, **variables):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    return runpy.run_path(str(ROOT / "config" / "settings" / f"{module}.py"))


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [
        ("base", "EXDATE_PUBLIC_NOTICES", "ture"),
        ("base", "EXDATE_SITE_URL", "notices.exchange.example"),
        ("base", "EXDATE_DATA_DIR", __file__),
        ("base", "DATABASE_URL", "mysql://db/exdate"),
        ("jobs", "REDIS_URL", "broker:6379"),
        ("jobs", "EXDATE_SMTP_PORT", "smtp"),
        ("jobs", "EXDATE_TICK_SECONDS", "soon"),
        ("jobs", "EXDATE_LOG_LEVEL", "loud"),
    ],
)
def test_a_value_that_cannot_be_meant_is_refused_by_name(monkeypatch, module, name, value):
    with pytest.raises(SystemExit, match=name):
        settings_with(monkeypatch, module, **{name: value})


def test_a_password_is_taken_as_it_stands_and_an_empty_value_is_the_default(monkeypatch):
    found = settings_with(monkeypatch, "jobs", EXDATE_SMTP_PASSWORD="$ecret", EXDATE_SMTP_PORT="")
    assert (found["EMAIL_HOST_PASSWORD"], found["EMAIL_PORT"]) == ("$ecret", 587)


def test_the_data_folder_may_have_any_name(monkeypatch, tmp_path):
    folder = tmp_path / "Börsen #1 100%41?"
    found = settings_with(monkeypatch, "base", EXDATE_DATA_DIR=str(folder), DATABASE_URL="")
    assert found["DATABASES"]["default"]["NAME"] == str(folder / "exdate.sqlite3")


def test_the_manual_lists_every_variable_and_no_other():
    def names(text):
        return set(re.findall(r"\b(?:EXDATE_[A-Z_]+|DATABASE_URL|REDIS_URL)\b", text))

    source = "".join(file.read_text() for file in (ROOT / "config" / "settings").glob("*.py"))
    assert names((ROOT / "docs" / "settings.md").read_text()) == names(source)
