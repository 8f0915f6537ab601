import pytest
from django.urls import reverse

from adjustments.models import IsinBlock, PendingIsin
from adjustments.services import isins
from notices.models import Notice
from tests import desk

FIRST, SECOND = "SE0000108656", "SE0000115446"


def chosen():
    return dict(PendingIsin.objects.values_list("series__name", "isin"))


def post(client, way, event, **data):
    return client.post(reverse(f"register:isins_{way}", args=[event.pk]), data)


def typed(event, *pairs):
    """For each series, what its field showed and what it holds now."""
    data = {}
    for row, (shown, value) in zip(isins.awaiting(event), pairs, strict=True):
        data |= {f"initial-series_{row.pk}": shown, f"series_{row.pk}": value}
    return data


def test_isins_are_drawn_from_a_block_and_the_worker_drafts_their_notice(client, manager, approver, adjusted):
    client.post(reverse("register:isin_block_new"), {"prefix": "se00", "first": 10865, "last": 10870})
    assert "0 of 2 chosen" in client.get(reverse("register:isin_blocks")).text
    response = post(client, "draw", adjusted, block=IsinBlock.objects.get().pk)
    assert response.url == reverse("desk:event", args=[adjusted.pk])
    assert chosen()["ABC6L95X"] == FIRST
    desk.work()
    desk.publish(manager, approver, desk.draft(adjusted, Notice.Stage.ISINS))
    assert "All 2 new ISINs are published" in client.get(reverse("register:event_isins", args=[adjusted.pk])).text


def test_a_block_that_is_too_small_gives_none(client, manager, adjusted):
    block = isins.add_block(manager, prefix="SE00", first=1, last=1)
    assert "2 ISINs are needed, and the block has 1 left." in post(client, "draw", adjusted, block=block.pk).text
    assert chosen() == {}


@pytest.mark.parametrize("text", [f"{FIRST}\r\n\r\n{SECOND.lower()}\r\n", f"ABC6X114X\t{SECOND}\nABC6L95X; {FIRST}"])
def test_isins_are_pasted_in_order_or_by_name(client, adjusted, text):
    post(client, "paste", adjusted, isins=text)
    assert chosen() == {"ABC6L95X": FIRST, "ABC6X114X": SECOND}


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (FIRST, "2 series have no ISIN, and the list has 1"),
        (f"{FIRST}\n{FIRST}", "is given 2 times"),
        (f"ABC6L95X {FIRST}\n{SECOND}", "should hold a series"),
        (f"ABC6L95X {FIRST}\nABC6L95X {SECOND}", "is given twice"),
        (f"ABC6L100 {FIRST}", "not among the series"),
    ],
)
def test_a_wrong_list_is_refused_whole_and_kept_on_screen(client, adjusted, text, error):
    response = post(client, "paste", adjusted, isins=text)
    assert error in response.context["pasted"].errors["isins"][0]
    assert text in response.text
    assert chosen() == {}


def test_a_wrong_check_digit_is_shown_beside_its_series(client, adjusted):
    response = post(client, "type", adjusted, **typed(adjusted, ("", FIRST), ("", "SE0000115447")))
    assert list(response.context["typed"].errors) == [f"series_{isins.awaiting(adjusted).last().pk}"]
    assert FIRST in response.text
    assert chosen() == {}


def test_typing_leaves_a_colleagues_entry_alone(client, manager, adjusted):
    isins.enter_isins(manager, adjusted, {"ABC6L95X": FIRST})
    post(client, "type", adjusted, **typed(adjusted, ("", ""), ("", SECOND)))
    assert chosen() == {"ABC6L95X": FIRST, "ABC6X114X": SECOND}


def test_typing_over_a_colleagues_entry_is_refused_once(client, manager, adjusted):
    isins.enter_isins(manager, adjusted, {"ABC6L95X": FIRST})
    response = post(client, "type", adjusted, **typed(adjusted, ("", SECOND), ("", "")))
    assert f"Someone has saved {FIRST} here meanwhile" in response.text
    response = post(client, "type", adjusted, **response.context["typed"].data)
    assert chosen() == {"ABC6L95X": SECOND}
    assert response.url == reverse("register:event_isins", args=[adjusted.pk])


def test_a_block_that_was_entered_wrongly_is_removed(client, manager):
    block = isins.add_block(manager, prefix="SE00", first=1, last=9)
    page = client.post(reverse("register:isin_block_remove", args=[block.pk]), follow=True)
    assert "No blocks" in page.text
