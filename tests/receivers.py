"""For tests of webhooks: a resolver that asks nobody, and a server on loopback. No test connects anywhere else."""

import socket
import threading
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_network

import pytest

from members.services import webhook_addresses, webhook_transport

HOST = "hooks.firm.example"


@dataclass(frozen=True)
class Received:
    path: str
    headers: dict
    body: bytes


class Receiver(ThreadingHTTPServer):
    """It answers 204. Put a status, or a function that writes the raw answer to a stream, in `answers` for the next."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://{HOST}:{self.server_port}/exdate"
        self.received, self.answers = [], []

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.received.append(Received(self.path, dict(self.headers), body))
        answer = self.server.answers.pop(0) if self.server.answers else 204
        with suppress(OSError):  # The sender may have hung up, as some tests want it to.
            if callable(answer):
                answer(self.wfile)
            else:
                self.wfile.write(b"HTTP/1.1 %d Status\r\nContent-Length: 0\r\n\r\n" % answer)

    def log_message(self, *arguments):
        pass


class Resolver:
    """Knows only the `names` that it is given, and notes what it is `asked`."""

    def __init__(self):
        self.names, self.asked, self.listening = {}, [], set()

    def __call__(self, host):
        self.asked.append(host)
        return self.names.get(host, [])

    def connect(self, address, timeout):
        assert address in self.listening, f"A webhook was about to connect to {address}, which is no receiver."
        return socket.create_connection(address, timeout)


@pytest.fixture(autouse=True)
def resolver(monkeypatch):
    resolver = Resolver()
    monkeypatch.setattr(webhook_addresses, "resolve", resolver)
    monkeypatch.setattr(webhook_transport, "create_connection", resolver.connect)
    return resolver


@pytest.fixture
def receiver(resolver, settings):
    """A webhook may be aimed at its `url`. What came is in `received`."""
    settings.WEBHOOK_PRIVATE_NETWORKS = [ip_network("127.0.0.1/32")]
    resolver.names[HOST] = ["127.0.0.1"]
    with Receiver() as receiver:
        resolver.listening.add(receiver.server_address)
        yield receiver
