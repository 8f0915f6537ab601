from datetime import timedelta

import pytest
from django.utils import timezone

from jobs.models import Job, Mail
from tests.processes import wait_for

pytestmark = pytest.mark.drill


def test_a_job_that_always_fails_stops_shows_on_the_desk_and_holds_up_no_other(evening, client):
    evening.add_events(3)
    evening.start()
    trap = evening.trap("compute")
    trap.failing.write_text("'DRA'")
    evening.strike()
    assert all("Dra " not in notice.title for notice in evening.in_review(2))

    def has_failed():
        if Job.objects.filter(state="waiting", attempts__gt=0, due_at__gt=timezone.now()).exists():
            evening.wait_until_idle()
            evening.site.set_clock(timezone.now() + timedelta(seconds=30))  # past its pause
        return Job.objects.failed().first()

    job = wait_for(has_failed, "the tries to run out")
    assert job.attempts == 5
    assert Mail.objects.filter(subject__startswith="Failed: The run of Dra").count() == 1

    client.force_login(evening.manager)
    assert "1 job has failed" in client.get("/", follow=True).text
    page = client.get("/jobs/").text
    assert "RuntimeError: The drill has broken this step." in page
    assert f'action="/jobs/{job.pk}/retry/"' in page

    trap.failing.unlink()
    client.post(f"/jobs/{job.pk}/retry/")
    evening.finish()
