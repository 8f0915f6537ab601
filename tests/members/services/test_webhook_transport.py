import ssl
import threading
import time
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from members.services import webhook_addresses, webhook_transport
from tests.receivers import HOST, Receiver

OK = b"HTTP/1.1 200 OK\r\n"


def post(url):
    return webhook_transport.post(url, b"{}", {})


def raw(answer):
    return lambda stream: stream.write(answer)


def endless(beginning, piece, pause=0.02):
    def answer(stream):
        stream.write(beginning)
        while True:  # until the sender hangs up
            stream.write(piece)
            time.sleep(pause)

    return answer


@pytest.fixture
def secure(receiver, resolver, tmp_path):
    """A receiver with a self-signed certificate for HOST, which is in its `certificate` file."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string(f"CN={HOST}")
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(days=1), now + timedelta(days=1))
        .add_extension(x509.SubjectAlternativeName([x509.DNSName(HOST)]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, file = serialization.Encoding.PEM, tmp_path / "receiver.pem"
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    file.write_bytes(private + certificate.public_bytes(pem))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(file)
    secure = Receiver()
    secure.socket = context.wrap_socket(secure.socket, server_side=True)
    secure.url, secure.certificate = secure.url.replace("http:", "https:"), file
    resolver.listening.add(secure.server_address)
    with secure:
        yield secure


@pytest.fixture
def trusted(secure, monkeypatch):
    monkeypatch.setattr(webhook_transport, "tls_context", lambda: ssl.create_default_context(cafile=secure.certificate))
    return secure


def test_https_checks_the_certificate_against_the_name(trusted, resolver):
    resolver.names["other.example"] = ["127.0.0.1"]
    assert post(trusted.url).status == 204
    assert "certificate was not accepted" in post(trusted.url.replace(HOST, "other.example")).trouble
    assert len(trusted.received) == 1


def test_a_certificate_that_nobody_vouches_for_is_refused(secure):
    assert "certificate was not accepted" in post(secure.url).trouble
    assert secure.received == []


def test_a_redirect_is_a_failure_and_is_not_followed(receiver):
    receiver.answers.append(raw(b"HTTP/1.1 307 Moved\r\nLocation: /elsewhere\r\nContent-Length: 0\r\n\r\n"))
    assert post(receiver.url).trouble == "The server answered 307. Redirects are not followed."
    assert len(receiver.received) == 1


@pytest.mark.parametrize("server", ["receiver", "trusted"])
@pytest.mark.parametrize(
    "answer", [endless(OK + b"X: ", b"a"), endless(b"", b"HTTP/1.1 100 Continue\r\n\r\n"), endless(b"", b"H")]
)
def test_a_server_that_drips_is_cut_off(request, settings, server, answer):
    receiver = request.getfixturevalue(server)
    settings.WEBHOOK_TIMEOUT_SECONDS = 0.3
    receiver.answers.append(answer)
    assert post(receiver.url) == webhook_transport.Outcome(trouble="No answer came within 0.3 seconds.", timed_out=True)


def test_a_resolver_that_hangs_is_given_up_on(monkeypatch, settings):
    settings.WEBHOOK_TIMEOUT_SECONDS, released = 0.05, threading.Event()
    monkeypatch.setattr(webhook_addresses, "resolve", lambda host: released.wait() and [])
    outcome = post(f"https://{HOST}/")
    released.set()
    assert (outcome.trouble, outcome.timed_out) == (f"Looking up the name {HOST} took too long.", True)


@pytest.mark.parametrize("framing", [b"\r\n", b"Transfer-Encoding: chunked\r\n\r\nffffff\r\n"])
def test_only_the_beginning_of_an_endless_answer_is_read(receiver, framing):
    receiver.answers.append(endless(OK + framing, b"a" * 4096, pause=0))
    assert post(receiver.url) == webhook_transport.Outcome(200, answer="a" * 1024)


def test_a_chunk_of_negative_length_cannot_lift_the_limit(receiver):
    receiver.answers.append(endless(OK + b"Transfer-Encoding: chunked\r\n\r\n-1\r\n", b"a" * 4096, pause=0))
    outcome = post(receiver.url)
    assert outcome.status == 200
    assert len(outcome.answer) <= 1024


@pytest.mark.parametrize(
    ("answer", "outcome"),
    [
        (b"", webhook_transport.Outcome(trouble="The server closed the connection without an answer.")),
        (b"220 a greeting\r\n", webhook_transport.Outcome(trouble="The answer was not valid HTTP.")),
        (OK + b"X: y\r\n" * 200, webhook_transport.Outcome(trouble="The answer was not valid HTTP.")),
        (OK + b"\r\nthanks\0\xff\n", webhook_transport.Outcome(200, answer="thanks \ufffd")),
        (
            b"HTTP/1.1 429 Slow\r\nRetry-After: 120\r\n\r\n",
            webhook_transport.Outcome(429, "The server answered 429.", retry_after=120),
        ),
    ],
)
def test_each_kind_of_answer_is_put_in_words(receiver, answer, outcome):
    receiver.answers.append(raw(answer))
    assert post(receiver.url) == outcome


def test_the_next_address_is_tried_when_one_refuses(receiver, resolver, settings, monkeypatch):
    def connect(address, timeout):
        if address[0] == "127.0.0.2":
            raise ConnectionRefusedError
        return resolver.connect(address, timeout)

    monkeypatch.setattr(webhook_transport, "create_connection", connect)
    settings.WEBHOOK_PRIVATE_NETWORKS = [settings.WEBHOOK_PRIVATE_NETWORKS[0].supernet(2)]
    resolver.names[HOST] = ["127.0.0.2", "127.0.0.1"]
    assert post(receiver.url).status == 204
    resolver.names[HOST] = ["127.0.0.2"]
    assert post(receiver.url).trouble == "The server refused the connection."
