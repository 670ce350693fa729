"""Reads storage into a buffer, top row first and in the buffer's own format."""

from collections.abc import Iterator, Sequence

from egl.driver import raw_view
from egl.driver.gl import *
from egl.driver.library import ffi, host
from egl.driver.opacity import make_opaque
from egl.driver.seam import Storage
from egl.pixels import ABGR8888, ARGB8888, RGB565, XBGR8888, XRGB8888, Buffer, Rect, store_rgba

_RGBA = (GL_RGBA, GL_UNSIGNED_BYTE)
_BGRA = (GL_BGRA_EXT, GL_UNSIGNED_BYTE)
_RGB565 = (GL_RGB, GL_UNSIGNED_SHORT_5_6_5)
_RESOLVED_FORMATS = {32: GL_RGBA8, 24: GL_RGB8, 16: GL_RGB565}
_PBUFFER = 0
_BAND_PIXELS = 180_000


class Reader:
    """It belongs to one mover, which must be current on the storage."""

    def __init__(self, extensions: frozenset[str]) -> None:
        self._gl = gl = host()
        self._flips = "GL_ANGLE_pack_reverse_row_order" in extensions
        self._direct = {ABGR8888: _RGBA, XBGR8888: _RGBA, RGB565: _RGB565} if self._flips else {}
        if self._flips and "GL_EXT_read_format_bgra" in extensions:
            self._direct |= {ARGB8888: _BGRA, XRGB8888: _BGRA}
        gl.glGenFramebuffers(2, framebuffers := ffi.new("unsigned[2]"))
        self._viewing, self._resolving = framebuffers
        gl.glPixelStorei(GL_PACK_ALIGNMENT, 1)
        if self._flips:
            gl.glPixelStorei(GL_PACK_REVERSE_ROW_ORDER_ANGLE, 1)
        if "GL_EXT_sRGB_write_control" in extensions:
            gl.glDisable(GL_FRAMEBUFFER_SRGB_EXT)

    def read(self, storage: Storage, buffer: Buffer, area: Sequence[Rect], opaque: bool) -> None:
        if storage.view and buffer.format in raw_view.FORMATS:
            self._read_view(storage.view, buffer, area, opaque)
            return
        if storage.layout.samples:
            self._resolve_and_read(storage, buffer, area)
        else:
            self._read_upwards(buffer, area)
        for rect in area if opaque else ():
            make_opaque(buffer, rect)

    def _read_view(self, view: int, buffer: Buffer, area: Sequence[Rect], opaque: bool) -> None:
        gl, start = self._gl, ffi.from_buffer(buffer.memory)
        attachment = (GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D)
        gl.glBindFramebuffer(GL_READ_FRAMEBUFFER, self._viewing)
        gl.glFramebufferTexture2D(*attachment, view, 0)
        gl.glPixelStorei(GL_PACK_REVERSE_ROW_ORDER_ANGLE, 0)
        gl.glPixelStorei(GL_PACK_ROW_LENGTH, buffer.stride // 4)
        for rect in _in_bands(area) if opaque else area:
            gl.glReadPixels(*rect, *_RGBA, start + rect.y * buffer.stride + rect.x * 4)
            if opaque:
                make_opaque(buffer, rect)
        gl.glPixelStorei(GL_PACK_REVERSE_ROW_ORDER_ANGLE, 1)
        gl.glFramebufferTexture2D(*attachment, 0, 0)
        gl.glBindFramebuffer(GL_READ_FRAMEBUFFER, _PBUFFER)

    def _resolve_and_read(self, storage: Storage, buffer: Buffer, area: Sequence[Rect]) -> None:
        """llvmpipe's glReadPixels takes one sample of each pixel. A blit takes their mean."""
        gl, name = self._gl, ffi.new("unsigned*")
        gl.glGenRenderbuffers(1, name)
        try:
            gl.glBindRenderbuffer(GL_RENDERBUFFER, name[0])
            format = _RESOLVED_FORMATS[sum(storage.layout.colour)]
            gl.glRenderbufferStorage(GL_RENDERBUFFER, format, *storage.size)
            gl.glBindFramebuffer(GL_DRAW_FRAMEBUFFER, self._resolving)
            attachment = (GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER)
            gl.glFramebufferRenderbuffer(*attachment, name[0])
            for x, y, width, height in area:
                box = (x, storage.size[1] - y - height, x + width, storage.size[1] - y)
                gl.glBlitFramebuffer(*box, *box, GL_COLOR_BUFFER_BIT, GL_NEAREST)
            gl.glBindFramebuffer(GL_READ_FRAMEBUFFER, self._resolving)
            self._read_upwards(buffer, area)
        finally:
            gl.glDeleteRenderbuffers(1, name)
            gl.glBindFramebuffer(GL_FRAMEBUFFER, _PBUFFER)

    def _read_upwards(self, buffer: Buffer, area: Sequence[Rect]) -> None:
        """Read a framebuffer whose first row is its bottom one, as GL has them."""
        layout, length = self._direct.get(buffer.format), buffer.format.bits_per_pixel // 8
        if layout is None or buffer.stride % length:
            self._read_and_convert(buffer, area)
            return
        gl, top, start = self._gl, buffer.size[1], ffi.from_buffer(buffer.memory)
        gl.glPixelStorei(GL_PACK_ROW_LENGTH, buffer.stride // length)
        for x, y, width, height in area:
            place = start + y * buffer.stride + x * length
            gl.glReadPixels(x, top - y - height, width, height, *layout, place)

    def _read_and_convert(self, buffer: Buffer, area: Sequence[Rect]) -> None:
        """The slow road, for unusual formats and for drivers that cannot flip while reading."""
        import numpy

        gl, top = self._gl, buffer.size[1]
        gl.glPixelStorei(GL_PACK_ROW_LENGTH, 0)
        for rect in area:
            x, y, width, height = rect
            picture = numpy.empty((height, width, 4), numpy.uint8)
            pixels = ffi.from_buffer(picture.data)
            gl.glReadPixels(x, top - y - height, width, height, *_RGBA, pixels)
            store_rgba(picture if self._flips else picture[::-1], buffer, rect)


def _in_bands(area: Sequence[Rect]) -> Iterator[Rect]:
    """Cut into pieces that are still in the processor's cache for a second pass."""
    for x, y, width, height in area:
        rows = _BAND_PIXELS // width
        for top in range(y, y + height, rows):
            yield Rect(x, top, width, min(rows, y + height - top))
