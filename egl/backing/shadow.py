"""OpenVG's shadow copy of a surface's pixels, with which it and GL take turns (2.2.2, 3.7.3).

Only one of the two copies is authoritative at a time. The pixels are copied across when the other
API is about to draw, and so never for a program that uses OpenVG alone.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from egl.base.errors import BadAccess, BadMatch, BadParameter, reported_as
from egl.base.hook_flags import HookFlag
from egl.base.pixels import ABGR8888, Buffer, Rect
from egl.base.pixels.conversion import make_opaque
from egl.driver import vector
from egl.state import ContextState
from egl.state.binding import Target


class ShadowCopy:
    def __init__(self, surface: Target, canvas: vector.Canvas, *, is_authoritative: bool) -> None:
        self.canvas = canvas
        self.is_authoritative = is_authoritative
        self._surface = surface
        self._vector = vector.load()
        self._gl_bindings = 0
        canvas.before_use, canvas.on_flush, canvas.is_armed = self._begin_drawing, self._flush, True

    def read(self, buffer: Buffer, area: Sequence[Rect], opaque: bool = False) -> None:
        self._vector.read_canvas(self.canvas, buffer, area)
        for rect in area if opaque else ():
            make_opaque(buffer, rect)

    def write(self, buffer: Buffer) -> None:
        """Copy to the top left, as far as it fits."""
        height, stride = self.canvas.size[1], buffer.stride
        if buffer.size[1] != height:  # OpenVG counts rows from the bottom.
            rows = bytearray(buffer.memory[: height * stride]).ljust(height * stride, b"\0")
            buffer = Buffer((buffer.size[0], height), buffer.format, stride, rows)
        self._vector.write_canvas(self.canvas, buffer)

    def switch_to_openvg(self) -> None:
        if not self.is_authoritative:
            storage = self._surface.storage
            self.canvas.resize(storage.size)
            whole, area = Buffer(storage.size, ABGR8888), [Rect(0, 0, *storage.size)]
            self._surface.driver.read(storage, whole, area)
            self.write(whole)
            self.is_authoritative = True

    def switch_to_gl(self) -> None:
        self.update_storage()
        self.is_authoritative, self.canvas.is_armed = False, True

    def update_storage(self) -> None:
        if self.is_authoritative and 0 not in (size := self.canvas.size):
            self.read(whole := Buffer(size, ABGR8888), [Rect(0, 0, *size)])
            self._surface.driver.write(self._surface.storage, whole)

    def show_to_gl(self) -> None:
        """GL may be current on the surface too, and not all its calls can be seen."""
        if self._gl_bindings:
            self.switch_to_gl()

    def on_bind(self, context: ContextState) -> None:
        """The surface is about to be bound to this context."""
        with as_egl_errors():
            self.canvas.acquire()
        if not context.is_vector:
            self._gl_bindings += 1
            self.switch_to_gl()

    def on_unbind(self, context: ContextState) -> None:
        if not context.is_vector:
            self._gl_bindings -= 1
            if self._surface.shares_with_openvg:
                self.switch_to_openvg()
        self.canvas.release()

    def close(self) -> None:
        self.canvas.before_use = self.canvas.on_flush = None
        self.canvas.close()

    def _begin_drawing(self) -> None:
        self._surface.begin_frame()
        self.switch_to_openvg()
        # GL may be current on the surface too, and must get the pixels back before it draws.
        self._surface.watched[HookFlag.NEXT_DRAWING] = True
        self.canvas.is_armed = False

    def _flush(self) -> None:
        self.show_to_gl()
        self._surface.flush_to_native()


@contextmanager
def as_egl_errors() -> Iterator[None]:
    """Say in EGL's terms why OpenVG will not have an image drawn on (3.5.3)."""
    driver = vector.load()
    with (
        reported_as(BadParameter, driver.BadHandle),
        reported_as(BadAccess, driver.ImageInUse),
        reported_as(BadMatch, driver.UnsupportedImageFormat),
    ):
        yield
