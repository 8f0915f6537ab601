"""A made-up logo for the made-up exchange."""

from io import BytesIO

from PIL import Image, ImageDraw, ImageFont

from notices.pdf import bundled

_NAVY, _TEAL = "#17375e", "#2a9d8f"


def draw(name: str) -> bytes:
    """Three rising bars and the name, as a PNG with a clear background."""
    font = ImageFont.truetype(BytesIO(bundled.content(bundled.SEMIBOLD)), 112)
    picture = Image.new("RGBA", (190 + round(font.getlength(name)), 200), (255, 255, 255, 0))
    pen = ImageDraw.Draw(picture)
    for left, top, colour in [(0, 110, _NAVY), (52, 75, _NAVY), (104, 40, _TEAL)]:
        pen.rectangle((left, top, left + 36, 170), colour)
    pen.text((180, 170), name, _NAVY, font, anchor="ls")
    picture.save(png := BytesIO(), "PNG")
    return png.getvalue()
