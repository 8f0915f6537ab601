"""The quick way through a whole market's trades: other shares' lines are never split into cells."""

import re
from collections.abc import Collection, Sequence
from itertools import accumulate, groupby, repeat
from operator import itemgetter


class Sieve:
    """Takes out only lines with another well-formed ISIN in its place. Anything odd is left for the full reading."""

    def __init__(self, separator: str, isins: Collection[str], widths: Sequence[int | None]) -> None:
        """`widths` are those of the cells to the left of the ISIN, where the first rows agree on one."""
        mark = re.escape(separator)
        other = rf"[A-Z][A-Z][A-Z0-9]{{9}}+[0-9](?<!{_any_of(sorted(isins))})"
        # Stepping over a timestamp by its width is several times faster than looking for its end.
        # Every repeat is possessive, since keeping places to go back to would nearly double the time.
        bare = "".join(rf"[^{mark}\n]*+{mark}" if width is None else rf".{{{width}}}+{mark}" for width in widths)
        quoted = rf'(?:"[^"]*+"|[^"{mark}\n]*+){mark}' * len(widths)
        self._bare = re.compile(rf"\n(?!{bare}{other}[{mark}\n])(.*+)")
        self._quoted = re.compile(rf'\n(?!{quoted}(?:"{other}"|{other})[{mark}\n])(.*+)')

    def sift(self, block: str) -> tuple[int, Sequence[int], list[str]]:
        """How many lines there are, which of them remain (from 1), and those lines. Each line's quotes must pair up."""
        parts = (self._quoted if '"' in block else self._bare).split("\n" + block)
        places = list(accumulate(map((1).__add__, map(str.count, parts[:-1:2], repeat("\n")))))
        # The last match is the nothing after the last line feed.
        return places[-1] - 1, places[:-1], parts[1:-2:2]


def _any_of(codes: list[str]) -> str:
    """A pattern for sorted codes of one length, as a tree, so that a line is not compared with each in turn."""
    if len(codes) == 1:
        return re.escape(codes[0])
    branches = (
        re.escape(first) + _any_of([code[1:] for code in rest]) for first, rest in groupby(codes, itemgetter(0))
    )
    return f"(?:{'|'.join(branches)})"
