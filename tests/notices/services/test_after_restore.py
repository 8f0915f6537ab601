import pytest
from django.urls import reverse
from django.utils import timezone

from common.refusal import NotAllowed, Refusal
from notices import checks
from notices.models import Publication, Restore
from notices.services import numbering, signoff
from operations.services.verification import number_faults
from tests import desk
from tests.quick_pdfs import quick_pdfs  # noqa: F401


@pytest.fixture
def notice(manager, approver):
    """It was in review in a backup whose last number is 01/26."""
    with desk.at("2026-02-03 10:00"):
        first, second = (desk.draft(desk.event(manager, desk.share(manager, ticker))) for ticker in ("ABC", "XYZ"))
        desk.publish(manager, approver, first)
        desk.submit(manager, second)
        Restore.objects.create(backup_made_at=timezone.now())
        second.refresh_from_db()
        yield second


def codes(notice):
    return [finding.cause.code for finding in checks.findings(notice) if finding.blocks]


@pytest.mark.parametrize(("last", "number"), [(1, "02/26"), (4, "05/26")])
def test_the_next_notice_waits_until_the_last_number_is_confirmed_or_raised(
    notice, approver, administrator, client, last, number
):
    assert codes(notice) == ["restored"]
    with pytest.raises(Refusal, match="restored from a backup of 3 Feb 2026"):
        signoff.approve(approver, notice, version=notice.version)
    client.force_login(administrator)
    address = reverse("house_style:numbering")
    assert "in 2026 is <b>1</b>" in client.get(address).text
    assert "is confirmed" in client.post(address, {"last": last}, follow=True).text
    assert signoff.approve(approver, notice, version=notice.version).number == number
    assert list(number_faults()) == []


def test_only_an_administrator_confirms_and_only_once_and_never_a_lower_number(notice, manager, administrator):
    with pytest.raises(NotAllowed):
        numbering.confirm_last_number(manager, 1)
    for last in (0, 1002):
        with pytest.raises(Refusal, match="from 1 to 1001"):
            numbering.confirm_last_number(administrator, last)
    numbering.confirm_last_number(administrator, 1)
    with pytest.raises(Refusal, match="confirmed already"):
        numbering.confirm_last_number(administrator, 5)


def test_a_notice_published_with_a_reason_ends_the_warning(notice, manager, approver):
    third = desk.draft(desk.event(manager, desk.share(manager, "DEF")))
    assert "restored" in codes(third)
    desk.publish(manager, approver, notice)
    assert (Publication.objects.count(), "restored" in codes(third)) == (2, False)
