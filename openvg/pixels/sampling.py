"""Reads an image at any place: tiling (9.4.1) and interpolation (10.8)."""

from typing import NamedTuple

from egl_openvg.libraries import Array, np
from egl_openvg.pixels.colours import SRGB, Space, convert, from_parameter
from egl_openvg.pixels.formats import Format, decode
from egl_openvg.tokens import *

_FARTHEST = 2.0**52


class TiledImage(NamedTuple):
    """An image that covers the whole plane."""

    words: Array
    format: Format
    tiling: int
    fill: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)

    def pixels(self, columns: Array, rows: Array, space: Space) -> Array:
        """Give the colours at whole coordinates, which are broadcast against each other."""
        height, width = self.words.shape
        words = self.words[self._wrap(rows, height), self._wrap(columns, width)]
        colours = convert(decode(words, self.format), self.format.space, space)
        if self.tiling == VG_TILE_FILL:
            outside = (columns < 0) | (columns >= width) | (rows < 0) | (rows >= height)
            colours[:, outside] = convert(from_parameter(self.fill), SRGB, space)
        return colours

    def sample(self, x: Array, y: Array, is_smooth: bool) -> Array:
        """Give premultiplied colours, from the nearest pixel or from the four around."""
        space = self.format.space.premultiplied
        if not is_smooth:
            return self.pixels(_split(x)[0], _split(y)[0], space)
        (columns, across), (rows, up) = _split(x - 0.5), _split(y - 0.5)

        def along(rows: Array) -> Array:
            left = self.pixels(columns, rows, space)
            if across.any():
                left += (self.pixels(columns + 1, rows, space) - left) * across
            return left

        below = along(rows)
        if up.any():
            below += (along(rows + 1) - below) * up
        return below

    def _wrap(self, places: Array, length: int) -> Array:
        if self.tiling == VG_TILE_REPEAT:
            return places % length
        if self.tiling == VG_TILE_REFLECT:
            places = places % (2 * length)
            return np.where(places < length, places, 2 * length - 1 - places)
        return places.clip(0, length - 1)


def _split(places: Array) -> tuple[Array, Array]:
    """Give the whole parts and the fractions. fmin and fmax also get rid of NaN."""
    places = np.fmax(np.fmin(places, _FARTHEST), -_FARTHEST)
    whole = np.floor(places)
    return whole.astype(np.int64), (places - whole).astype(np.float32)
