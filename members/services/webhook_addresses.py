"""Where a webhook may be aimed. A member must not be able to make the exchange call its own network."""

import re
import socket
from concurrent.futures import Future
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from threading import Thread

from django.conf import settings
from urllib3.exceptions import LocationParseError
from urllib3.util import parse_url

from common.refusal import Refusal

URL_LENGTH = 1000

_HOST = re.compile(r"(?:[a-z0-9_-]{1,63}\.)*[a-z0-9_-]{1,63}\.?|\[[0-9a-f:.]+\]")
_PORTS = {"https": 443, "http": 80}
_GLOBAL_UNICAST = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")
# Protocol assignments, tunnels and documentation, parts of which some versions of Python call global.
_SPECIAL = [ip_network(each) for each in ("192.0.0.0/24", "192.88.99.0/24", "2001::/23", "2002::/16", "3fff::/20")]

Address = IPv4Address | IPv6Address


@dataclass(frozen=True)
class Target:
    """A URL that has passed the check. Connect only to its `addresses`: a second look-up could give others."""

    url: str
    is_https: bool
    host: str
    port: int
    path: str
    addresses: list[str]


def check(url: str) -> Target:
    """Looks the name up, so never call it in a transaction."""
    _require_length(url)
    try:
        parts = parse_url(url.strip())
    except (LocationParseError, UnicodeError):
        parts = None
    if not parts or parts.scheme not in _PORTS or not _HOST.fullmatch(parts.host or "") or parts.port == 0:
        raise _refusal("Enter a whole address, such as https://hooks.firm.example/exdate.")
    if parts.auth is not None:
        raise _refusal("Leave the user name and password out of the address. The signature shows who is calling.")
    parts = parts._replace(fragment=None)
    _require_length(parts.url)
    host, scheme = str(parts.host).strip("[]"), str(parts.scheme)
    addresses = _look_up(host)
    strangers = [address for address in addresses if not _is_allowed_by_operator(address)]
    if not all(map(is_public, strangers)):
        raise _refusal(f"{host} is not on the public internet. The exchange can allow a private network on request.")
    if strangers and scheme != "https":
        raise _refusal("The address must begin with https://.")
    port = parts.port or _PORTS[scheme]
    return Target(parts.url, scheme == "https", host, port, parts.request_uri, list(map(str, addresses)))


def is_public(address: Address) -> bool:
    if isinstance(address, IPv6Address):
        if address.ipv4_mapped or address in _NAT64:
            return is_public(IPv4Address(address.packed[-4:]))
        if address not in _GLOBAL_UNICAST:
            return False
    return address.is_global and not address.is_multicast and not any(address in network for network in _SPECIAL)


def resolve(host: str) -> list[str]:
    """Numbers go through here too, so that spellings such as 0x7f.1 are judged by what they mean."""
    return [str(found[4][0]) for found in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)]


def _look_up(host: str) -> list[Address]:
    # In a thread, since the system's resolver takes no time limit.
    answer: Future[list[str]] = Future()

    def ask() -> None:
        try:
            answer.set_result(resolve(host))
        except (OSError, UnicodeError):
            answer.set_result([])

    Thread(target=ask, name="resolver", daemon=True).start()
    try:
        found = answer.result(settings.WEBHOOK_TIMEOUT_SECONDS)
    except TimeoutError:
        raise SlowLookUp(f"Looking up the name {host} took too long.", field="url") from None
    if not found:
        raise _refusal(f"The name {host} could not be found.")
    return [ip_address(address) for address in dict.fromkeys(found)]


class SlowLookUp(Refusal):
    pass


def _is_allowed_by_operator(address: Address) -> bool:
    return any(address in network for network in settings.WEBHOOK_PRIVATE_NETWORKS)


def _require_length(url: str) -> None:
    if len(url) > URL_LENGTH:
        raise _refusal(f"An address can have {URL_LENGTH} characters; this one has {len(url)}.")


def _refusal(message: str) -> Refusal:
    return Refusal(message, field="url")
