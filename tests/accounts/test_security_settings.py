import os
import runpy
import subprocess
import sys

from config.settings import base, security


def settings_with(monkeypatch, **values):
    for name, value in values.items():
        monkeypatch.setattr(base, name, value)
    return runpy.run_path(security.__file__)


def test_the_deployment_check_is_clean_with_only_an_https_address(tmp_path):
    environment = {
        **os.environ,
        "DJANGO_SETTINGS_MODULE": "config.settings",
        "EXDATE_DATA_DIR": str(tmp_path),
        "EXDATE_SITE_URL": "https://notices.exchange.example",
    }
    command = [sys.executable, "-m", "django", "check", "--deploy"]
    result = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert result.stdout == "System check identified no issues (0 silenced).\n", result.stderr


def test_the_secret_key_is_made_once_and_only_its_owner_can_read_it(monkeypatch, tmp_path):
    monkeypatch.delenv("EXDATE_SECRET_KEY", raising=False)
    first, second = (settings_with(monkeypatch, DATA_DIR=tmp_path)["SECRET_KEY"] for _ in range(2))
    assert first == second
    assert len(first) >= 50
    assert [(file.name, file.stat().st_mode & 0o777) for file in tmp_path.iterdir()] == [("secret_key", 0o600)]


def test_a_key_from_the_environment_is_not_written_down(monkeypatch, tmp_path):
    monkeypatch.setenv("EXDATE_SECRET_KEY", "given")
    assert settings_with(monkeypatch, DATA_DIR=tmp_path)["SECRET_KEY"] == "given"
    assert list(tmp_path.iterdir()) == []


def test_forwarded_headers_are_believed_only_behind_a_proxy(monkeypatch):
    plain = settings_with(monkeypatch, SITE_URL="http://127.0.0.1:8000")
    assert (plain["SECURE_PROXY_SSL_HEADER"], plain["ALLAUTH_TRUSTED_PROXY_COUNT"]) == (None, 0)
    assert settings_with(monkeypatch, SITE_URL="https://notices.exchange.example")["ALLAUTH_TRUSTED_PROXY_COUNT"] == 1


def test_loopback_works_on_any_port_and_other_hosts_do_not(client, db):
    hosts = ["127.0.0.1:8123", "localhost:9", "[::1]:8000", "other.example"]
    assert [client.get("/account/login/", headers={"Host": host}).status_code for host in hosts] == [200, 200, 200, 400]
