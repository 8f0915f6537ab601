import json
import logging
import sys

import pytest

from jobs.logs import JsonFormatter, TextFormatter, scrub


@pytest.mark.parametrize(
    ("line", "logged"),
    [
        ("postgres://exdate:hunter2@db/exdate", "postgres://exdate:[hidden]@db/exdate"),
        ("redis://:hun@ter2@broker/0", "redis://:[hidden]@broker/0"),
        ("Authorization: Bearer 0123456789abcdef0123", "Authorization: Bearer [hidden]"),
        ("/account/password/reset/key/2-cx1a2b-0123456789abcdef0123/", "/account/password/reset/key/[hidden]/"),
        ("/feeds/Zk3_9-aB0Zk39aB0Zk39aB0xx/notices.atom", "/feeds/[hidden]/notices.atom"),
        ("/invitation/MQ:1tAbCd:Zk3_9-aB0Zk39aB0/", "/invitation/[hidden]/"),
        ("/callback/?code=abc&state=def&page=2", "/callback/?code=[hidden]&state=[hidden]&page=2"),
        ("signed with whsec_MfKQ9r8G+/=", "signed with whsec_[hidden]"),
    ],
)
def test_secrets_are_hidden(line, logged):
    assert scrub(line) == logged


@pytest.mark.parametrize(
    "line", ["/api/v1/notices/2017-08/", "/register/SE0000818569/", "/desk/gross-return-adjustments/", "Token missing"]
)
def test_ordinary_lines_are_left_alone(line):
    assert scrub(line) == line


def failure(**extra):
    try:
        raise ValueError("password=" + "hunter" + "2")
    except ValueError:
        return logging.makeLogRecord({"msg": "One\ntwo", "levelname": "ERROR", "exc_info": sys.exc_info(), **extra})


def test_a_record_is_one_line_of_json_with_its_fields_and_no_secret():
    line = JsonFormatter().format(failure(job_id=7, url="https://a:hunter2@b.example/"))
    fields = json.loads(line)
    assert (fields["level"], fields["message"], fields["job_id"]) == ("error", "One\ntwo", 7)
    assert "ValueError" in fields["traceback"]
    assert "\n" not in line
    assert "hunter2" not in line


def test_a_line_break_cannot_forge_a_line_of_text():
    assert TextFormatter().format(failure(job_id=7)).splitlines()[0].endswith("error One two job_id=7")
