"""A numpy array as a native pixmap."""

import sys
from typing import Any

from egl import BadNativePixmap
from egl.platform import ABGR8888, RGB565, XBGR8888, Buffer, Pixmap

# By the element type, and the shape after height and width.
_FORMATS = {
    ("|u1", (4,)): ABGR8888,
    ("|u1", (3,)): XBGR8888._replace(bits_per_pixel=24),
    ("<u2", ()): RGB565,
}


class ArrayPixmap(Pixmap):
    def __init__(self, array: Any) -> None:
        numpy = sys.modules.get("numpy")  # Without it there can be no array, so never import it.
        is_picture = numpy and isinstance(array, numpy.ndarray) and array.ndim > 1 and array.size
        if not (is_picture and (array.dtype.str, array.shape[2:]) in _FORMATS):
            raise BadNativePixmap(
                "a headless pixmap is a numpy array: (height, width, 4 or 3) of uint8 for RGBA or "
                "RGB, or (height, width) of uint16 for RGB565. Pass one of those."
            )
        if not array.flags.writeable:
            raise BadNativePixmap("the array is read-only; pass a writable copy.")
        self._array = array
        self.size = array.shape[1], array.shape[0]
        self.format = _FORMATS[array.dtype.str, array.shape[2:]]

    def read(self) -> Buffer:
        return Buffer(self.size, self.format, memory=bytearray(self._array.tobytes()))

    def write(self, buffer: Buffer) -> None:
        import numpy

        array = self._array
        array[...] = numpy.frombuffer(buffer.memory, array.dtype).reshape(array.shape)
