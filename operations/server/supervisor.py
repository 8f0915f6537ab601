"""Keeps the processes of `exdate serve` running, and stops them together.

It loads no Django, so it takes little memory. Run as `python -m operations.supervisor SOCKET_FD`.
"""

import contextlib
import http.client
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from types import FrameType

GREETING = "EXDATE_GREETING"

# A process that stops this often in a minute will not be mended by starting it again.
_MOST_STOPS = 5
_GRACE_SECONDS = 10
_START_SECONDS = 30


class Child:
    def __init__(self, name: str, *arguments: str, keep_open: tuple[int, ...] = ()) -> None:
        self.name, self.arguments, self.keep_open = name, arguments, keep_open
        self.stops: list[float] = []
        self.start()

    def start(self) -> None:
        # Its own session: Ctrl-C reaches only the supervisor. Its standard input closes if the supervisor is killed.
        self.process = subprocess.Popen(
            python("config.cli", *self.arguments, "--supervised"),
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            pass_fds=self.keep_open,
            start_new_session=True,
        )

    def keep_running(self) -> None:
        status = self.process.poll()
        if status is None:
            return
        self.kill()
        now = time.monotonic()
        self.stops = [*(stop for stop in self.stops if now - stop < 60), now]
        if len(self.stops) >= _MOST_STOPS:
            sys.exit(f"The {self.name} has stopped {_MOST_STOPS} times in a minute, so Exdate stops. See its log.")
        print(f"The {self.name} stopped with status {status}. Starting it again.", file=sys.stderr)
        self.start()

    def kill(self) -> None:
        """End it and whatever it has started."""
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.communicate()


def python(module: str, *arguments: str) -> list[str]:
    # -P: a folder named `config` or `jobs` where the command is typed must not be taken for ours.
    return [sys.executable, "-P", "-m", module, *arguments]


def supervise(listener: socket.socket, greeting: str) -> None:
    stopping = False

    def stop(number: int, frame: FrameType | None) -> None:
        nonlocal stopping
        stopping = True

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # As nohup asks.
            signal.signal(number, stop)

    children = [
        Child("web server", "web", f"--bind=fd://{listener.fileno()}", keep_open=(listener.fileno(),)),
        Child("beat", "beat"),
        *(Child(f"{queue} worker", "worker", queue) for queue in ("evening", "uploads", "delivery")),
    ]
    threading.Thread(target=_greet_when_ready, args=(listener.getsockname(), greeting), daemon=True).start()
    try:
        while not stopping:
            for child in children:
                child.keep_running()
            time.sleep(0.25)
    finally:
        _stop(children)


def _greet_when_ready(address: tuple[str, int], greeting: str) -> None:
    """Wait for the workers too, within reason, so that the first page does not warn that they are silent."""
    give_up = time.monotonic() + _START_SECONDS
    while not _is_ready(address) and time.monotonic() < give_up:
        time.sleep(0.25)
    print(greeting, flush=True)


def _is_ready(address: tuple[str, int]) -> bool:
    # The socket listens already, so the request waits in line until the web server takes it.
    with contextlib.closing(http.client.HTTPConnection(*address)) as connection:
        try:
            connection.request("GET", "/readyz")
            return connection.getresponse().status == 200
        except (OSError, http.client.HTTPException):
            return False


def _stop(children: list[Child]) -> None:
    for child in children:
        child.process.terminate()
    deadline = time.monotonic() + _GRACE_SECONDS
    for child in children:
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.process.wait(max(0, deadline - time.monotonic()))
        child.kill()


if __name__ == "__main__":
    supervise(socket.socket(fileno=int(sys.argv[1])), os.environ.pop(GREETING))
