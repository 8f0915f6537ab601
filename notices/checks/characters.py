"""Whether all of the notice can be printed. Text pasted from a word processor brings characters that cannot."""

import re
import unicodedata
from collections.abc import Iterator

import msgspec

from notices.checks.check import Check
from notices.checks.finding import Finding, error, warning
from notices.document import Document

# All but those that the typeface is known to have, so that ordinary text does not make a web process open it.
UNUSUAL = re.compile(r"[^\t\n\x20-\x7e\xa0-\u017f–—‘’“”−€]")
CONTEXT = 20

PRINTABLE = Check("printable", "All of the text can be printed")


def findings(document: Document) -> Iterator[Finding]:
    text = "\n".join([document.text(), *msgspec.structs.astuple(document.letterhead)])
    places = {found[0]: found.start() for found in reversed(list(UNUSUAL.finditer(text)))}
    for character, place in sorted(places.items()):
        before = UNUSUAL.sub("", text[max(0, place - CONTEXT) : place]).rpartition("\n")[2].strip()
        where = f"after “{before}”" if before else "at the start of a line"
        if unicodedata.category(character).startswith("C"):
            words = "The text has a character that cannot be printed (U+{code}) {where}. Remove it."
            yield error("unprintable", "paragraph", words, code=f"{ord(character):04X}", where=where)
        elif not _is_in_the_typeface(character):
            words = "The notice's typeface has no “{character}”, which stands {where}. See how the PDF prints it."
            yield warning("not_in_typeface", "paragraph", words, character=character, where=where)


def _is_in_the_typeface(character: str) -> bool:
    from notices.pdf.bundled import REGULAR, character_widths

    return character in character_widths(REGULAR)
