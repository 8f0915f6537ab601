"""Fits the annex to the page, and sets a long one as lines of text with tab stops.

WeasyPrint lays out every table cell as several boxes, which for thousands of series takes minutes and gigabytes.
A line with tab stops is one box. It keeps the proportional typeface, and a row still extracts as a row.
Widths here are in ems unless they say px.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from notices.pdf.annex import Listing
from notices.pdf.bundled import text_width

T = TypeVar("T")

LONGEST_REAL_TABLE = 150
ROWS_PER_BAND = 5

# These agree with the page size, margins and annex line height in paper.css.
PORTRAIT_PX, LANDSCAPE_PX = (642, 925), (971, 596)
LINE_PX, BAND_PADDING_PX, HEADINGS_PX, TITLE_PX = 15, 6, 48, 110

LARGEST_TYPE_PX, SMALLEST_PORTRAIT_TYPE_PX = 11.5, 9.5
TAB = 1.2
GUTTER = 0.9
HEADING_WEIGHT = 1.06  # semibold runs this much wider
FIGURE_SPACE = "\u2007"


@dataclass(frozen=True)
class Setting:
    """How one annex is set."""

    listing: Listing

    @property
    def is_long(self) -> bool:
        return len(self.listing.rows) > LONGEST_REAL_TABLE

    @cached_property
    def is_landscape(self) -> bool:
        return PORTRAIT_PX[0] / (sum(self._least_tabs) * TAB) < SMALLEST_PORTRAIT_TYPE_PX

    @cached_property
    def tab_px(self) -> int:
        # WeasyPrint takes tab stops in whole pixels only.
        return max(1, int(min(LARGEST_TYPE_PX * TAB, self._page_px[0] / sum(self._least_tabs))))

    @property
    def type_px(self) -> float:
        return self.tab_px / TAB

    @cached_property
    def starts(self) -> list[int]:
        """The tab stop at which each column starts, with the page's spare width shared out between them."""
        spare = max(0, self._page_px[0] // self.tab_px - sum(self._least_tabs))
        gaps = max(1, len(self._least_tabs) - 1)
        return [sum(self._least_tabs[:index]) + spare * index // gaps for index in range(gaps + 1)]

    @property
    def heading_boxes(self) -> list[tuple[float, float]]:
        """For each column, the px that its heading cell takes and how many of those are gutter."""
        edges = [start * self.tab_px for start in self.starts] + [self._page_px[0]]
        return [
            (right - left, max(0, right - left - width * self.type_px))
            for left, right, width in zip(edges, edges[1:], self._widths, strict=False)
        ]

    def pages(self) -> list[list[str]]:
        """Each page as its bands of a few lines."""
        bands = ["\n".join(map(self._line, rows)) for rows in _batches(self.listing.rows, ROWS_PER_BAND)]
        band_px, room = ROWS_PER_BAND * LINE_PX + BAND_PADDING_PX, self._page_px[1] - HEADINGS_PX
        first = (room - TITLE_PX) // band_px
        return [bands[:first], *map(list, _batches(bands[first:], room // band_px))]

    @property
    def _page_px(self) -> tuple[int, int]:
        return LANDSCAPE_PX if self.is_landscape else PORTRAIT_PX

    @cached_property
    def _widths(self) -> list[float]:
        widths = []
        for index, column in enumerate(self.listing.columns):
            widest = max((text_width(row[index]) for row in self.listing.rows), default=0)
            heading = text_width(column.heading) * HEADING_WEIGHT
            if column.numeric:
                # Figures are pushed right by whole figure spaces, so the column ends where they can.
                widest += max(0, math.ceil((heading - widest) / text_width("0"))) * text_width("0")
            widths.append(max(widest, heading))
        return widths

    @cached_property
    def _least_tabs(self) -> list[int]:
        return [math.ceil((width + GUTTER) / TAB) for width in self._widths]

    def _line(self, row: tuple[str, ...]) -> str:
        line = []
        for index, (column, text) in enumerate(zip(self.listing.columns, row, strict=True)):
            if column.numeric and text:
                text = FIGURE_SPACE * round((self._widths[index] - text_width(text)) / text_width("0")) + text
            if index + 1 < len(row):
                text = _tabbed(text, self.starts[index + 1] - self.starts[index])
            line.append(text)
        return "".join(line)


def _tabbed(text: str, stops: int) -> str:
    """The text and the tabs that take it this many stops on."""
    # A real space keeps the columns apart in extracted text. More are added while the text ends so near a stop
    # that versions of Pango disagree on whether a tab goes to that stop or the next.
    text += " "
    while not 0.05 < (width := text_width(text)) % TAB < TAB - 0.25:
        text += " "
    return text + "\t" * (stops - int(width // TAB))


def _batches(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))
