"""The program's contexts, and which of them the system's EGL has current.

The system's EGL is asked each time, for other libraries bind their own contexts through it.
"""

import threading

from egl.base import c_link
from egl.base.c_library import text
from egl.driver.host.display import HostDisplay
from egl.driver.host.gl import GL_VERSION
from egl.driver.host.library import host
from egl.tokens import EGL_NO_CONTEXT, EGL_NO_SURFACE

by_handle: dict[int, "HostContext"] = {}
_hooked: dict[HostDisplay, bool] = {}
"""For each display that a context was bound on, whether its driver's GL calls are hooked."""


class HostContext:
    def __init__(self, display: HostDisplay, handle: int, flushes_on_release: bool) -> None:
        self.display = display
        self.handle = handle
        self.flushes_on_release = flushes_on_release
        self.binding = (display.handle, EGL_NO_SURFACE, EGL_NO_SURFACE, handle)
        """The arguments of the eglMakeCurrent that last bound it."""
        self.surfaces: set[int] = set()
        """All that it was bound to, and that still exist."""
        self.is_idle = True
        self._lock = threading.RLock()  # Keeps `bind_briefly` and `bind` apart.
        by_handle[handle] = self

    def bind(self, draw: int, read: int) -> None:
        binding, previous = (self.display.handle, draw, read, self.handle), context()
        if previous is not None:
            if previous.binding == binding:
                return
            if previous.flushes_on_release or previous is self:
                previous.display.finish()
        elif not _hooked:
            _prepare_hooks(self.display)
        with self._lock:
            if not host().eglMakeCurrent(*binding):
                raise host().failure("to bind the context", "release any GLX context first")
            if previous is not None:
                previous.is_idle = True
            self.binding, self.is_idle = binding, False
            self.surfaces.update((draw, read))
        if self.display not in _hooked:
            _install_hooks(self.display)

    def bind_briefly(self, back_to: int) -> None:
        """Be current for an instant, unless some thread has it."""
        egl, nowhere = host(), (self.display.handle, EGL_NO_SURFACE, EGL_NO_SURFACE)
        with self._lock:
            if self.is_idle:
                egl.eglMakeCurrent(*nowhere, self.handle)
                egl.eglMakeCurrent(*nowhere, back_to)

    def destroy(self) -> None:
        with self._lock:
            self.is_idle = False
            del by_handle[self.handle]
            host().eglDestroyContext(self.display.handle, self.handle)


def is_old_mesa() -> bool:
    """Say whether the current context is of a Mesa before 22.3."""
    release = text(host().glGetString(GL_VERSION)).partition("Mesa ")[2].split(".")[:2]
    numbers = [int(each) for each in release if each.isdecimal()]
    return bool(numbers) and numbers < [22, 3]


def _prepare_hooks(display: HostDisplay) -> None:
    """This needs a thread with no context. Another library's is about to be replaced anyway."""
    if c_link.runtime is not None:
        host().eglMakeCurrent(display.handle, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT)
        c_link.runtime.pyegl_find_slots(host().get_proc_address)
        c_link.runtime.pyegl_ask_for_context_with(host().find("eglGetCurrentContext"))


def _install_hooks(display: HostDisplay) -> None:
    """Have the GL calls of the current context's driver pass through egl/abi/c/gl_hooks.c."""
    runtime = c_link.runtime
    _hooked[display] = bool(runtime and runtime.pyegl_hook_table())
    if runtime and is_old_mesa():  # As a thread ends, that frees its state and keeps the pointer.
        runtime.pyegl_end_threads_early()


def sees_gl_calls() -> bool:
    return all(_hooked.values())


def context() -> HostContext | None:
    """Give the calling thread's context, unless it has none or another library's."""
    return by_handle.get(host().eglGetCurrentContext())


def release() -> None:
    if (previous := context()) is None:
        return
    display = previous.display
    if previous.flushes_on_release:
        display.finish()
    if not host().eglMakeCurrent(display.handle, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT):
        raise host().failure("to release the context", "destroy it and make another")
    previous.is_idle = True


def forget_surface(surface: int) -> list[HostContext]:
    """Give the contexts that were ever bound to it."""
    users = [each for each in list(by_handle.values()) if surface in each.surfaces]
    for each in users:
        each.surfaces.remove(surface)
    return users
