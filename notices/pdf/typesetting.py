"""Fits the annex to the page: which way up, the size of the type, the columns, and the rows of each page."""

from dataclasses import dataclass
from functools import cached_property

from notices.pdf.annex import Listing
from notices.pdf.bundled import REGULAR, SEMIBOLD, character_widths, text_width

LONGEST_HTML_TABLE = 60

# In CSS pixels, and in agreement with paper.css.
PORTRAIT, LANDSCAPE = (642, 925), (971, 596)
ROW_PX, HEADINGS_PX, TITLE_PX = 16, 39, 64
LARGEST_TYPE_PX, SMALLEST_PORTRAIT_TYPE_PX = 11.5, 9.5

GUTTER_EMS = 1.2


@dataclass(frozen=True)
class Box:
    """A column, in px from the table's left edge. Its width includes the gutter on its right."""

    left: float
    width: float
    gutter: float


@dataclass(frozen=True)
class Setting:
    listing: Listing

    @cached_property
    def characters(self) -> frozenset[str]:
        return frozenset(" ").union(*map("".join, self.listing.rows))

    @cached_property
    def is_long(self) -> bool:
        """A character that the typeface lacks needs WeasyPrint to find it another, however long that takes."""
        return len(self.listing.rows) > LONGEST_HTML_TABLE and self.characters <= character_widths(REGULAR).keys()

    @property
    def is_landscape(self) -> bool:
        return PORTRAIT[0] / self._least_ems < SMALLEST_PORTRAIT_TYPE_PX

    @property
    def page_px(self) -> tuple[int, int]:
        return LANDSCAPE if self.is_landscape else PORTRAIT

    @property
    def type_px(self) -> float:
        return min(LARGEST_TYPE_PX, self.page_px[0] / self._least_ems)

    @cached_property
    def boxes(self) -> list[Box]:
        """The page's spare width is shared evenly between the columns, and after a last one of text."""
        widths, ends_in_text = [ems * self.type_px for ems in self._widths], not self.listing.columns[-1].numeric
        gutter = (self.page_px[0] - sum(widths)) / max(1, len(widths) - 1 + ends_in_text)
        gutters = [gutter] * (len(widths) - 1) + [gutter * ends_in_text]
        return [
            Box(sum(widths[:index]) + gutter * index, width + gutters[index], gutters[index])
            for index, width in enumerate(widths)
        ]

    @cached_property
    def pages(self) -> list[list[tuple[str, ...]]]:
        rows, room = self.listing.rows, self.page_px[1] - HEADINGS_PX
        first, later = (room - TITLE_PX) // ROW_PX, room // ROW_PX
        return [rows[:first], *(rows[start : start + later] for start in range(first, len(rows), later))]

    @cached_property
    def _widths(self) -> list[float]:
        """Of each column's widest text, in ems."""
        return [
            max(text_width(column.heading, SEMIBOLD), *map(text_width, set(cells)))
            for column, cells in zip(self.listing.columns, zip(*self.listing.rows, strict=True), strict=True)
        ]

    @property
    def _least_ems(self) -> float:
        return sum(self._widths) + GUTTER_EMS * len(self._widths)
