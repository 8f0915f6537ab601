"""Markup, template syntax, a file URL and a line break, typed into every field, then looked for wherever text goes."""

import csv
import html
import io
import re
from datetime import date
from decimal import Decimal
from urllib.parse import urlsplit
from xml.etree import ElementTree

import openpyxl
from django.core import mail
from pypdf import PdfReader

from accounts.models import Firm, User
from adjustments.services import overrides
from members.services.subscriptions import subscribe
from notices.services import drafting, event_actions, signoff
from tests import desk as build

SHORT = '=<q x="{{7*7}}">'
TYPED = SHORT + "<img src=file:///etc/hostname>{% now 'Y' %}\nBcc: x@y.example"


def everything_typed(manager, approver, member):
    User.objects.update(name=TYPED, department=TYPED, telephone=SHORT)
    Firm.objects.update(name=TYPED)
    subscribe(member)
    share = build.share(manager, company=TYPED, names=["ABC6L0.04", "ABC6L0.05"])
    terms = {"kind": "dividend", "extraordinary": "6", "currency": "USD"}
    texts = dict.fromkeys(["fixing_source", "rule_reference", "other_company"], TYPED)
    event = build.event(manager, share, terms, share_class=SHORT, **texts)
    build.enter(manager, event, "fx_rate", "10", source=TYPED)
    build.enter(manager, event, no_trades_reason=TYPED, source=TYPED)
    row = overrides.blocked_series(event)[0][0]
    overrides.override_terms(
        manager, event, row, version=event.version, name=SHORT, price=Decimal("0.01"), reason=TYPED
    )
    build.work()

    final = build.draft(event, "result")
    signoff.add_comment(approver, final, TYPED)
    signoff.request_changes(approver, final, version=final.version, comment=TYPED)
    drafting.edit_text(manager, final, version=final.version, paragraph=TYPED)
    publication = build.publish(manager, approver, final)
    event.refresh_from_db()
    event_actions.start_correction(manager, event, version=event.version, reason=TYPED)
    build.event(manager, share, ex_date=date(2026, 6, 12))
    build.work()
    return publication


def pages_reached_by(client, user):
    """Each page that links lead to, once for each path."""
    client.force_login(user)
    pages, waiting = {}, ["/"]
    while waiting:
        address = waiting.pop()
        path = urlsplit(address).path
        if path in pages or path.startswith(("/static/", "/api/")) or path.endswith(".pdf") or "logout" in path:
            continue
        response = client.get(address, follow=True)
        assert response.status_code == 200, address
        pages[path] = response.text if response["Content-Type"].startswith("text/html") else ""
        waiting += [html.unescape(link) for link in re.findall(r'href="(/[^"#]*)', pages[path])]
    return pages


def test_what_people_type_stays_text_in_pages_pdf_mail_and_files(client, manager, approver, administrator, member):
    with build.at(build.EVENING):
        publication = everything_typed(manager, approver, member)
        for user in (manager, administrator, member):
            pages = pages_reached_by(client, user)
            assert sum("&lt;q x=&quot;{{7*7}}" in page for page in pages.values()) > 5
            assert [path for path, page in pages.items() if re.search(r"<q x|<img src=file|x=&quot;49", page)] == []
        notice = client.get("/api/v1/notices/").json()["results"][0]
        files = {end: client.get(notice["pdf_url"].removesuffix("pdf") + end).getvalue() for end in ("csv", "xlsx")}
        message = client.get(notice["iso20022_url"]).getvalue()

    pdf = PdfReader(io.BytesIO(publication.file.content))
    assert "<img src=file:///etc/hostname>" in " ".join(pdf.pages[0].extract_text().split())
    assert (list(pdf.pages[0].images), dict(pdf.attachments)) == ([], {})

    assert {each.to[0] for each in mail.outbox} >= {manager.email, approver.email, member.email}
    assert [each.subject for each in mail.outbox if each.message()["Bcc"] or "\n" in each.subject] == []

    cells = [cell for row in csv.reader(io.StringIO(files["csv"].decode("utf-8-sig"))) for cell in row]
    assert [cell for cell in cells if SHORT in cell]
    assert [cell for cell in cells if cell.startswith("=")] == []
    sheets = openpyxl.load_workbook(io.BytesIO(files["xlsx"]))
    assert {cell.data_type for sheet in sheets for row in sheet for cell in row if SHORT in str(cell.value)} == {"s"}
    assert SHORT in "".join(ElementTree.fromstring(message).itertext())
