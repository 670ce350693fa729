"""Sets the fourth byte of 32-bit pixels to 255, whether it is alpha or padding."""

from functools import cache
from typing import Any

from egl.pixels import Buffer, Rect, cells_of

_PIXMAN_SOURCE_OPERATOR = 1
_PIXMAN_X8R8G8B8, _PIXMAN_A8R8G8B8 = 0x20020888, 0x20028888


def make_opaque(buffer: Buffer, area: Rect) -> None:
    x, y, width, height = area
    format = buffer.format
    spare_bits = 0xFFFFFFFF & ~(format.red_mask | format.green_mask | format.blue_mask)
    if (spare_bits, format.byte_order) != (0xFF000000, "little") or not (loaded := _pixman()):
        cells_of(buffer)[y : y + height, x : x + width, spare_bits.bit_length() // 8 - 1] = 0xFF
        return
    # Copy the pixels onto themselves, from a format without alpha to one with.
    ffi, pixman = loaded
    layout = (*buffer.size, ffi.from_buffer(buffer.memory), buffer.stride)
    source = pixman.pixman_image_create_bits(_PIXMAN_X8R8G8B8, *layout)
    target = pixman.pixman_image_create_bits(_PIXMAN_A8R8G8B8, *layout)
    if not (source and target):
        raise MemoryError
    pixman.pixman_image_composite32(_PIXMAN_SOURCE_OPERATOR, source, 0, target, x, y, 0, 0, *area)
    pixman.pixman_image_unref(source)
    pixman.pixman_image_unref(target)


@cache
def _pixman() -> tuple[Any, Any] | None:
    """Every desktop has pixman, and it loads in a hundredth of the time that numpy takes."""
    from cffi import FFI

    ffi = FFI()
    ffi.cdef("""
        uintptr_t pixman_image_create_bits(int format, int, int, void *bits, int stride);
        void pixman_image_composite32(int operator, uintptr_t source, uintptr_t mask,
            uintptr_t target, int, int, int, int, int, int, int, int);
        int pixman_image_unref(uintptr_t image);
    """)
    try:
        return ffi, ffi.dlopen("libpixman-1.so.0")
    except OSError:
        return None
