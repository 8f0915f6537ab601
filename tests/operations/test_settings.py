import re
import runpy
import ssl

import pytest
from celery import Celery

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
        ("base", "EXDATE_SITE_URL", "https://notices.exchange.example?desk"),
        ("base", "EXDATE_SITE_URL", "https://[notices"),
        ("base", "DATABASE_URL", "postgres://exdate:hunter/2@db/exdate"),
        ("jobs", "EXDATE_SMTP_PORT", "70000"),
        ("jobs", "EXDATE_TICK_SECONDS", "0"),
        ("jobs", "EXDATE_LEASE_SECONDS", "nan"),
        ("jobs", "EXDATE_MAIL_FROM", "The exchange"),
        ("api", "EXDATE_API_RATE_LIMIT", "-1"),
        ("security", "EXDATE_ENCRYPTION_KEYS", "hunter2"),
        ("security", "EXDATE_OIDC_ISSUER", "https://login.microsoftonline.com/common/v2.0"),
        ("security", "EXDATE_IDLE_MINUTES", "0"),
        ("security", "EXDATE_OIDC_ISSUER", "https://id.exchange.example"),
    ],
)
def test_a_value_that_cannot_be_meant_is_refused_by_name(monkeypatch, module, name, value):
    with pytest.raises(SystemExit, match=name) as refusal:
        settings_with(monkeypatch, module, **{name: value})
    assert "hunter" not in str(refusal.value)


@pytest.mark.parametrize(("options", "checked"), [("", ssl.CERT_REQUIRED), ("?ssl_cert_reqs=none", ssl.CERT_NONE)])
def test_the_certificate_of_redis_is_checked_unless_the_address_says_otherwise(monkeypatch, options, checked):
    app = Celery(fixups=[], set_as_current=False)
    found = settings_with(monkeypatch, "jobs", REDIS_URL=f"rediss://broker.exchange.example/0{options}")
    app.config_from_object(found, namespace="CELERY")
    assert app.connection_for_write().ssl == {"ssl_cert_reqs": checked}


def test_a_list_may_have_spaces_after_its_commas(monkeypatch):
    found = settings_with(monkeypatch, "security", EXDATE_EXTRA_HOSTS="a.exchange.example, b.exchange.example")
    assert found["ALLOWED_HOSTS"][-2:] == ["a.exchange.example", "b.exchange.example"]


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
