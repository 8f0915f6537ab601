import http.client
import socket
from contextlib import closing
from io import BytesIO

from pypdf import PdfReader

from notices import pdf
from operations.server import renderers, waiting_page
from tests import desk


def test_the_port_says_to_wait_and_is_then_left_listening_for_the_web_server():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        with waiting_page.shown_on(listener), closing(http.client.HTTPConnection(*listener.getsockname())) as client:
            client.request("GET", "/healthz")
            answer = client.getresponse()
            assert (answer.status, answer.headers["Refresh"]) == (503, "1")
            assert b"Preparing the demonstration" in answer.read()
        with socket.create_connection(listener.getsockname()) as later, listener.accept()[0] as taken:
            assert taken.getpeername() == later.getsockname()


def test_another_process_renders_a_notice(manager, monkeypatch):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "config.settings")
    with desk.at("2026-03-02 09:00"):
        document = desk.draft(desk.event(manager, desk.share(manager, company="Ørsted AB"))).current.document
    with renderers.started() as pool:
        content = pool.submit(pdf.render, document, None).result()
    assert "Ørsted AB" in PdfReader(BytesIO(content)).pages[0].extract_text()
