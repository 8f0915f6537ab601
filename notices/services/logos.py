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
            if _is_cut_short(upload, opened.format):
                raise Refusal("The logo’s file ends before the picture does. Save or send it again.", field="logo")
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


def _is_cut_short(upload: bytes, format: str | None) -> bool:
    """Pillow would say so, but loading WeasyPrint tells it to accept truncated pictures for the whole process."""
    start_of_pixels, end = (b"IDAT", b"IEND") if format == "PNG" else (b"\xff\xda", b"\xff\xd9")
    return end not in upload.partition(start_of_pixels)[2]
