"""Delimited text: its encoding, its lines and its cells."""

import _csv
import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

from adjustments.intake import limits
from adjustments.intake.prefilter import Sieve
from adjustments.intake.sources import TextFile
from common.refusal import Refusal

Rows = Iterator[tuple[int, list[str]]]
# Some rows' line numbers, and their cells.
Batches = Iterator[tuple[list[int], list[list[str]]]]
_BATCH_CELLS = 5_000
SEPARATORS = ";\t,|"
SEPARATOR_LINE = re.compile(r'\s*"?sep=(\\t|[^"\n])"?[;,\t ]*$', re.IGNORECASE)
_NOT_TEXT = {
    b"%PDF": "a PDF",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (XLS), or one locked with a password",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
}
_ALL_BUT_QUOTES_AND_LINE_ENDS = bytes(set(range(256)) - set(b'"\n'))


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Byte by byte, so that a long file need not be read twice to learn which of the two it is.
codecs.register_error("windows-1252", _as_windows_1252)


def decoded(file: TextFile) -> Iterator[str]:
    """The text in pieces."""
    first = next(file.blocks, b"")
    decoder = _decoder(file.name, first)
    try:
        for block in chain([first], file.blocks, [b""]):
            if text := decoder.decode(block, final=not block):
                yield text
    except UnicodeError:
        raise Refusal(f"{file.name} is damaged or cut short: it is not valid Unicode text.") from None


def _whole_lines(name: str, pieces: Iterator[str]) -> Iterator[str]:
    """Blocks that each end in a line feed, except perhaps the very last."""
    rest = ""
    for piece in chain(pieces, [""]):
        text = rest + piece
        if "\r" in text:
            # A carriage return at the very end may be half of a pair.
            whole = len(text) - bool(piece and text.endswith("\r"))
            text = text[:whole].replace("\r\n", "\n").replace("\r", "\n") + text[whole:]
        end = text.rfind("\n") + 1
        if end:
            yield text[:end]
        rest = text[end:]
        if len(rest) > limits.LINE_CHARACTERS:
            raise _long_line(name)
    if rest:
        yield rest


def _decoder(name: str, start: bytes) -> codecs.IncrementalDecoder:
    for mark, what in _NOT_TEXT.items():
        if start.startswith(mark):
            raise Refusal(f"{name} is {what}. Save the list as XLSX or CSV.")
    sample = start[:400]
    if sample.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return codecs.getincrementaldecoder("utf-32")()
    if sample.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return codecs.getincrementaldecoder("utf-16")()
    for encoding, high_bytes in (("utf-16-le", sample[1::2]), ("utf-16-be", sample[::2])):
        if high_bytes.count(0) > len(sample) / 3:
            return codecs.getincrementaldecoder(encoding)()
    if sum(byte < 9 or 13 < byte < 27 for byte in sample) > max(3, len(sample) / 25):
        raise Refusal(f"{name} is not text. Exdate reads CSV, TSV and XLSX, plain, gzipped or zipped.")
    return codecs.getincrementaldecoder("utf-8-sig")("windows-1252")


def _long_line(name: str) -> Refusal:
    return Refusal(f"{name} has a line of more than {limits.LINE_CHARACTERS:,} characters, which is the limit.")


class TextGrid:
    """A text file's rows, with their line numbers."""

    def __init__(self, name: str, pieces: Iterator[str]) -> None:
        blocks = _whole_lines(name, pieces)
        self.name = name
        self.passed_over = 0
        self.unfinished_line = 0
        self._line = 0
        self._start = ""
        for block in blocks:
            self._start += block
            if self._start.count("\n") >= limits.HEAD_ROWS or len(self._start) > 10 * limits.LINE_CHARACTERS:
                break
        self._blocks = blocks
        self._head = [match[0] for match in islice(re.finditer(".*\n|.+", self._start), limits.HEAD_ROWS)]
        self._check_length(self._head)

    def heads(self) -> Iterator[tuple[str, list[tuple[int, list[str]]]]]:
        """The first rows, as each likely separator would split them."""
        stated = SEPARATOR_LINE.match(self._head[0]) if self._head else None
        # A spreadsheet can keep the line and save with another separator, so the others are tried too.
        for separator in dict.fromkeys((stated[1].replace("\\t", "\t") if stated else "") + SEPARATORS):
            reader = _reader(self._head, separator)
            with suppress(csv.Error):
                yield separator, [(reader.line_num, cells) for cells in reader]

    def batches(self, separator: str, after: int, sieve: Sieve | None = None) -> Batches:
        """The rows below line `after`. The lines that `sieve` takes out are only counted, in `passed_over`."""
        self._line = after
        blocks = chain([self._start[sum(map(len, self._head[:after])) :]], self._blocks)
        for block in blocks:
            if not block.endswith("\n") or _has_open_quote(block):
                # A cell that spans lines can only be followed by reading them all.
                yield from batched(self._one_by_one(chain([block], blocks), separator))
                return
            count, places, lines = sieve.sift(block) if sieve else _all_lines(block)
            self._check_length(lines)
            rows = []
            if '"' not in block and separator != " ":
                rows = [line.split(separator) for line in lines]
            else:
                with suppress(csv.Error):
                    rows = list(_reader([*lines, ""], separator))[:-1]
            if len(rows) != len(lines):
                yield from batched(self._one_by_one(chain([block], blocks), separator))
                return
            self.passed_over += count - len(lines)
            yield list(map(self._line.__add__, places)), rows
            self._line += count

    def _one_by_one(self, blocks: Iterator[str], separator: str) -> Rows:
        open_since = length = 0

        def lines() -> Iterator[str]:
            nonlocal open_since, length
            for line in chain.from_iterable(map(io.StringIO, blocks)):
                self._line += 1
                open_since = open_since or self._line
                self._check_length([line])
                if (length := length + len(line)) > limits.LINE_CHARACTERS:
                    raise csv.Error
                if not line.endswith("\n"):
                    self.unfinished_line = self._line
                yield line
            if open_since:
                raise csv.Error

        try:
            for cells in _reader(lines(), separator):
                line, open_since, length = open_since, 0, 0
                yield line, cells
        except csv.Error:
            raise Refusal(f"{self.name}, line {open_since}: a quotation mark is opened and never closed.") from None

    def _check_length(self, lines: list[str]) -> None:
        if max(map(len, lines), default=0) > limits.LINE_CHARACTERS:
            raise _long_line(self.name)


def batched(rows: Rows) -> Batches:
    lines, batch, size = [], [], 0
    for line, cells in rows:
        lines.append(line)
        batch.append(cells)
        if (size := size + len(cells) + 1) > _BATCH_CELLS:
            yield lines, batch
            lines, batch, size = [], [], 0
    yield lines, batch


def _reader(lines: Iterable[str], separator: str) -> "_csv.Reader":
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _all_lines(block: str) -> tuple[int, Sequence[int], list[str]]:
    lines = block[:-1].split("\n")
    return len(lines), range(1, len(lines) + 1), lines


def _has_open_quote(block: str) -> bool:
    return '"' in block and b'"' in block.encode().translate(None, _ALL_BUT_QUOTES_AND_LINE_ENDS).replace(b'""', b"")
