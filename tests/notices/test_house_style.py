from dataclasses import replace
from io import BytesIO

import msgspec
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from accounts.models import AuditEntry
from common.refusal import NotAllowed, Refusal, Stale
from notices import house_style
from notices.forms.house_style import SECTIONS
from notices.models import HouseStyleVersion, NumberCounter, Publication, PublishedFile
from notices.services import house_style_changes
from notices.services.logos import as_png
from notices.wording import HouseStyle
from notices.wording.style_changes import LETTERHEAD_LINES
from tests import desk
from tests.notice_facts import RIGHTS, event, notice, page_texts

EDIT = reverse("house_style:edit")
CLOSINGS = reverse("house_style:section", args=["closings"])


def picture(format="PNG", size=(400, 100), colour="navy", **options):
    Image.new("RGB", size, colour).save(file := BytesIO(), format, **options)
    return file.getvalue()


def changed(sentences=None, **lines):
    style = house_style.current()
    letterhead = msgspec.structs.replace(style.letterhead, **lines)
    return replace(style, letterhead=letterhead, sentences=style.sentences if sentences is None else sentences)


def letterhead_form(**typed):
    style = house_style.current()
    return {name: getattr(style.letterhead, name) for name in LETTERHEAD_LINES} | {"version": style.version} | typed


@pytest.fixture
def signed_in(client, administrator):
    client.force_login(administrator)
    return client


def test_each_save_is_a_version_on_the_record_and_can_be_gone_back_to(administrator):
    assert house_style.current() == HouseStyle()
    first = house_style_changes.save(administrator, changed(name="Nordbörsen"))
    house_style_changes.save(administrator, changed({"annex": "See overleaf."}, name="Sydbörsen"))
    entry = AuditEntry.objects.order_by("sequence").last()
    assert (entry.before["Name"], entry.after) == ("Nordbörsen", {"Name": "Sydbörsen", "The annex": "See overleaf."})

    house_style_changes.go_back(administrator, first, version=2)
    style = house_style.current()
    assert (style.version, style.letterhead.name, style.sentences) == (3, "Nordbörsen", {})
    house_style_changes.go_back(administrator, None, version=3)
    assert house_style.current() == HouseStyle(version=4)


def test_only_administrators_may_save(manager, approver, member):
    for user in (manager, approver, member):
        with pytest.raises(NotAllowed):
            house_style_changes.save(user, changed(name="Mine"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({}, "Nothing has changed"),
        ({"legal_name": " "}, "needs its legal name"),
        ({"offices": "x" * 241}, "may have 240"),
        ({"sentences": {"nonesuch": "Text"}}, "no standard sentence"),
        ({"sentences": {"marker": "Marked."}}, "must keep {marker}"),
    ],
)
def test_a_style_that_would_not_do_is_not_saved(administrator, change, message):
    with pytest.raises(Refusal, match=message):
        house_style_changes.save(administrator, changed(**change))
    assert not HouseStyleVersion.objects.exists()


def test_a_save_based_on_an_older_version_is_refused(administrator):
    opened = changed(name="Second")
    house_style_changes.save(administrator, changed(name="First"))
    with pytest.raises(Stale):
        house_style_changes.save(administrator, opened)


def test_a_stored_sentence_that_this_version_cannot_fill_in_gives_way_to_the_default(administrator):
    sentences = {"annex": "See overleaf.", "retired": "Text.", "marker": "Marked {renamed}."}
    letterhead = msgspec.to_builtins(HouseStyle().letterhead) | {"from_a_later_version": "x"}
    HouseStyleVersion.objects.create(version=1, letterhead=letterhead, sentences=sentences, saved_by=administrator)
    assert house_style.current() == HouseStyle(version=1, sentences={"annex": "See overleaf."})


def test_the_example_letterhead_is_not_offered_as_the_exchanges_own(signed_in):
    form = signed_in.get(EDIT).context["form"]
    assert [form[name].value() for name in house_style.IDENTITY] == [""] * 4
    assert not house_style.has_own_letterhead()
    typed = {name: form[name].value() for name in LETTERHEAD_LINES} | {"name": "Nordbörsen", "legal_name": "Nord AB"}
    signed_in.post(EDIT, typed | {"version": 0})
    assert (house_style.current().letterhead.offices, house_style.has_own_letterhead()) == ("", True)


def test_a_notice_keeps_the_logo_that_it_was_drafted_with(administrator):
    house_style_changes.save(administrator, house_style.current(), logo=picture(colour="red"))
    document = notice("anticipated", event(RIGHTS), style=house_style.current())
    house_style_changes.save(administrator, house_style.current(), logo=picture(colour="blue"))
    assert Image.open(BytesIO(house_style.logo_for(document))).getpixel((0, 0)) == (255, 0, 0, 255)


