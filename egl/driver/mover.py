"""Moves pixels in and out of storage with a context of its own.

Switching contexts takes microseconds, and the program's GL state and error flag are never touched.
"""

from collections.abc import Sequence
from typing import Self

from egl.driver import raw_view
from egl.driver.gl import *
from egl.driver.library import ffi, host, text
from egl.driver.seam import Storage
from egl.errors import BadAlloc
from egl.pixels import ABGR8888, ARGB8888, RGB565, XBGR8888, XRGB8888, Buffer, Rect, store_rgba
from egl.tokens import EGL_DRAW, EGL_NO_CONTEXT, EGL_NO_SURFACE, EGL_READ

_RGBA = (GL_RGBA, GL_UNSIGNED_BYTE)
_VIEWING_FRAMEBUFFER = 1  # OpenGL ES makes one of any name that is bound.
_BGRA = (GL_BGRA_EXT, GL_UNSIGNED_BYTE)

# One triangle covers the viewport, and the picture's first row lands at its top.
_SHADERS = {
    GL_VERTEX_SHADER: b"""#version 300 es
        out vec2 place;
        void main() {
            place = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;
            gl_Position = vec4(place.x * 2.0 - 1.0, 1.0 - place.y * 2.0, 0.0, 1.0);
        }""",
    GL_FRAGMENT_SHADER: b"""#version 300 es
        precision highp float;
        uniform highp sampler2D picture;
        in vec2 place;
        out vec4 colour;
        void main() { colour = texture(picture, place); }""",
}


