import pytest
from django.db import connection

from members.models import Download, Format
from members.services.archive import downloads


@pytest.mark.django_db(transaction=True)
def test_a_first_download_is_recorded_at_once_and_a_later_one_costs_no_query(
    exchange, member, manager, django_assert_num_queries
):
    def durability():
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA synchronous" if connection.vendor == "sqlite" else "SHOW synchronous_commit")
            return cursor.fetchone()

    notice, before = exchange.announce(exchange.event()), durability()
    for user in (member, manager):
        assert downloads.fetch_pdf(notice.slug, user.pk).sha256 == notice.sha256
    with django_assert_num_queries(0):
        downloads.fetch_pdf(notice.slug, member.pk)
    downloads.recent.clear()  # As in another process.
    downloads.fetch_pdf(notice.slug, member.pk)
    assert list(Download.objects.values_list("user", "format")) == [(member.pk, Format.PDF), (manager.pk, Format.PDF)]
    assert durability() == before