def test_a_logo_is_encoded_anew_and_made_no_larger_than_it_prints():
    png = as_png(picture("JPEG", (3000, 1200), comment=b"hidden") + b"appended")
    assert (Image.open(BytesIO(png)).format, Image.open(BytesIO(png)).size) == ("PNG", (750, 300))
    assert b"hidden" not in png
    assert b"appended" not in png


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b'<svg xmlns="http://www.w3.org/2000/svg"/>', "PNG or JPEG"),
        (lambda: picture("GIF"), "PNG or JPEG"),
        (lambda: picture()[:80], "ends before the picture"),
        (lambda: picture("JPEG")[:-50], "ends before the picture"),
        (lambda: picture() + bytes(2 * 1024 * 1024), "larger than 2 MB"),
        (lambda: picture(size=(4001, 4000), compress_level=1), "16,000,000 pixels"),
    ],
)
def test_a_file_that_is_no_fit_logo_is_refused(make, message):
    with pytest.raises(Refusal, match=message):
        as_png(make())


def test_drafts_follow_a_change_and_published_notices_do_not(manager, approver, administrator):
    with desk.at("2026-02-06 10:00"):
        announced, drafted = (desk.event(manager, desk.share(manager, ticker)) for ticker in ("ABC", "DEF"))
        desk.publish(manager, approver, desk.draft(announced))
        desk.submit(manager, desk.draft(drafted))
        before = Publication.objects.get().snapshot, [bytes(file.content) for file in PublishedFile.objects.all()]
        house_style_changes.save(administrator, changed({"inform_clients": "Tell your clients."}))
        desk.work()
    assert desk.draft(drafted).state == "draft"
    assert "Tell your clients." in desk.draft(drafted).current.document.text()
    assert (Publication.objects.get().snapshot, [bytes(file.content) for file in PublishedFile.objects.all()]) == before


@pytest.mark.parametrize("section", SECTIONS)
def test_each_part_opens_beside_a_sample_and_tells_others_why_they_cannot_save(client, manager, section):
    client.force_login(manager)
    page = client.get(reverse("house_style:section", args=[section])).text
    assert "Sample with made-up figures" in page
    assert "Only administrators can change the house style." in page


def test_the_letterhead_and_logo_are_saved_from_the_page_and_shown_in_the_history(signed_in):
    upload = SimpleUploadedFile("logo.jpg", picture("JPEG"))
    assert signed_in.post(EDIT, letterhead_form(name="Nordbörsen", logo=upload, note="A new name")).status_code == 302
    address = reverse("house_style:logo", args=[house_style.current().letterhead.logo_sha256])
    assert address in signed_in.get(EDIT).text
    assert signed_in.get(address).content.startswith(b"\x89PNG")
    history = signed_in.get(reverse("house_style:history")).text
    assert "<del>Example Exchange</del><br><ins>Nordbörsen</ins>" in history
    assert "A new name" in history

    signed_in.post(EDIT, letterhead_form(remove_logo="on"))
    assert house_style.current().letterhead.logo_sha256 == ""
    signed_in.post(reverse("house_style:go_back", args=[0]), {"version": 2})
    assert house_style.current() == HouseStyle(version=3)


def test_a_refused_sentence_stays_on_the_page_beside_its_error(signed_in):
    page = signed_in.post(CLOSINGS, {"version": 0, "marker": "Marked {mark}.", "annex": "See overleaf."}).text
    for words in ("{mark} is not a placeholder", "Marked {mark}.</textarea>", "See overleaf.</textarea>"):
        assert words in page
    assert not HouseStyleVersion.objects.exists()


def test_one_part_is_saved_without_touching_another_and_an_emptied_sentence_is_the_default_again(
    signed_in, administrator
):
    house_style_changes.save(administrator, changed({"ex_date": "Ex-day: {ex_date}.", "annex": "See overleaf."}))
    signed_in.post(CLOSINGS, {"version": 1, "annex": "", "marker": "Marked\r\n{marker}."})
    assert house_style.current().sentences == {"ex_date": "Ex-day: {ex_date}.", "marker": "Marked {marker}."}


def test_a_stale_page_keeps_what_was_typed_and_can_be_sent_again(signed_in, administrator):
    typed = letterhead_form(name="Second")
    house_style_changes.save(administrator, changed(name="First"))
    page = signed_in.post(EDIT, typed).text
    for words in ("has changed since you opened it", 'value="Second"', 'name="version" value="1"'):
        assert words in page
    assert house_style.current().letterhead.name == "First"


def test_the_preview_shows_a_sample_with_the_sentence_in_hand_and_saves_nothing(signed_in):
    typed = {"version": 0, "sample": "dividend", "marker": "Marked {marker}.", "annex": "{oops}"}
    preview = signed_in.post(reverse("house_style:preview", args=["closings"]), typed, HTTP_HX_TRIGGER_NAME="marker")
    assert "Marked X." in preview.text
    assert "{oops} is not a placeholder" in preview.text
    sample = signed_in.post(reverse("house_style:sample_pdf", args=["closings"]), typed | {"sample": "final"})
    assert "Marked X." in page_texts(sample.content)[0]
    assert not HouseStyleVersion.objects.exists()


def test_the_years_first_number_is_set_from_the_page(signed_in):
    address = reverse("house_style:numbering")
    assert "must be from 1 to" in signed_in.post(address, {"first": "0"}).text
    assert "gets number 84" in signed_in.post(address, {"first": "84"}, follow=True).text
    assert NumberCounter.objects.get().next == 84
