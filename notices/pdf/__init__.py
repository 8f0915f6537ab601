"""A document as an archival, tagged PDF."""

from notices.document import Document


def render(document: Document, logo: bytes | None = None) -> bytes:
    """`logo` is the PNG that the document's letterhead names; without it the exchange's name stands in its place."""
    # WeasyPrint takes a second and 40 MB to load, which a process that only drafts or serves notices is spared.
    from notices.pdf.rendering import write_pdf

    return write_pdf(document, logo)