class Mover:
    """An OpenGL ES 3 context. Inside `with mover.on(storage)` it is the current one."""

    def __init__(self, display: int, context: int, idle: "list[Mover]") -> None:
        self._gl = host()
        self._display = display
        self._context = context
        self._idle = idle
        self._is_set_up = False
        self._has_program = False
        self.extensions: frozenset[str] = frozenset()

    def on(self, storage: Storage) -> Self:
        self._storage = storage
        return self

    def __enter__(self) -> Self:
        gl, surface = self._gl, self._storage.handle
        display, fence = self._display, 0
        if context := gl.eglGetCurrentContext():
            # The driver's threads draw while we switch.
            fence = gl.start_work(display := gl.eglGetCurrentDisplay())
            draw, read = gl.eglGetCurrentSurface(EGL_DRAW), gl.eglGetCurrentSurface(EGL_READ)
            self._before = (display, draw, read, context)
        else:
            self._before = (self._display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT)
        try:
            if not gl.eglMakeCurrent(self._display, surface, surface, self._context):
                raise gl.failure("to reach a surface's pixels", "release other GL contexts first")
            if not self._is_set_up:
                self._set_up()
        except BaseException:
            self.__exit__()
            raise
        finally:
            gl.await_work(display, fence)
        return self

    def __exit__(self, kind: object = None, error: object = None, traceback: object = None) -> None:
        self._gl.eglMakeCurrent(*self._before)
        # A mover that was interrupted may be in any state, and is not used again.
        if not isinstance(error, KeyboardInterrupt):
            self._idle.append(self)

    def read(self, buffer: Buffer, area: Sequence[Rect]) -> None:
        layout = self._direct_layouts.get(buffer.format)
        length = buffer.format.bits_per_pixel // 8
        if layout is None or buffer.stride % length:
            self._read_and_convert(buffer, area)
            return
        gl, top = self._gl, self._storage.size[1]
        start = ffi.from_buffer(buffer.memory)
        gl.glPixelStorei(GL_PACK_ROW_LENGTH, buffer.stride // length)
        if self._storage.view and buffer.format in raw_view.FORMATS:
            self._look_through(self._storage.view)
            for x, y, width, height in area:
                gl.glReadPixels(x, y, width, height, *_RGBA, start + y * buffer.stride + x * length)
            self._look_through(0)
            return
        for x, y, width, height in area:
            place = start + y * buffer.stride + x * length
            gl.glReadPixels(x, top - y - height, width, height, *layout, place)

    def create_view(self) -> int:
        return raw_view.create(self._display, self._context, self._storage.handle)

    def write(self, buffer: Buffer) -> None:
        gl, (width, height) = self._gl, buffer.size
        if not self._has_program:
            self._build_program()
        gl.glPixelStorei(GL_UNPACK_ROW_LENGTH, buffer.stride // 4)
        pixels = ffi.from_buffer(buffer.memory)
        gl.glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, width, height, 0, *_RGBA, pixels)
        gl.glViewport(0, self._storage.size[1] - height, width, height)
        gl.glDrawArrays(GL_TRIANGLES, 0, 3)
        gl.finish(self._display)
        gl.glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 0, 0, 0, *_RGBA, ffi.NULL)
        self.require_memory()

    def spoil_ancillary_buffers(self) -> None:
        self._gl.glClearDepthf(0)
        self._gl.glClearStencil(0xA5)
        self._gl.glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)
        self._gl.finish(self._display)

    def require_memory(self) -> None:
        if self._gl.glGetError() == GL_OUT_OF_MEMORY:
            raise BadAlloc("the GL driver ran out of memory; use smaller or fewer surfaces.")

    def _set_up(self) -> None:
        gl = self._gl
        self.extensions = _extensions()
        gl.glPixelStorei(GL_PACK_ALIGNMENT, 1)
        gl.glDisable(GL_DITHER)
        if "GL_EXT_sRGB_write_control" in self.extensions:
            gl.glDisable(GL_FRAMEBUFFER_SRGB_EXT)
        self._direct_layouts = {}
        self._flips = "GL_ANGLE_pack_reverse_row_order" in self.extensions
        if self._flips:
            gl.glPixelStorei(GL_PACK_REVERSE_ROW_ORDER_ANGLE, 1)
            self._direct_layouts = {
                ABGR8888: _RGBA,
                XBGR8888: _RGBA,
                RGB565: (GL_RGB, GL_UNSIGNED_SHORT_5_6_5),
            }
            if "GL_EXT_read_format_bgra" in self.extensions:
                self._direct_layouts |= {ARGB8888: _BGRA, XRGB8888: _BGRA}
        self._is_set_up = True

    def _look_through(self, view: int) -> None:
        """Read from a raw view, whose rows need no flip, or with 0 from the pbuffer again."""
        gl = self._gl
        gl.glBindFramebuffer(GL_READ_FRAMEBUFFER, _VIEWING_FRAMEBUFFER)
        gl.glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, view, 0)
        gl.glPixelStorei(GL_PACK_REVERSE_ROW_ORDER_ANGLE, not view)
        if not view:
            gl.glBindFramebuffer(GL_READ_FRAMEBUFFER, 0)

    def _read_and_convert(self, buffer: Buffer, area: Sequence[Rect]) -> None:
        """The slow road, for unusual formats and for drivers that cannot flip while reading."""
        import numpy

        gl, top = self._gl, self._storage.size[1]
        gl.glPixelStorei(GL_PACK_ROW_LENGTH, 0)
        for rect in area:
            x, y, width, height = rect
            picture = numpy.empty((height, width, 4), numpy.uint8)
            pixels = ffi.from_buffer(picture.data)
            gl.glReadPixels(x, top - y - height, width, height, *_RGBA, pixels)
            store_rgba(picture if self._flips else picture[::-1], buffer, rect)

    def _build_program(self) -> None:
        gl = self._gl
        program = gl.glCreateProgram()
        for stage, source in _SHADERS.items():
            shader, characters = gl.glCreateShader(stage), ffi.new("char[]", source)
            gl.glShaderSource(shader, 1, ffi.new("char*[]", [characters]), ffi.NULL)
            gl.glCompileShader(shader)
            gl.glAttachShader(program, shader)
        gl.glLinkProgram(program)
        gl.glUseProgram(program)
        gl.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
        gl.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST)
        self._has_program = True


def _extensions() -> frozenset[str]:
    return frozenset(text(host().glGetString(GL_EXTENSIONS)).split())
