"""The only files that a PDF is made from."""

from functools import cache
from io import BytesIO
from pathlib import Path

from django.contrib.staticfiles import finders
from fontTools.ttLib import TTFont

REGULAR = "ui/fonts/SourceSans3-Regular.woff2"
FONTS = (REGULAR, "ui/fonts/SourceSans3-Semibold.woff2", "ui/fonts/SourceSans3-It.woff2")
STYLESHEETS = ("notices/paper.css", "notices/sheet.css", "adjustments/formula.css")


@cache
def content(name: str) -> bytes:
    data = Path(str(finders.find(name))).read_bytes()
    if name not in FONTS:
        return data
    # WeasyPrint would unpack each WOFF2 again for every PDF, which takes longer than setting the notice.
    font, unpacked = TTFont(BytesIO(data), recalcBBoxes=False, recalcTimestamp=False), BytesIO()
    font.flavor = None
    font.save(unpacked)
    return unpacked.getvalue()


def text_width(text: str) -> float:
    """In ems of the regular weight, without kerning."""
    widths = _character_widths()
    return sum([widths.get(character, 1.0) for character in text])


@cache
def _character_widths() -> dict[str, float]:
    font = TTFont(BytesIO(content(REGULAR)))
    advances, em = font["hmtx"], font["head"].unitsPerEm
    return {chr(code): advances[glyph][0] / em for code, glyph in font.getBestCmap().items()}
