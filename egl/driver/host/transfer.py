"""Transfer contexts: our own, for moving pixels in and out of storage.

Switching contexts takes microseconds, and the program's GL state and error flag are never touched.
"""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

from egl.base.errors import BadAlloc
from egl.base.threads import run_in_thread
from egl.driver.host import current, raw_view
from egl.driver.host.contexts import create_context
from egl.driver.host.display import HostDisplay
from egl.driver.host.gl import GL_EXTENSIONS, GL_OUT_OF_MEMORY, GL_RENDERER
from egl.driver.host.library import host, text
from egl.driver.host.pbuffer import Pbuffer
from egl.driver.host.reader import Reader
from egl.driver.host.writer import Writer
from egl.driver.interface import ContextRequest
from egl.tokens import *

T = TypeVar("T")


class TransferContext:
    """An OpenGL ES 3 context. Its properties need it to be current."""

    def __init__(self, display: HostDisplay, config: int, share: int, no_error: bool) -> None:
        self._gl = host()
        self._display = display
        request = ContextRequest(
            EGL_OPENGL_ES_API, (3, 0), no_error=no_error, flushes_on_release=False
        )
        self.handle = create_context(display, request, config, share)

    def bind(self, surface: int) -> None:
        if not self._gl.eglMakeCurrent(self._display.handle, surface, surface, self.handle):
            raise self._gl.failure("to reach a surface's pixels", "make a new surface")

    @cached_property
    def renderer(self) -> str:
        return text(self._gl.glGetString(GL_RENDERER))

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
        self._display.finish()
        if self._gl.glGetError() == GL_OUT_OF_MEMORY:
            raise BadAlloc("the GL driver ran out of memory; use smaller or fewer surfaces.")


Work = Callable[[TransferContext], T]


class TransferPool:
    """Hands out transfer contexts. There are as many as threads ever needed at once."""

    def __init__(self, display: HostDisplay) -> None:
        self._egl = host()
        self._display = display
        self._nothing = (display.handle, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT)
        self._fit_all = "EGL_KHR_no_config_context" in display.extensions
        self._idle: dict[int, list[TransferContext]] = {}
        self._first_viewer = EGL_NO_CONTEXT
        self._making = threading.RLock()
        self.may_view = display.is_mesa and display.extensions >= raw_view.EGL_EXTENSIONS_NEEDED
        """Whether raw views may work. The first context settles that."""

    def run(self, work: Work[T], pbuffer: Pbuffer, bound: bool = True) -> T:
        """Call `work` with a current context that fits the pbuffer, bound to it or to none."""
        config = EGL_NO_CONFIG_KHR if self._fit_all else self._display.configs[pbuffer.layout]
        return self._run(work, config, pbuffer.handle if bound else EGL_NO_SURFACE)

    def run_on_each(self, work: Work[object]) -> None:
        """Call `work` with each idle context in turn, bound to no surface."""
        for config, idle in list(self._idle.items()):
            for _ in range(len(idle)):
                self._run(work, config, EGL_NO_SURFACE, turn=0)

    def _run(self, work: Work[T], config: int, surface: int, turn: int = -1) -> T:
        egl, fence = self._egl, 0
        handle = egl.eglGetCurrentContext()
        if program := current.by_handle.get(handle):
            fence = program.display.fence()  # The driver's threads draw while we switch.
        elif handle or self._is_glx_current():
            # glvnd binds nothing over GLX, and a context that its owner has destroyed would
            # not survive a switch.
            return run_in_thread(lambda: self._run(work, config, surface, turn))
        transfer = None
        try:
            try:
                transfer = self._take(config, turn)
                transfer.bind(surface)
            finally:
                if program and fence:
                    program.display.await_fence(fence)
            return work(transfer)
        except KeyboardInterrupt:
            transfer = None  # It may be in any state, and is not used again.
            raise
        finally:
            egl.eglMakeCurrent(*(program.binding if program else self._nothing))
            if transfer:
                self._idle[config].append(transfer)

    def _is_glx_current(self) -> bool:
        """To release nothing fails only where another window system's API has the thread."""
        return not self._egl.eglMakeCurrent(*self._nothing)

    def _take(self, config: int, turn: int) -> TransferContext:
        try:
            return self._idle.setdefault(config, []).pop(turn)
        except IndexError:
            return self._make_viewer() or TransferContext(self._display, config, 0, no_error=False)

    def _make_viewer(self) -> TransferContext | None:
        """Views need no-error contexts that share them. Other drivers keep their checks."""
        with self._making:
            if not self.may_view:
                return None
            transfer = TransferContext(self._display, EGL_NO_CONFIG_KHR, self._first_viewer, True)
            transfer.bind(EGL_NO_SURFACE)
            if raw_view.is_possible(transfer.renderer, transfer.extensions):
                self._first_viewer = self._first_viewer or transfer.handle
                return transfer
            self.may_view = False
            self._egl.eglDestroyContext(self._display.handle, transfer.handle)
            return None
