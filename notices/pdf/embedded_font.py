"""A bundled font, cut down to some characters and embedded as PDF/A asks: with widths and a way back to text."""

import hashlib
from io import BytesIO
from itertools import islice

import pydyf
from fontTools import subset

from notices.pdf.bundled import character_widths, open_font

GLYPH_UNITS = 1000  # to the em, in every PDF
MOST_IN_A_CMAP_BLOCK = 100
SYMBOLIC = 4


class EmbeddedFont:
    def __init__(self, file: str, characters: frozenset[str]) -> None:
        self.file, self.font = file, open_font(file)
        # Nothing is kerned or joined here, and reading these tables would take most of the time.
        for table in ("GSUB", "GPOS", "GDEF", "BASE"):
            del self.font[table]
        subsetter = subset.Subsetter(subset.Options(hinting=False))
        subsetter.populate(text="".join(characters))
        subsetter.subset(self.font)
        # Codes are our own, not glyph numbers: two characters can share a glyph and must still extract apart.
        self.characters = sorted(characters)
        self._codes = {ord(character): f"{code:04X}" for code, character in enumerate(self.characters, 1)}

    def encode(self, text: str) -> str:
        """As the digits of a hexadecimal string."""
        return text.translate(self._codes)

    def add_to(self, pdf: pydyf.PDF) -> bytes:
        """Returns the reference by which a page's resources name it."""

        def added(item: pydyf.Object) -> bytes:
            pdf.add_object(item)
            return item.reference

        self.font.save(saved := BytesIO())
        program, head = saved.getvalue(), self.font["head"]
        scale = GLYPH_UNITS / head.unitsPerEm
        subset_tag = "".join(chr(ord("A") + byte % 26) for byte in hashlib.sha256(program).digest()[:6])
        name = f"/{subset_tag}+{self.font['name'].getDebugName(6)}"
        glyphs = [0, *(self.font.getGlyphID(self.font.getBestCmap()[ord(each)]) for each in self.characters)]
        widths = [round(character_widths(self.file)[each] * GLYPH_UNITS) for each in self.characters]
        descriptor = {
            "Type": "/FontDescriptor",
            "FontName": name,
            "Flags": SYMBOLIC,
            "FontBBox": pydyf.Array(round(edge * scale) for edge in (head.xMin, head.yMin, head.xMax, head.yMax)),
            "ItalicAngle": 0,
            "Ascent": round(self.font["hhea"].ascent * scale),
            "Descent": round(self.font["hhea"].descent * scale),
            "CapHeight": round(self.font["OS/2"].sCapHeight * scale),
            "StemV": 80,
            "FontFile2": added(pydyf.Stream([program], {"Length1": len(program)}, compress=True)),
        }
        descendant = {
            "Type": "/Font",
            "Subtype": "/CIDFontType2",
            "BaseFont": name,
            "CIDSystemInfo": "<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>",
            "CIDToGIDMap": added(pydyf.Stream([b"".join(glyph.to_bytes(2) for glyph in glyphs)], compress=True)),
            "W": pydyf.Array([1, pydyf.Array(widths)]),
            "FontDescriptor": added(pydyf.Dictionary(descriptor)),
        }
        font = {
            "Type": "/Font",
            "Subtype": "/Type0",
            "BaseFont": name,
            "Encoding": "/Identity-H",
            "DescendantFonts": pydyf.Array([added(pydyf.Dictionary(descendant))]),
            "ToUnicode": added(pydyf.Stream(self._to_unicode(), compress=True)),
        }
        return added(pydyf.Dictionary(font))

    def _to_unicode(self) -> list[str]:
        lines = [
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
            "/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def",
            "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
            "1 begincodespacerange <0000> <FFFF> endcodespacerange",
        ]
        pairs = (f"<{self.encode(each)}> <{each.encode('utf-16-be').hex()}>" for each in self.characters)
        while block := list(islice(pairs, MOST_IN_A_CMAP_BLOCK)):
            lines += [f"{len(block)} beginbfchar", *block, "endbfchar"]
        return [*lines, "endcmap CMapName currentdict /CMap defineresource pop end end"]
