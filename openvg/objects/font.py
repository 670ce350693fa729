"""Fonts (11.4)."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from egl_openvg.errors import IllegalArgument
from egl_openvg.objects.handles import Object
from egl_openvg.objects.image import Image
from egl_openvg.objects.path import Path
from egl_openvg.tokens import VG_FONT_NUM_GLYPHS


class Glyph(NamedTuple):
    picture: Path | Image | None
    origin: complex
    escapement: complex


class Font(Object):
    noun = "VGFont"

    def __init__(self) -> None:
        self.glyphs: dict[int, Glyph] = {}

    def facts(self) -> Mapping[int, float]:
        return {VG_FONT_NUM_GLYPHS: len(self.glyphs)}

    def holds(self) -> Iterable[Object]:
        return [glyph.picture for glyph in self.glyphs.values() if glyph.picture]

    def glyph(self, index: int) -> Glyph:
        if index not in self.glyphs:
            raise IllegalArgument(
                f"font {self.handle:#x} has no glyph {index}; define it with vgSetGlyphToPath or "
                "vgSetGlyphToImage."
            )
        return self.glyphs[index]
