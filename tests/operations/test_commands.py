import socket
import sys

import pytest

from config.cli import main


def refusal_of(monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", ["exdate", *arguments])
    with pytest.raises(SystemExit) as stopped:
        main()
    return stopped.value.code  # Python prints a text here, and exits with status 1.


def test_a_port_in_use_is_named(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        message = refusal_of(monkeypatch, "serve", "--port", str(port))
    assert message == f"Port {port} is in use. Choose another with --port."


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["serve", "--port", "70000"], "There is no port 70000."),
        (["worker", "night"], "There is no queue named 'night'."),
        (["restore", "/no/such/backup.zip"], "cannot be read: No such file"),
        (["backup", "/no/such/folder/backup.zip"], "cannot be written: No such file"),
        (["backup", __file__], "overwrites nothing"),
    ],
)
def test_a_refusal_is_a_message_and_no_traceback(monkeypatch, arguments, message):
    assert message in refusal_of(monkeypatch, *arguments)
