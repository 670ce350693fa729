"""A context of our own, for moving pixels in and out of storage.

Switching contexts takes microseconds, and the program's GL state and error flag are never touched.
"""

from functools import cached_property
from typing import Self

from egl.driver.gl import GL_EXTENSIONS, GL_OUT_OF_MEMORY
from egl.driver.library import host, text
from egl.driver.reader import Reader
from egl.driver.seam import Storage
from egl.driver.writer import Writer
from egl.errors import BadAlloc
from egl.tokens import EGL_DRAW, EGL_NO_CONTEXT, EGL_NO_SURFACE, EGL_READ


class Mover:
    """An OpenGL ES 3 context. Inside `with mover.on(storage)` it is the current one."""

    def __init__(self, display: int, context: int, idle: "list[Mover]") -> None:
        self.context = context
        self._gl = host()
        self._display = display
        self._idle = idle

    def on(self, storage: Storage) -> Self:
        self._surface = storage.handle
        return self

    def __enter__(self) -> Self:
        gl, display, fence = self._gl, self._display, 0
        if context := gl.eglGetCurrentContext():
            # The driver's threads draw while we switch.
            fence = gl.start_work(display := gl.eglGetCurrentDisplay())
            draw, read = gl.eglGetCurrentSurface(EGL_DRAW), gl.eglGetCurrentSurface(EGL_READ)
            self._before = (display, draw, read, context)
        else:
            self._before = (display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT)
        try:
            if not gl.eglMakeCurrent(self._display, self._surface, self._surface, self.context):
                raise gl.failure("to reach a surface's pixels", "release other GL contexts first")
            gl.await_work(display, fence)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, kind: object = None, error: object = None, traceback: object = None) -> None:
        self._gl.eglMakeCurrent(*self._before)
        # A mover that was interrupted may be in any state, and is not used again.
        if not isinstance(error, KeyboardInterrupt):
            self._idle.append(self)

    @cached_property
    def extensions(self) -> frozenset[str]:
        return frozenset(text(self._gl.glGetString(GL_EXTENSIONS)).split())

    @cached_property
    def reader(self) -> Reader:
        return Reader(self.extensions)

    @cached_property
    def writer(self) -> Writer:
        return Writer(self.extensions)

    def finish(self) -> None:
        """Complete what was drawn or allocated, so that other contexts see it."""
        self._gl.finish(self._display)
        if self._gl.glGetError() == GL_OUT_OF_MEMORY:
            raise BadAlloc("the GL driver ran out of memory; use smaller or fewer surfaces.")
