"""How much a workbook would take to load, found before loading it.

A sheet is loaded as a full rectangle, with a copy of each text in every cell that shows it. So a small file with one
stray cell far out could take all the memory there is.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain

from adjustments.intake import limits
from adjustments.intake.sources import BLOCK, Workbook
from common.refusal import Refusal

_ROW_OR_CELL = re.compile(rb"<(?:[\w.-]+:)?(row|c)(\s[^<>]*)?>")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,9})(\d{1,12})""")
_SHARED_TEXT = re.compile(rb"<(?:[\w.-]+:)?si[\s>]")
_MOST_TEXT = 1_000 * limits.MEGABYTE
_LONGEST_RUN = 5 * limits.MEGABYTE


def check_extent(file: Workbook) -> None:
    longest_text = text_cells = 0
    for member in file.archive.namelist():
        since_text = None
        for block in _whole_tags(file, member):
            first, *texts = map(len, _SHARED_TEXT.split(block))
            lengths = texts if since_text is None else [since_text + first, *texts]
            longest_text, since_text = max([longest_text, *lengths]), lengths[-1] if lengths else None
            text_cells += block.count(b'"s"') + block.count(b"'s'")
        _check_sheet(file.name, _whole_tags(file, member))
    if longest_text * text_cells > _MOST_TEXT:
        raise _too_much_text(file)


def _too_much_text(file: Workbook) -> Refusal:
    return Refusal(f"{file.name} has more text in its cells than the limit allows. Save the list as CSV.")


def _whole_tags(file: Workbook, member: str) -> Iterator[bytes]:
    """A part of the workbook in blocks, none of which ends inside a tag."""
    rest = b""
    with file.archive.open(member) as stream:
        while block := stream.read(BLOCK):
            whole, mark, last = (rest + block).rpartition(b"<")
            rest = mark + last if mark else b""
            if len(rest) > _LONGEST_RUN:
                raise _too_much_text(file)
            yield whole
    yield rest


def _check_sheet(name: str, blocks: Iterator[bytes]) -> None:
    row = column = height = width = 0
    for tag in chain.from_iterable(map(_ROW_OR_CELL.finditer, blocks)):
        attributes = tag[2] or b""
        # An address may be left out, and then follows on from the one before.
        address = _ADDRESS.search(attributes)
        if tag[1] == b"row":
            row, column = int(address[2]) if address else row + 1, 0
            continue
        column = _column_number(address[1]) if address else column + 1
        # An empty cell that only has a format is not loaded.
        if not attributes.endswith(b"/"):
            height, width = max(height, int(address[2]) if address else row), max(width, column)
            if width > limits.COLUMNS or width * height > limits.SHEET_CELLS:
                raise Refusal(
                    f"{name} has a sheet that reaches row {height:,} and column {width:,}. The limits are "
                    f"{limits.COLUMNS} columns and {limits.SHEET_CELLS:,} cells: delete what lies outside the list, "
                    "or save it as CSV."
                )


@lru_cache
def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters.upper())))
