"""A made-up archive: a few notices published for real, copied onto 200 shares over twenty years.

The copies have their whole index, but no snapshot and no real PDF, which lists and searches never read.
"""

import hashlib
import json
import random
from datetime import date, time, timedelta
from itertools import islice

import msgspec
from django.db import connection, transaction
from django.test import Client

from accounts.models import Firm, Role, User
from common import clock
from members.archive import catalogue, indexing, search
from members.models import ArchivedEvent, ArchivedNotice, ArchivedSeries, ArchivedShare, SearchText
from notices.document import Document
from notices.models import Notice, Publication, PublishedFile
from tests.exchange import Exchange

FIRST_DAY, DAYS = date(2006, 1, 1), 20 * 365
STEMS = ["Norrvik", "Söderås", "Bjørnø", "Järvelä", "Ærøby", "Västmo", "Lofotnes", "Kivijoki", "Ålsted", "Fjällby"]
ENDINGS = ["bank", "kraft", "skog", "stål", "marin", "tele", "bygg", "data", "frakt", "kemi"]
ENDINGS += ["fisk", "gruva", "papper", "motor", "medic", "handel", "energi", "invest", "glas", "textil"]
COMPANIES = [stem + ending for stem in STEMS for ending in ENDINGS]
MARKETS = ["XSTO", "XSTO", "XOSL", "XCSE", "XHEL"]


def ticker_of(index):
    return f"T{chr(65 + index // 26)}{chr(65 + index % 26)}"


def fill(count, readers):
    """Returns the address of a real PDF, and a session cookie for each of so many members."""
    stories = _publish_stories()
    real = catalogue.notices().filter(kind="final").first()
    copies = islice(_copies(stories, count), count - ArchivedNotice.objects.count())
    shares = {}
    while batch := list(islice(copies, 1000)):
        with transaction.atomic():
            _store(batch, shares)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE" if connection.vendor == "postgresql" else "PRAGMA wal_checkpoint(TRUNCATE)")
    firm = Firm.objects.create(name="Member Firm")
    return {"pdf": real.file_url("pdf"), "cookies": [_cookie(firm, number) for number in range(readers)]}


def _cookie(firm, number):
    client = Client()
    member = User.objects.create_user(f"member{number}@firm.example", name="Member", roles=[Role.MEMBER], firm=firm)
    client.force_login(member)
    return "; ".join(f"{name}={cookie.value}" for name, cookie in client.cookies.items())


def _publish_stories():
    """Each story is the notices on one event, as JSON text."""
    roles = {"Product Manager": Role.PRODUCT_MANAGER, "Approver": Role.APPROVER}
    about = {"department": "Product Management", "telephone": "+46 8 000 00 00"}
    exchange = Exchange(
        *(
            User.objects.create_user(f"{role}@exchange.example", name=name, roles=[role], **about)
            for name, role in roles.items()
        )
    )
    dividend = exchange.event(exchange.share("QQA", company="Qqa"))
    split = exchange.event(exchange.share("QQB", company="Qqb"), {"kind": "split", "before": "1", "after": "2"})
    withdrawn = exchange.event(exchange.share("QQC", company="Qqc"), {"kind": "bonus_issue", "new": "1", "held": "4"})
    stories = [
        [exchange.announce(dividend), exchange.adjust(dividend, vwap_cum="100")],
        [exchange.announce(split), exchange.adjust(split)],
        [exchange.announce(withdrawn), exchange.withdraw(withdrawn)],
    ]
    return [[json.dumps(notice.document.to_json()) for notice in story] for story in stories]


def _copies(stories, count):
    """Pairs: an anticipated notice, then the one that replaces it."""
    chance, serials = random.Random(1), {}
    for pair in range(count):
        index, story = pair * 7 % len(COMPANIES), chance.choices(stories, [85, 12, 3])[0]
        day = FIRST_DAY + timedelta(days=2 * pair * DAYS // count)
        for text in story:
            for letter in "abc":
                text = text.replace(f"QQ{letter.upper()}", ticker_of(index)).replace(f"Qq{letter}", COMPANIES[index])
            document = Document.from_json(json.loads(text.replace("0.9500000", f"0.9{chance.randrange(10**6):06}")))
            subject = msgspec.structs.replace(
                document.subjects[0],
                event_id=1000 + pair,
                underlying_id=1000 + index,
                market=MARKETS[index % len(MARKETS)],
                ex_date=day.isoformat(),
            )
            serial = serials[day.year] = serials.get(day.year, 0) + 1
            document = document.issued(f"{serial:02}/{day.year % 100:02}", day)
            yield serial, msgspec.structs.replace(document, subjects=(subject,), cites=())


def _store(batch, shares):
    documents = [document for _, document in batch]
    drafts = Notice.objects.bulk_create(
        Notice(kind=each.kind, title=each.title, state="published") for each in documents
    )
    publications = Publication.objects.bulk_create(
        Publication(
            notice=draft,
            year=document.day.year,
            serial=serial,
            number=document.number,
            published_at=clock.at(document.day, time(20)),
            snapshot={},
        )
        for draft, (serial, document) in zip(drafts, batch, strict=True)
    )
    files = PublishedFile.objects.bulk_create(
        PublishedFile(publication=each, sha256=hashlib.sha256(each.slug.encode()).hexdigest(), size=0, content=b"")
        for each in publications
    )
    notices = list(map(indexing.archived_notice, files, documents))
    pairs = list(zip(notices[::2], notices[1::2], strict=True))
    for first, second in pairs:
        first.status, first.successor_id = "withdrawn" if second.kind == "withdrawal" else "superseded", second.pk
    ArchivedNotice.objects.bulk_create(notices)
    cites = ArchivedNotice.cites.through
    cites.objects.bulk_create(cites(from_archivednotice=second, to_archivednotice=first) for first, second in pairs)

    told = [(notice, document, document.subjects[0]) for notice, document in zip(notices, documents, strict=True)]
    new = {subject.underlying_id: indexing.archived_share(notice, subject) for notice, _, subject in told}
    ArchivedShare.objects.bulk_create(share for key, share in new.items() if key not in shares)
    shares |= new
    events = ArchivedEvent.objects.bulk_create(indexing.archived_event(notice, subject) for notice, _, subject in told)
    ArchivedSeries.objects.bulk_create(
        row
        for event, (_, _, subject) in zip(events, told, strict=True)
        for row in indexing.archived_series(event, subject)
    )
    SearchText.objects.bulk_create(
        SearchText(notice=notice, terms=search.terms_of(document, notice.slug)) for notice, document, _ in told
    )
