"""The pixels and the mask of a drawing surface."""

from collections.abc import Callable
from typing import Any

from egl_openvg.libraries import Array, np
from egl_openvg.pixels.boxes import Box, Size
from egl_openvg.pixels.colours import Space, premultiply_argb, unpremultiply_argb
from egl_openvg.pixels.formats import FORMATS, Format
from egl_openvg.tokens import *

_OPAQUE = 0xFF000000
_LAYOUTS = {(8, 8, 8, 8): VG_sARGB_8888, (8, 8, 8, 0): VG_sXRGB_8888, (5, 6, 5, 0): VG_sRGB_565}


def format_for(sizes: tuple[int, ...], space: Space) -> Format | None:
    """Give the layout in which cairo can draw on channels of these sizes, if there is one."""
    if sizes not in _LAYOUTS:
        return None
    return FORMATS[_LAYOUTS[sizes]]._replace(space=space if sizes[3] else space.straight)


class Canvas:
    """`load` and `store` deal in `format`, but cairo needs `words` to be premultiplied.

    Multiplying by a small alpha loses colour. So a canvas that is not premultiplied also keeps the
    translucent pixels that were stored, and each of them holds until cairo draws over it.
    """

    def __init__(self, size: Size, format: Format, has_mask: bool) -> None:
        self.format, self.has_mask = format, has_mask
        self.was_drawn_to = False
        self.is_armed = False
        self.before_use: Callable[[], None] | None = None
        """Called once after `is_armed` is set, before a command touches the pixels or the mask."""
        self.on_flush: Callable[[], None] | None = None
        """Called by vgFlush and vgFinish."""
        self._is_straight = bool(format.sizes[3]) and not format.space.is_premultiplied
        self._allocate(size)

    def _allocate(self, size: Size) -> None:
        width, height = size
        # cairo wants each row to begin at a multiple of four bytes.
        columns = width if self.format.bits == 32 else width + width % 2
        self.words = np.full((height, columns), self.format.padding, self.format.dtype)[:, :width]
        self.bounds = Box(0, 0, width, height)
        self.painter: Any = None
        """Belongs to the pipeline, and lasts as long as `words` does."""
        self.mask: Array | None = None
        """None until some value has been other than 1."""
        self.words_are_exact = not self._is_straight
        """True if it is known that `words` is in `format` as it stands."""
        self._straight: Array | None = None

    def resize(self, size: Size) -> None:
        """Keep what fits, from the bottom left."""
        if size == self.bounds.size:
            return
        kept = self.bounds & Box(0, 0, *size)
        words, mask, was_drawn_to = self.load(kept), self.mask, self.was_drawn_to
        self._allocate(size)
        self.store(kept, words)
        self.was_drawn_to = was_drawn_to
        if mask is not None:
            self.mask_values()[kept.cells] = mask[kept.cells]

    def acquire(self) -> None:
        """A context is about to draw here."""

    def release(self) -> None:
        """The context has left."""

    def mask_values(self) -> Array:
        if self.mask is None:
            self.mask = np.full(self.bounds.shape, 0xFF, np.uint8)
        return self.mask

    def is_exact_in(self, box: Box) -> bool:
        return self.words_are_exact or not box or bool(self.words[box.cells].min() >= _OPAQUE)

    def load(self, box: Box) -> Array:
        """The result may be a view."""
        words = self.words[box.cells]
        if self.is_exact_in(box):
            self.words_are_exact |= box == self.bounds
            return words
        result = words.copy()
        partly = words - np.uint32(1 << 24) < _OPAQUE - (1 << 24)
        drawn = words[partly]
        if self._straight is None:
            result[partly] = unpremultiply_argb(drawn)
            return result
        stored = self._straight[box.cells]
        np.copyto(result, stored, where=(words | stored) < 1 << 24)
        stored = stored[partly]
        drawn_over = premultiply_argb(stored) != drawn
        stored[drawn_over] = unpremultiply_argb(drawn[drawn_over])
        result[partly] = stored
        return result

    def store(self, box: Box, words: Array | int, where: Array | None = None) -> None:
        """With `where`, an array of booleans, `words` lists only the pixels that it picks."""
        if not box:
            return
        self.was_drawn_to = True
        picked = ... if where is None else where
        values = np.asarray(words, self.format.dtype)
        if self._is_straight and values.size and values.min() < _OPAQUE:
            if self._straight is None:
                self._straight = np.zeros(self.bounds.shape, np.uint32)
            values = np.atleast_1d(values)
            premultiplied = premultiply_argb(values)
            self._straight[box.cells][picked] = values
            self.words_are_exact, values = False, premultiplied
        elif where is None and box == self.bounds:
            self.words_are_exact, self._straight = True, None
        self.words[box.cells][picked] = values
