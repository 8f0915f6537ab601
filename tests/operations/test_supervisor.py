import sys

import pytest

from operations.server import supervisor


def test_a_process_that_keeps_stopping_ends_the_server_with_the_reason(monkeypatch, capsys):
    monkeypatch.setattr(supervisor, "python", lambda *arguments: [sys.executable, "-S", "-c", "raise SystemExit(3)"])
    child = supervisor.Child("beat")
    for _ in range(4):
        child.process.wait()
        child.keep_running()
    assert capsys.readouterr().err.count("The beat stopped with status 3. Starting it again.") == 4
    child.process.wait()
    with pytest.raises(SystemExit, match="The beat has stopped 5 times in a minute"):
        child.keep_running()
