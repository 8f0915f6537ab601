from django.utils import timezone
from playwright.sync_api import expect

from jobs.mail import SEND
from jobs.models import Job, Mail


def test_a_failed_job_is_retried_from_the_page_and_a_real_worker_does_it(site, open_page, manager, assert_accessible):
    mail = Mail.objects.create(key="k", to=["approver@exchange.example"], subject="Waiting", body="A notice waits.")
    Job.objects.create(
        name=SEND,
        key="k",
        payload={"mail_id": mail.pk},
        label="E-mail to approver@exchange.example: Waiting",
        queue="delivery",
        state="failed",
        tries=10,
        attempts=10,
        last_error="ConnectionRefusedError: [Errno 111] Connection refused",
        due_at=timezone.now(),
        finished_at=timezone.now(),
    )
    for phone in (True, False):
        page = open_page(manager, phone=phone)
        page.goto("/jobs/")
        expect(page.get_by_text("Connection refused")).to_be_visible()
        assert_accessible(page)

    page.get_by_role("button", name="Retry").click()

    expect(page.get_by_role("listitem").filter(has_text="E-mail to approver").get_by_text("Done")).to_be_visible()
    assert any("A notice waits." in file.read_text() for file in site.data.glob("mail/*.eml"))
