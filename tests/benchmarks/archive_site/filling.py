"""A made-up archive: a few notices published for real, copied onto 200 shares over twenty years.

The first 500 copies go through the indexing code, and a larger archive repeats their rows under later days and numbers.
The copies have no snapshot and no real PDF, which lists and searches never read.
"""

import hashlib
import json
import random
from collections import Counter
from contextlib import contextmanager
from datetime import date, time, timedelta

import msgspec
from django.db import connection, transaction
from django.test import Client

from accounts.models import Firm, Role, User
from common import clock
from members.models import ArchivedEvent, ArchivedNotice, ArchivedSeries, ArchivedShare, SearchText
from members.services.archive import catalogue, indexing, search
from notices.document import Document
from notices.models import Notice, Publication, PublishedFile
from notices.services import publishing
from tests.exchange import Exchange, quick_pdfs

BLOCK = 500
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
    with quick_pdfs():
        stories, publication = _publish_stories()
    publishing.release(publication)
    real = catalogue.notices().get(publication=publication)
    blocks, serials = count // BLOCK, Counter()
    with _index_built_afterwards(), transaction.atomic():
        first = _store(list(_copies(stories, DAYS // blocks, serials)))
        _repeat(first, blocks, serials)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE" if connection.vendor == "postgresql" else "PRAGMA wal_checkpoint(TRUNCATE)")
    firm = Firm.objects.create(name="Member Firm")
    return {"pdf": real.file_url("pdf"), "cookies": [_cookie(firm, number) for number in range(readers)]}


@contextmanager
def _index_built_afterwards():
    """PostgreSQL builds a GIN index at once far quicker than row by row."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_get_indexdef('members_search'::regclass)")
        (definition,) = cursor.fetchone()
        cursor.execute("DROP INDEX members_search")
        yield
        cursor.execute(definition)


def _cookie(firm, number):
    client = Client()
    member = User.objects.create_user(f"member{number}@firm.example", name="Member", roles=[Role.MEMBER], firm=firm)
    client.force_login(member)
    return "; ".join(f"{name}={cookie.value}" for name, cookie in client.cookies.items())


def _publish_stories():
    """Each story is the notices on one event, as JSON text. One more final notice is left without its PDF."""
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
    texts = [[json.dumps(notice.document.to_json()) for notice in story] for story in stories]
    return texts, exchange.adjust(exchange.event(), vwap_cum="100", release=False)


def _copies(stories, days, serials):
    """Pairs: an anticipated notice, then the one that replaces it."""
    chance = random.Random(1)
    for pair in range(BLOCK // 2):
        index, story = pair * 7 % len(COMPANIES), chance.choices(stories, [85, 12, 3])[0]
        day = FIRST_DAY + timedelta(days=2 * pair * days // BLOCK)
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
            serial, number = _next_number(serials, day)
            document = document.issued(number, day)
            yield serial, msgspec.structs.replace(document, subjects=(subject,), cites=())


def _next_number(serials, day):
    serials[day.year] += 1
    return serials[day.year], f"{serials[day.year]:02}/{day.year % 100:02}"


def _store(batch):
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
    ArchivedShare.objects.bulk_create(new.values())
    events = ArchivedEvent.objects.bulk_create(indexing.archived_event(notice, subject) for notice, _, subject in told)
    ArchivedSeries.objects.bulk_create(
        row
        for event, (_, _, subject) in zip(events, told, strict=True)
        for row in indexing.archived_series(event, subject)
    )
    SearchText.objects.bulk_create(
        SearchText(notice=notice, terms=search.terms_of(document, notice.slug)) for notice, document, _ in told
    )
    return notices


def _repeat(notices, blocks, serials):
    """Every table's rows again for each further block, with their keys moved on."""
    files, cites = [notice.pk for notice in notices], ArchivedNotice.cites.through
    tables = [
        (Notice.objects.filter(publication__file__in=files), ["id"]),
        (PublishedFile.objects.filter(pk__in=files), ["id", "publication_id"]),
        (cites.objects.filter(from_archivednotice__in=files), ["id", "from_archivednotice_id", "to_archivednotice_id"]),
        (ArchivedEvent.objects.filter(notice__in=files), ["id", "notice_id", "event_id"]),
        (Publication.objects.filter(file__in=files), ["id", "notice_id"]),
        (ArchivedNotice.objects.filter(pk__in=files), ["file_id", "publication_id", "successor_id"]),
        (SearchText.objects.filter(notice__in=files), ["notice_id"]),
        (ArchivedSeries.objects.filter(event__notice__in=files), ["event_id"]),
    ]
    originals = [(rows.model, keys, _stored(rows.order_by("pk"))) for rows, keys in tables]
    for block in range(1, blocks):
        days = [notice.day + timedelta(days=block * (DAYS // blocks)) for notice in notices]
        numbers = [(day, *_next_number(serials, day)) for day in days]
        for model, keys, rows in originals:
            copies = [row | {key: row[key] and row[key] + block * BLOCK for key in keys} for row in rows]
            if model in (Publication, ArchivedNotice, SearchText):
                for copy, notice, number in zip(copies, notices, numbers, strict=True):
                    _renumber(copy, notice, *number)
            _insert(model, [name for name in copies[0] if name != "id" or name in keys], copies)


def _renumber(row, notice, day, serial, number):
    new = {
        "day": day.isoformat(),
        "year": day.year,
        "serial": serial,
        "number": number,
        "slug": f"{day.year}-{serial:02}",
    }
    row.update({name: value for name, value in new.items() if name in row})
    if "terms" in row:
        row["terms"] = row["terms"].replace(f" {search.words(notice.number)[0]} ", f" {search.words(number)[0]} ")


def _stored(rows):
    """As the database has them, so that they can go back in without the ORM."""
    names = [field.attname for field in rows.model._meta.concrete_fields]
    with connection.cursor() as cursor:
        cursor.execute(*rows.values_list(*names).query.sql_with_params())
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def _insert(model, names, rows):
    statement = f"INSERT INTO {model._meta.db_table} ({', '.join(names)}) VALUES ({', '.join(['%s'] * len(names))})"
    with connection.cursor() as cursor:
        cursor.executemany(statement, [[row[name] for name in names] for row in rows])
