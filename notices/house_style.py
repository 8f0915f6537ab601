"""The exchange's own letterhead and words, as they stand in the database."""

from datetime import datetime

import msgspec

from common.memo import memoize
from notices.document import Document, Letterhead
from notices.models import HouseStyleVersion, Logo
from notices.wording.catalogue import SENTENCES
from notices.wording.style import NEUTRAL_LETTERHEAD, HouseStyle

# The lines that say who the exchange is, and so must not stay as Exdate's examples.
IDENTITY = ("name", "legal_name", "registration_number", "offices")


def current() -> HouseStyle:
    return style_of(next(iter(_versions()), None))


def style_of(stored: HouseStyleVersion | None) -> HouseStyle:
    """A stored sentence that this version of Exdate cannot fill in gives way to Exdate's own."""
    if stored is None:
        return HouseStyle()
    usable = {
        key: text for key, text in stored.sentences.items() if key in SENTENCES and not SENTENCES[key].fault(text)
    }
    return HouseStyle(
        version=stored.version, letterhead=msgspec.convert(stored.letterhead, Letterhead), sentences=usable
    )


def example_lines(letterhead: Letterhead) -> list[str]:
    return [name for name in IDENTITY if getattr(letterhead, name) == getattr(NEUTRAL_LETTERHEAD, name)]


def has_own_letterhead() -> bool:
    return not example_lines(current().letterhead)


def reworded_by(*, since: datetime) -> set[int]:
    """The ids of those who have changed a sentence after that moment."""
    versions = _versions()
    earlier: list[dict[str, str]] = [*(version.sentences for version in versions[1:]), {}]
    changes = zip(versions, earlier, strict=False)
    return {now.saved_by_id for now, before in changes if now.sentences != before and now.saved_at > since}


def _versions() -> list[HouseStyleVersion]:
    """Newest first. An exchange has few."""
    return memoize("house style", lambda: list(HouseStyleVersion.objects.all()), HouseStyleVersion)


def logo_for(document: Document) -> bytes | None:
    """The logo that was in use when the document was drafted."""
    digest = document.letterhead.logo_sha256
    return bytes(Logo.objects.get(pk=digest).content) if digest else None
