"""Turns an uploaded picture into a plain PNG of a known size."""

from io import BytesIO

from PIL import Image, ImageOps

from common.refusal import Refusal

LARGEST_FILE = 2 * 1024 * 1024
MOST_PIXELS = 16_000_000
# About 600 dots an inch at the largest size that the letterhead prints it.
PRINTED_PIXELS = (1500, 300)


def as_png(upload: bytes) -> bytes:
    """Only the pixels survive: no metadata, and nothing hidden after the picture."""
    if len(upload) > LARGEST_FILE:
        raise Refusal(f"The logo is larger than {LARGEST_FILE // 1024**2} MB. Save a smaller copy.", field="logo")
    too_many_pixels = Refusal(f"The logo has over {MOST_PIXELS:,} pixels. Save a smaller copy.", field="logo")
    try:
        with Image.open(BytesIO(upload), formats=("PNG", "JPEG")) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise too_many_pixels
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_many_pixels from None
    except (OSError, SyntaxError, ValueError):
        raise Refusal("The logo cannot be read as a PNG or JPEG picture.", field="logo") from None
    picture.thumbnail(PRINTED_PIXELS)
    picture.info.clear()
    png = BytesIO()
    picture.save(png, "PNG")
    return png.getvalue()
