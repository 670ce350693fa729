"""Pixels in memory: how they are laid out, and how to get from any layout to RGBA and back."""

from __future__ import annotations

import mmap
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from numpy import uint8
    from numpy.typing import NDArray

    Picture = NDArray[uint8]

Size = tuple[int, int]


class Rect(NamedTuple):
    """An area in pixels, counted from the top left."""

    x: int
    y: int
    width: int
    height: int


class PixelFormat(NamedTuple):
    """A pixel as one integer, with a mask for each channel."""

    bits_per_pixel: int
    red_mask: int
    green_mask: int
    blue_mask: int
    alpha_mask: int = 0
    byte_order: Literal["little", "big"] = "little"

    @property
    def masks(self) -> tuple[int, ...]:
        return self.red_mask, self.green_mask, self.blue_mask, self.alpha_mask

    @property
    def sizes(self) -> tuple[int, ...]:
        """The bits of red, green, blue and alpha."""
        return tuple(mask.bit_count() for mask in self.masks)

    @property
    def offsets(self) -> tuple[int, ...]:
        """The lowest bit of red, green, blue and alpha."""
        return tuple(mask.bit_length() - mask.bit_count() for mask in self.masks)

    def without_alpha(self) -> PixelFormat:
        return self._replace(alpha_mask=0)


# Named as Wayland and DRM name them: from the highest bit of a little-endian integer.
ARGB8888 = PixelFormat(32, 0xFF0000, 0xFF00, 0xFF, 0xFF000000)
XRGB8888 = ARGB8888.without_alpha()
ABGR8888 = PixelFormat(32, 0xFF, 0xFF00, 0xFF0000, 0xFF000000)
XBGR8888 = ABGR8888.without_alpha()
RGB565 = PixelFormat(16, 0xF800, 0x07E0, 0x001F)


def colour_name(sizes: tuple[int, ...]) -> str:
    """Name channel sizes as people do: RGBA8888, RGB565."""
    return ("RGBA" if sizes[3] else "RGB") + "".join(str(size) for size in sizes if size)


class Buffer:
    """A picture in memory, top row first. Rows begin `stride` bytes apart.

    A platform sets `busy` while its window system may still read the memory.
    """

    def __init__(
        self,
        size: Size,
        format: PixelFormat,
        stride: int | None = None,
        memory: bytearray | memoryview | mmap.mmap | None = None,
    ) -> None:
        self.size = size
        self.format = format
        self.stride = size[0] * format.bits_per_pixel // 8 if stride is None else stride
        self.memory = memoryview(bytearray(self.stride * size[1]) if memory is None else memory)
        self.busy = False

    def close(self) -> None:
        """Give back what the window system holds for this buffer."""

    def to_rgba(self) -> Picture:
        """Copy the picture to a numpy array of shape (height, width, 4)."""
        import numpy

        cells = cells_of(self)
        picture = numpy.full((*cells.shape[:2], 4), 255, numpy.uint8)
        for channel, (offset, bits) in _channels(self.format):
            if bits == 8 and offset % 8 == 0:
                picture[..., channel] = cells[..., offset // 8]
                continue
            words = sum(cells[..., byte].astype("u4") << 8 * byte for byte in range(cells.shape[2]))
            top = (1 << bits) - 1
            picture[..., channel] = ((words >> offset & top) * 255 + top // 2) // top
        return picture


def cells_of(buffer: Buffer) -> Picture:
    """View a buffer as an array of shape (height, width, bytes), lowest byte first."""
    import numpy

    (width, height), length = buffer.size, buffer.format.bits_per_pixel // 8
    cells: Picture = numpy.ndarray(
        (height, width, length), numpy.uint8, buffer.memory, strides=(buffer.stride, length, 1)
    )
    return cells if buffer.format.byte_order == "little" else cells[..., ::-1]


def address_of(buffer: Buffer) -> int:
    import ctypes

    return ctypes.addressof((ctypes.c_char * 0).from_buffer(buffer.memory))


def store_rgba(picture: Picture, buffer: Buffer, area: Rect) -> None:
    """Convert `picture` into that area of `buffer`."""
    import numpy

    words = numpy.zeros(picture.shape[:2], numpy.uint32)
    for channel, (offset, bits) in _channels(buffer.format):
        words |= (picture[..., channel].astype("u4") * ((1 << bits) - 1) + 127) // 255 << offset
    cells = cells_of(buffer)[area.y : area.y + area.height, area.x : area.x + area.width]
    for byte in range(cells.shape[2]):
        cells[..., byte] = words >> 8 * byte & 0xFF


def as_rgba(buffer: Buffer) -> Buffer:
    if buffer.format == ABGR8888:
        return buffer
    return Buffer(buffer.size, ABGR8888, memory=buffer.to_rgba().reshape(-1).data)


def _channels(format: PixelFormat) -> list[tuple[int, tuple[int, int]]]:
    places = enumerate(zip(format.offsets, format.sizes, strict=True))
    return [(channel, (offset, bits)) for channel, (offset, bits) in places if bits]


@contextmanager
def shared_memory(length: int) -> Iterator[tuple[int, mmap.mmap]]:
    """Give a descriptor to send to a server, and its memory, which outlives the block.

    The memory has no name, so no other user can open it and no crash can leave it behind.
    """
    descriptor = os.memfd_create("pyegl")
    try:
        os.fchmod(descriptor, 0o600)
        # Claimed now, a lack of memory is an error here and not a SIGBUS while drawing.
        os.posix_fallocate(descriptor, 0, length)
        yield descriptor, mmap.mmap(descriptor, length)
    finally:
        os.close(descriptor)
