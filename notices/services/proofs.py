"""The PDF of an unpublished revision, from the same renderer as the published one."""

from notices import house_style, pdf
from notices.models import Proof, Revision


def pdf_of(revision: Revision) -> bytes:
    """Rendered once and kept. Do not call it inside a transaction."""
    if proof := Proof.objects.filter(revision=revision).first():
        return bytes(proof.content)
    document = revision.document
    content = pdf.render(document, house_style.logo_for(document))
    Proof.objects.bulk_create([Proof(revision=revision, content=content)], ignore_conflicts=True)
    if revision.number > 1:
        Proof.objects.filter(revision__notice=revision.notice_id, revision__number__lt=revision.number).delete()
    return content
