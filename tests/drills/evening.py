"""One evening at a desk whose processes are real, and what must be true when it is over."""

import hashlib
from datetime import datetime
from decimal import Decimal
from urllib.parse import urlencode

from django.conf import settings
from django.test import Client
from django.urls import reverse

from accounts.models import AuditEntry, Role, User
from adjustments.models import Adjustment, Calculation, Series
from common.clock import STOCKHOLM
from jobs.models import Job, Mail
from jobs.registry import QUEUES
from notices.models import Notice, Publication
from operations.services.verification import CHECKS
from tests import desk
from tests.drills.traps import Trap
from tests.processes import wait_for

# A dividend of 5 on a VWAP of 100 gives 0.95: 100 x 0.95, 120 x 0.95, and 100 / 0.95 = 105.26.
ADJUSTED = [(Decimal(95), Decimal(105)), (Decimal(114), Decimal(105))]
_CSRF = "c" * 32


class Evening:
    def __init__(self, site):
        self.site, self.events = site, []
        self.set_clock("2026-03-19 19:00")
        self.manager = staff("Product Manager", Role.PRODUCT_MANAGER)
        self.approver = staff("Approver", Role.APPROVER)

    def set_clock(self, stockholm_time):
        self.site.set_clock(datetime.fromisoformat(stockholm_time).replace(tzinfo=STOCKHOLM))

    def add_events(self, count, **fields):
        """Each has its VWAP, and waits only for 19:30."""
        for _ in range(count):
            share = desk.share(self.manager, f"DR{chr(ord('A') + len(self.events))}")
            self.events.append(desk.event(self.manager, share, **fields))
            desk.enter(self.manager, self.events[-1])

    def start(self, *, evening_workers=1, **environment):
        """Beat and the workers. Returns when all have been heard and have caught up with the day's changes."""
        self.beat = self.site.start("beat", **environment)
        self.workers = [self.site.start("worker", "evening", **environment) for _ in range(evening_workers)]
        self.other_worker = self.site.start("worker", *QUEUES[1:], **environment)
        wait_for(lambda: Job.objects.filter(name="notices.attend").exists(), "the first sweep")
        self.wait_until_idle()

    def strike(self):
        assert not Calculation.objects.exists()
        self.set_clock("2026-03-19 19:29:59.5")

    def trap(self, step):
        return Trap(self.site.folder, step)

    def process_in(self, trap):
        pid = wait_for(trap.caught, "a process to reach the trap")
        return next(process for process in self.site.processes if process.pid == pid)

    def wait_until_idle(self):
        wait_for(lambda: not (Job.objects.due() | Job.objects.filter(state="running")).exists(), "the jobs to finish")

    def in_review(self, count=None):
        notices = Notice.objects.filter(kind="final", state="in_review")
        wait_for(lambda: notices.count() == (count or len(self.events)), "the final notices")
        return list(notices)

    def approval(self, notice, approver=None):
        """A function that presses Approve on this revision over HTTP, and returns the status."""
        headers = self.signed_in(approver or self.approver)
        path, body = reverse("desk:notice_approve", args=[notice.pk]), urlencode({"version": notice.version})
        return lambda: self.site.request(path, "POST", body, headers)[0]

    def signed_in(self, user):
        """The headers of this person's browser."""
        client = Client()
        client.force_login(user)
        session = client.cookies[settings.SESSION_COOKIE_NAME]
        return {
            "Content-Type": "application/x-www-form-urlencoded",
            "Cookie": f"{session.key}={session.value}; {settings.CSRF_COOKIE_NAME}={_CSRF}",
            "X-CSRFToken": _CSRF,
        }

    def finish(self):
        """Approve what is left, then hold the evening to its promises."""
        finals = Notice.objects.filter(kind="final", state__in=["in_review", "published"])
        wait_for(lambda: finals.count() == len(self.events), "the final notices")
        for notice in finals.filter(state="in_review"):
            desk.publish(self.manager, self.approver, notice, release=False)
        wait_for(lambda: not Publication.objects.filter(file=None).exists(), "every PDF")
        wait_for(lambda: not Mail.objects.filter(sent_at=None).exists(), "every e-mail")
        self.wait_until_idle()
        self.check()

    def check(self):
        for event in self.events:
            event.refresh_from_db()
            assert event.calculations.get().factor == Decimal("0.95")
            assert event.notices.get(kind="final").state == "published"
            assert Adjustment.objects.filter(event=event).count() == 1
            register = Series.objects.filter(underlying=event.underlying)
            assert register.count() == 2 * len(ADJUSTED)
            assert sorted(register.newest().values_list("price", "contract_size")) == ADJUSTED
            assert AuditEntry.objects.filter(event_id=event.pk, action="released the PDF").count() == 1
        publications = Publication.objects.select_related("file")
        assert len(publications) == len(self.events)
        for year in {each.year for each in publications}:
            serials = [each.serial for each in publications if each.year == year]
            assert serials == list(range(1, len(serials) + 1))
        for each in publications:
            assert bytes(each.file.content).startswith(b"%PDF")
            assert hashlib.sha256(each.file.content).hexdigest() == each.file.sha256
        assert list(Job.objects.failed()) == []
        assert [fault for check in CHECKS for fault in check.faults()] == []


def staff(name, role):
    return User.objects.create_user(f"{name.lower().replace(' ', '.')}@exchange.example", name=name, roles=[role])
