"""What the port answers while the demonstration is filled, so that a browser neither hangs nor sees half of it."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from django.template.loader import render_to_string

_SECONDS_TO_NEXT_TRY = "1"


@contextmanager
def shown_on(listener: socket.socket) -> Iterator[None]:
    """Every request gets a 503. Afterwards the socket goes on listening, for the web server to take over."""
    page = render_to_string("operations/waiting.html").encode()

    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self) -> None:
            self.send_response(503)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.send_header("Content-Length", str(len(page)))
            self.send_header("Retry-After", _SECONDS_TO_NEXT_TRY)
            self.send_header("Refresh", _SECONDS_TO_NEXT_TRY)
            self.end_headers()

        def do_GET(self) -> None:
            self.do_HEAD()
            self.wfile.write(page)

        def log_message(self, format: str, *args: Any) -> None:
            """The terminal is for the accounts and the address."""

    server = _Quiet(listener.getsockname(), Handler, bind_and_activate=False)
    server.socket.close()
    server.socket = listener
    threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
    try:
        yield
    finally:
        server.shutdown()


class _Quiet(ThreadingHTTPServer):
    def handle_error(self, request: Any, client_address: Any) -> None:
        """A browser that has gone is no fault."""
