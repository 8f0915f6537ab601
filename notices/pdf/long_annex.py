"""Writes the tables of a long annex straight into the PDF, on pages that WeasyPrint has framed.

WeasyPrint keeps several kB of boxes even for one line of preformatted text, and far more for a table row. Rows here
are one line high in known columns, so they need no layout: only a place on the page, and their tags.
"""

from collections.abc import Iterator
from typing import Any

import pydyf

from notices.pdf.bundled import REGULAR, SEMIBOLD, text_width
from notices.pdf.embedded_font import EmbeddedFont
from notices.pdf.tagging import Structure, resolved
from notices.pdf.typesetting import HEADINGS_PX, ROW_PX, Setting

# Each tag costs most of a kB while the file is written. In a longer annex a row is tagged as one wide cell.
MOST_ROWS_TAGGED_BY_CELL = 5000

POINTS_PER_PX = 0.75
BASELINE_EMS = 0.33  # below the middle of a row
FONT_NAMES = {REGULAR: "AnnexRegular", SEMIBOLD: "AnnexSemibold"}
# As in sheet.css.
INK, ACCENT, HAIRLINE = "0.102 0.122 0.153", "0.09 0.216 0.369", "0.851 0.871 0.898"


def write_tables(setting: Setting, document: Any, pdf: pydyf.PDF) -> None:
    """A finisher for WeasyPrint. The annex's pages are the document's last."""
    headings = "".join(column.heading + column.group for column in setting.listing.columns)
    fonts = {
        REGULAR: EmbeddedFont(REGULAR, setting.characters),
        SEMIBOLD: EmbeddedFont(SEMIBOLD, frozenset(headings + " ")),
    }
    pages = [resolved(pdf, reference) for reference in pdf.page_references]
    resources = resolved(pdf, resolved(pdf, pages[-1]["Resources"])["Font"])
    resources.update({FONT_NAMES[file]: font.add_to(pdf) for file, font in fonts.items()})
    pdf.add_object(save_state := pydyf.Stream([b"q"]))

    structure, count = Structure(pdf), len(setting.pages)
    annex_pages = zip(setting.pages, pages[-count:], document.pages[-count:], strict=True)
    for number, (rows, page, laid_out) in enumerate(annex_pages, 1):
        left, top, *_ = laid_out.anchors[f"annex-{number}"]
        structure.start_table(page)
        operators = _Table(setting, fonts, structure).draw(rows, left, laid_out.height - top)
        pdf.add_object(stream := pydyf.Stream(["\n".join(operators).encode()], compress=True))
        # WeasyPrint's own content leaves the coordinates upside down, so it is wrapped in a save and a restore.
        page["Contents"] = pydyf.Array([save_state.reference, page["Contents"], stream.reference])


class _Table:
    """One page's table as PDF operators, in px from its top left corner."""

    def __init__(self, setting: Setting, fonts: dict[str, EmbeddedFont], structure: Structure) -> None:
        self.setting, self.fonts, self.structure = setting, fonts, structure
        self.size, self.width = setting.type_px, setting.page_px[0]

    def draw(self, rows: list[tuple[str, ...]], left: float, top: float) -> Iterator[str]:
        yield f"Q q {POINTS_PER_PX} 0 0 {POINTS_PER_PX} 0 0 cm 1 0 0 1 {left:.2f} {top:.2f} cm"
        bottoms = [HEADINGS_PX + (index + 1) * ROW_PX for index in range(len(rows))]
        yield f"/Artifact BMC {HAIRLINE} RG 0.5 w"
        yield from (f"0 -{bottom} m {self.width} -{bottom} l" for bottom in bottoms)
        yield f"S {ACCENT} RG 1.1 w 0 -{HEADINGS_PX} m {self.width} -{HEADINGS_PX} l S EMC BT"
        yield from self._headings()
        yield f"/{FONT_NAMES[REGULAR]} {self.size:.3f} Tf"
        by_cell = len(self.setting.listing.rows) <= MOST_ROWS_TAGGED_BY_CELL
        for row, bottom in zip(rows, bottoms, strict=True):
            cells = self._cells(row, bottom, REGULAR)
            yield self.structure.row("TD", [(cell, 1) for cell in cells] if by_cell else [(" ".join(cells), len(row))])
        yield "ET Q"

    def _headings(self) -> Iterator[str]:
        listing, groups, index = self.setting.listing, [], 0
        for group, span in listing.groups:
            groups.append((self._text(group, self.setting.boxes[index].left, ROW_PX + 2, SEMIBOLD), span))
            index += span
        yield f"/{FONT_NAMES[SEMIBOLD]} {self.size:.3f} Tf {ACCENT} rg"
        yield self.structure.row("TH", groups)
        yield f"{INK} rg"
        cells = self._cells(tuple(column.heading for column in listing.columns), HEADINGS_PX - 2, SEMIBOLD)
        yield self.structure.row("TH", [(cell, 1) for cell in cells])

    def _cells(self, row: tuple[str, ...], bottom: float, font: str) -> list[str]:
        cells = []
        for column, box, text in zip(self.setting.listing.columns, self.setting.boxes, row, strict=True):
            indent = box.width - box.gutter - text_width(text, font) * self.size if column.numeric else 0
            cells.append(self._text(text, box.left + indent, bottom, font))
        return cells

    def _text(self, text: str, left: float, bottom: float, font: str) -> str:
        baseline = bottom - ROW_PX / 2 + BASELINE_EMS * self.size
        # The space keeps the cells apart in extracted text.
        return f"1 0 0 1 {left:.2f} -{baseline:.2f} Tm <{self.fonts[font].encode(text + ' ')}> Tj"
