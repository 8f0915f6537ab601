"""Delimited text: its encoding, its lines, and the quick way past other shares' rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

from adjustments.intake import limits
from adjustments.intake.sources import TextFile
from common.refusal import Refusal

Rows = Iterator[tuple[int, list[str]]]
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
    """The text in blocks of whole lines, each ending in a line feed, except perhaps the very last."""
    first = next(file.blocks, b"")
    decoder = io.IncrementalNewlineDecoder(_decoder(file.name, first), translate=True)
    rest = ""
    for block in chain([first], file.blocks, [b""]):
        try:
            text = rest + decoder.decode(block, final=not block)
        except UnicodeError:
            raise Refusal(f"{file.name} is damaged or cut short: it is not valid Unicode text.") from None
        end = text.rfind("\n") + 1
        if end:
            yield text[:end]
        rest = text[end:]
        if len(rest) > limits.JSON_BYTES:
            raise _long_line(file.name)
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

    def __init__(self, name: str, blocks: Iterator[str]) -> None:
        self.name = name
        self.passed_over = 0
        self.unfinished_line = 0
        self._line = 0
        start = next(blocks, "")
        if not start.endswith("\n") or len(start) < limits.LINE_CHARACTERS:
            start += next(blocks, "")
        self._blocks = chain([start], blocks)
        self._head = list(islice(io.StringIO(start), 4 * limits.TITLE_ROWS))
        if max(map(len, self._head), default=0) > limits.LINE_CHARACTERS:
            raise _long_line(name)

    def heads(self) -> Iterator[tuple[str, list[tuple[int, list[str]]]]]:
        """The first rows, as each likely separator would split them."""
        stated = SEPARATOR_LINE.match(self._head[0]) if self._head else None
        # A spreadsheet can keep the line and save with another separator, so the others are tried too.
        for separator in dict.fromkeys((stated[1].replace("\\t", "\t") if stated else "") + SEPARATORS):
            reader = csv.reader(self._head, delimiter=separator, skipinitialspace=True)
            try:
                yield separator, [(reader.line_num, cells) for cells in reader]
            except csv.Error:
                continue

    def rows(self, separator: str, after: int, only: tuple[int, str] | None = None) -> Rows:
        """The rows below line `after`. With `only`, lines that have another ISIN in that place are just counted."""
        lines = self._lines(after, _wanted_lines(separator, *only) if only else None)
        open_since = 0

        def feed() -> Iterator[str]:
            nonlocal open_since
            for line in lines:
                open_since = open_since or self._line
                if len(line) > limits.LINE_CHARACTERS:
                    raise _long_line(self.name)
                yield line
            if open_since:
                raise csv.Error

        try:
            for cells in csv.reader(feed(), delimiter=separator, skipinitialspace=True):
                line, open_since = open_since, 0
                yield line, cells
        except csv.Error:
            raise Refusal(f"{self.name}, line {open_since}: a quotation mark is opened and never closed.") from None

    def _lines(self, after: int, wanted: re.Pattern[str] | None) -> Iterator[str]:
        for block in self._blocks:
            if wanted and '"' in block and _has_open_quote(block):
                # A cell that spans lines can only be followed by reading them all.
                wanted = None
            if wanted and block.endswith("\n") and self._line >= after:
                yield from self._sifted(block, wanted)
                continue
            lines = io.StringIO(block)
            for line in lines:
                self._line += 1
                if not line.endswith("\n"):
                    self.unfinished_line = self._line
                if self._line > after:
                    yield line
                elif self._line == after and wanted and block.endswith("\n"):
                    yield from self._sifted(lines.read(), wanted)

    def _sifted(self, block: str, wanted: re.Pattern[str]) -> Iterator[str]:
        block = "\n" + block
        position = 0
        for match in wanted.finditer(block):
            start, end = match.span()
            skipped = block.count("\n", position, start)
            self.passed_over += skipped
            position = end
            if start + 1 == len(block):
                self._line += skipped
            else:
                self._line += skipped + 1
                yield block[start + 1 : end + 1]


def _wanted_lines(separator: str, place: int, isin: str) -> re.Pattern[str]:
    """Matches, from the line feed before it, every line but those that plainly belong to another share."""
    mark = re.escape(separator)
    cell = rf'(?:(?![" ])[^{mark}\n]*+|"[^"\n]*+"){mark}'
    other = rf"(?!{re.escape(isin)})[A-Z]{{2}}[A-Z0-9]{{9}}[0-9]"
    return re.compile(rf'\n(?!{cell * place}(?:{other}|"{other}")[{mark}\n]).*')


def _has_open_quote(block: str) -> bool:
    return b'"' in block.encode().translate(None, _ALL_BUT_QUOTES_AND_LINE_ENDS).replace(b'""', b"")
