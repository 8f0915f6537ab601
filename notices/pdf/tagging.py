"""Adds tables to the structure of a tagged PDF, which is what a screen reader follows."""

from typing import Any

import pydyf


class _Element(pydyf.Object):
    """A structure element as ready text. There is one for every cell, and a pydyf.Dictionary weighs far more."""

    data = b""


class Structure:
    def __init__(self, pdf: pydyf.PDF) -> None:
        self.pdf = pdf
        root = resolved(pdf, pdf.catalog["StructTreeRoot"])
        self.document = resolved(pdf, root["K"][0])
        # For each page, the element that owns each piece of marked content, in the order of their numbers.
        owners = resolved(pdf, root["ParentTree"])["Nums"]
        self.owners_by_page = dict(zip(owners[::2], owners[1::2], strict=True))

    def start_table(self, page: Any) -> None:
        self.page, self.owners = page.reference, self.owners_by_page[page["StructParents"]]
        self.table = pydyf.Dictionary({"S": "/Table", "P": self.document.reference, "K": pydyf.Array()})
        self.pdf.add_object(self.table)
        self.document["K"].append(self.table.reference)

    def row(self, tag: str, cells: list[tuple[str, int]]) -> str:
        """Takes each cell's operators and the number of columns that it spans. Gives the operators back, marked."""
        self.pdf.add_object(row := _Element())
        marked, scope = [], "/Scope/Column" if tag == "TH" else ""
        for operators, span in cells:
            number = len(self.owners)
            attributes = f"/A<</O/Table/ColSpan {span}{scope}>>" if scope or span > 1 else ""
            self.pdf.add_object(cell := _Element())
            cell.data = f"<</S/{tag}/K {number}{attributes}".encode() + b"/P %b/Pg %b>>" % (row.reference, self.page)
            self.owners.append(cell.reference)
            marked.append(f"/{tag} <</MCID {number}>> BDC {operators} EMC")
        row.data = b"<</S/TR/P %b/K[%b]>>" % (self.table.reference, b" ".join(self.owners[-len(cells) :]))
        self.table["K"].append(row.reference)
        return "\n".join(marked)


def resolved(pdf: pydyf.PDF, reference: bytes) -> Any:
    return pdf.objects[int(reference.split()[0])]
