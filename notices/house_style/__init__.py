"""The exchange's own letterhead and words, as they stand in the database."""

import msgspec

from notices.document import Document, Letterhead
from notices.models.house_style import HouseStyleVersion, Logo
from notices.wording.style import HouseStyle


def current() -> HouseStyle:
    return style_of(HouseStyleVersion.objects.first())


def style_of(stored: HouseStyleVersion | None) -> HouseStyle:
    if stored is None:
        return HouseStyle()
    letterhead = msgspec.convert(stored.letterhead, Letterhead)
    return HouseStyle(version=stored.version, letterhead=letterhead, sentences=stored.sentences)


def logo_for(document: Document) -> bytes | None:
    """The logo that was in use when the document was drafted."""
    digest = document.letterhead.logo_sha256
    return bytes(Logo.objects.get(pk=digest).content) if digest else None
