"""Pixels in memory: how they are laid out, and how to get from any layout to RGBA and back."""

from __future__ import annotations

import mmap
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Literal, NamedTuple

from egl.base import pixman
from egl.base.c_library import CLibrary, ffi

if TYPE_CHECKING:
    from numpy import uint8
    from numpy.typing import NDArray

    Picture = NDArray[uint8]

Size = tuple[int, int]

_libc = CLibrary("libc.so.6", {"mmap": "intptr_t P size_t int int int long"})
_MAP_FIXED, _MAP_FAILED = 0x10, -1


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

_PIXMAN_FORMATS = {
    ARGB8888: pixman.A8R8G8B8,
    XRGB8888: pixman.X8R8G8B8,
    ABGR8888: pixman.A8B8G8R8,
    XBGR8888: pixman.X8B8G8R8,
    RGB565: pixman.R5G6B5,
}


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
    return int(ffi.cast("uintptr_t", ffi.from_buffer(buffer.memory)))


def convert(source: Buffer, target: Buffer, area: Rect, *, upside_down: bool = False) -> None:
    """Copy all of `source` to an area of that size in `target`. A missing alpha counts as 1."""
    if not pixman.copy(_for_pixman(source), _for_pixman(target), area, upside_down):
        _store_rgba(source.to_rgba()[:: -1 if upside_down else 1], target, area)


def as_rgba(buffer: Buffer) -> Buffer:
    if buffer.format == ABGR8888:
        return buffer
    convert(buffer, copy := Buffer(buffer.size, ABGR8888), Rect(0, 0, *buffer.size))
    return copy


def make_opaque(buffer: Buffer, area: Rect) -> None:
    """Set the fourth byte of 32-bit pixels to 255, whether it is alpha or padding."""
    (x, y, width, height), format = area, buffer.format
    spare_byte = (0xFFFFFFFF & ~sum(format.masks[:3])).bit_length() // 8 - 1
    if (spare_byte, format.byte_order) == (3, "little"):
        # Copy the pixels onto themselves, from a format without alpha to one with.
        corner = address_of(buffer) + y * buffer.stride + x * 4
        source = pixman.Image(pixman.X8R8G8B8, corner, buffer.stride)
        if pixman.copy(source, source._replace(format=pixman.A8R8G8B8), (0, 0, width, height)):
            return
    cells_of(buffer)[y : y + height, x : x + width, spare_byte] = 0xFF


def copy_changes(before: Buffer, after: Buffer, target: Buffer) -> None:
    """Copy to `target` the pixels in which `after` differs from `before`. All have one format."""
    bits, (width, height) = after.format.bits_per_pixel, after.size
    length = width * bits // 8
    # A row is one long integer here, so that each operation acts on all its pixels.
    top_bits = int.from_bytes((1 << bits - 1).to_bytes(bits // 8) * width)
    other_bits = top_bits - (top_bits >> bits - 1)

    def row(buffer: Buffer, y: int) -> memoryview:
        return buffer.memory[y * buffer.stride :][:length]

    for y in range(height):
        if (old := bytes(row(before, y))) != (new := bytes(row(after, y))):
            drawn, kept = int.from_bytes(new), int.from_bytes(row(target, y))
            difference = int.from_bytes(old) ^ drawn
            # Any difference within a pixel carries into its top bit.
            flags = ((difference & other_bits) + other_bits | difference) & top_bits
            changed = (flags << 1) - (flags >> bits - 1)
            row(target, y)[:] = (kept ^ (kept ^ drawn) & changed).to_bytes(length)


def _for_pixman(buffer: Buffer) -> pixman.Image:
    return pixman.Image(_PIXMAN_FORMATS.get(buffer.format), address_of(buffer), buffer.stride)


def _store_rgba(picture: Picture, buffer: Buffer, area: Rect) -> None:
    import numpy

    words = numpy.zeros(picture.shape[:2], numpy.uint32)
    for channel, (offset, bits) in _channels(buffer.format):
        words |= (picture[..., channel].astype("u4") * ((1 << bits) - 1) + 127) // 255 << offset
    cells = cells_of(buffer)[area.y : area.y + area.height, area.x : area.x + area.width]
    for byte in range(cells.shape[2]):
        cells[..., byte] = words >> 8 * byte & 0xFF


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
        yield descriptor, _mapped(descriptor, length)
    finally:
        os.close(descriptor)


def _mapped(descriptor: int, length: int) -> mmap.mmap:
    """Map a file. Left to itself, `mmap.mmap` would keep a copy of the descriptor open."""
    memory = mmap.mmap(-1, length, mmap.MAP_PRIVATE)
    access, flags = mmap.PROT_READ | mmap.PROT_WRITE, mmap.MAP_SHARED | _MAP_FIXED
    map_file = _libc.mmap
    with ffi.from_buffer(memory) as place:
        if map_file(place, length, access, flags, descriptor, 0) == _MAP_FAILED:
            raise OSError(ffi.errno, os.strerror(ffi.errno))
    return memory
