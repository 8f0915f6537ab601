"""One POST to a member's server: to a checked address, within one time limit, with no redirect and no proxy."""

import math
import ssl
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from http.client import HTTPConnection, HTTPException, HTTPResponse
from socket import SHUT_RDWR, create_connection, socket
from threading import Timer

from django.conf import settings
from django.utils.http import parse_http_date_safe

from common.refusal import Refusal
from common.text import one_line
from members.services import webhook_addresses

LONGEST_ANSWER = 1024  # bytes of the response's body that are read


@dataclass(frozen=True)
class Outcome:
    status: int | None = None
    trouble: str = ""  # empty when it was delivered
    answer: str = ""
    retry_after: int = 0  # seconds
    timed_out: bool = False


def post(url: str, body: bytes, headers: Mapping[str, str]) -> Outcome:
    limit = settings.WEBHOOK_TIMEOUT_SECONDS
    deadline = time.monotonic() + limit
    try:
        return _exchange(webhook_addresses.check(url), body, headers, deadline)
    except Refusal as refusal:
        return Outcome(trouble=refusal.message, timed_out=isinstance(refusal, webhook_addresses.SlowLookUp))
    except (OSError, HTTPException, ValueError) as error:
        if isinstance(error, TimeoutError) or time.monotonic() >= deadline:
            return Outcome(trouble=f"No answer came within {limit:g} seconds.", timed_out=True)
        return Outcome(trouble=_in_words(error))


def _exchange(target: webhook_addresses.Target, body: bytes, headers: Mapping[str, str], deadline: float) -> Outcome:
    with ExitStack() as stack:
        line = stack.enter_context(_connect(target, deadline))
        stack.enter_context(_cut_at(deadline, line))
        if target.is_https:
            line = stack.enter_context(tls_context().wrap_socket(line, server_hostname=target.host))
        connection = HTTPConnection(target.host, target.port)
        # Given a socket, it opens none of its own. The default port only decides whether Host names the port.
        connection.sock, connection.default_port = line, 443 if target.is_https else 80
        connection.request("POST", target.path, body, {**headers, "Connection": "close"})
        response = stack.enter_context(connection.getresponse())
        _seconds_until(deadline)  # Headers that were cut short read as if they were complete.
        return _outcome(response)


def _connect(target: webhook_addresses.Target, deadline: float) -> socket:
    """Each address but the last has half of the time that is left, so that a dead one does not hide a living one."""
    for address in target.addresses[:-1]:
        with suppress(OSError):
            return create_connection((address, target.port), _seconds_until(deadline) / 2)
    return create_connection((target.addresses[-1], target.port), _seconds_until(deadline))


@contextmanager
def _cut_at(deadline: float, line: socket) -> Iterator[None]:
    """A socket's own time-out starts again with each byte, so a server that drips would never reach it."""
    line.settimeout(_seconds_until(deadline))
    with line.dup() as handle:  # TLS takes the original over.

        def cut() -> None:
            with suppress(OSError):
                handle.shutdown(SHUT_RDWR)

        timer = Timer(_seconds_until(deadline), cut)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


def _seconds_until(deadline: float) -> float:
    if (left := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    return left


@cache
def tls_context() -> ssl.SSLContext:
    return ssl.create_default_context()


def _outcome(response: HTTPResponse) -> Outcome:
    status, answer = response.status, bytearray(LONGEST_ANSWER)
    # The status decides; the body is only for the log. A buffer bounds it, which read(n) does not for a chunk that
    # claims a negative length.
    with suppress(OSError, HTTPException, ValueError):
        response.readinto(answer)
    if 200 <= status < 300:
        trouble = ""
    elif 300 <= status < 400:
        trouble = f"The server answered {status}. Redirects are not followed."
    else:
        trouble = f"The server answered {status}."
    retry_after = _seconds_asked(response.getheader("Retry-After", "").strip())
    return Outcome(status, trouble, one_line(answer.decode(errors="replace")), retry_after)


def _seconds_asked(retry_after: str) -> int:
    """It is a number of seconds or a date."""
    if retry_after.isascii() and retry_after.isdigit():
        return int(retry_after) if len(retry_after) < 10 else 0
    moment = parse_http_date_safe(retry_after)
    return max(0, math.ceil(moment - time.time())) if moment else 0


def _in_words(error: Exception) -> str:
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"The server's certificate was not accepted: {error.verify_message.rstrip('.')}."
    if isinstance(error, ssl.SSLError):
        return "No TLS connection could be agreed with the server."
    if isinstance(error, ConnectionRefusedError):
        return "The server refused the connection."
    if isinstance(error, ConnectionError):
        return "The server closed the connection without an answer."
    return "The server could not be reached." if isinstance(error, OSError) else "The answer was not valid HTTP."
