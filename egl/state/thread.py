"""What EGL keeps for each thread: its error, its API and its current contexts (3.7)."""

import os
import sys
import threading
from contextlib import suppress
from typing import Any

from egl.base.c_library import text
from egl.base.errors import *
from egl.base.hook_flags import HookFlag
from egl.state.binding import Binding, ContextState, Target
from egl.state.display import DisplayState
from egl.state.fork import is_forked
from egl.state.lifetime import Held
from egl.tokens import *


class Thread:
    """Only its own thread may call the methods.

    OpenGL and OpenGL ES share their entry points, and so their current context (3.7).
    """

    def __init__(self) -> None:
        self.ident = threading.get_ident()
        self.error = EGL_SUCCESS
        self.api = EGL_OPENGL_ES_API
        self.label = 0
        self.is_observed = False
        self.ends_after_python = False
        self.gl: Binding | None = None
        self.openvg: Binding | None = None
        self.current: Binding | None = None
        """The binding of the current rendering API, unless it is another front end's."""

    def __str__(self) -> str:
        names = (each.name for each in threading.enumerate() if each.ident == self.ident)
        return f"thread {next(names, hex(self.ident))}"

    def use(self, api: int) -> None:
        binding = self.openvg if api == EGL_OPENVG_API else self.gl
        self.api, self.current = api, binding if binding and binding.api == "EGL" else None

    def require_not_lost(self, context: ContextState) -> None:
        if context.is_lost:
            self.reconnect()  # From here on, GL calls have no effect (2.6).
            raise ContextLost(f"{context} was lost; destroy all contexts and create them again.")

    def reconnect(self) -> None:
        """Let the driver know that a current context or storage has changed."""
        for binding in filter(None, (self.gl, self.openvg)):
            binding.context.connect(binding)

    def bind(self, new: Binding) -> None:
        """Replace the binding of the same API. A failure leaves the old one (3.7.3)."""
        context = new.context
        old = self.openvg if context.is_vector else self.gl
        if old is not None and old.api != new.api:
            raise BadAccess(f"a context of {old.api} is current in this thread; release it first.")
        held = bound = 0
        try:
            for each in new.held:
                each.hold(self)
                held += 1
            if old is not None and old.watched[HookFlag.FLUSHES]:
                _flush_to_native(old)
            for surface in new.surfaces:
                surface.on_bind(context)
                bound += 1
                surface.prepare_for_binding()
            context.connect(new)
        except BaseException:
            _release_holds(context, new.surfaces[:bound], new.held[:held])
            raise
        context.last_binding = new
        self._set_binding(context, new)
        if old is not None:
            for surface in old.surfaces:
                surface.after_unbinding(context)
            _release_holds(old.context, old.surfaces, old.held)

    def unbind(self, old: Binding | None) -> None:
        if old is None:
            return
        if old.watched[HookFlag.FLUSHES]:
            # A program must always be able to let go, even of a pixmap that is gone.
            with suppress(BadCurrentSurface):
                _flush_to_native(old)
        old.context.disconnect()
        self._set_binding(old.context, None)
        _release_holds(old.context, old.surfaces, old.held)

    def release(self, *, only_egl: bool = False) -> None:
        """Return to the state of a thread that never used EGL (3.11)."""
        if self.gl is not None and (self.gl.api == "EGL" or not only_egl):
            self.unbind(self.gl)
        self.unbind(self.openvg)
        self.use(EGL_OPENGL_ES_API)
        self.label = 0

    def _set_binding(self, context: ContextState, binding: Binding | None) -> None:
        if context.is_vector:
            self.openvg = binding
        else:
            self.gl = binding
        self.use(self.api)  # It sets `current`.


def require_binding(
    binding: Binding | None, display: DisplayState, error: type[Error] = BadMatch
) -> Binding:
    if binding is None or binding.context.display is not display:
        raise error(f"no context of {display} is current in this thread; make one current.")
    return binding


def _flush_to_native(binding: Binding) -> None:
    try:
        if binding.context.request.flushes_on_release is not False:
            binding.flush_to_native()
    except (BadNativePixmap, BadNativeWindow) as error:
        raise BadCurrentSurface(f"{error.message} Release the context first.") from None


def _release_holds(context: ContextState, surfaces: list[Target], held: list[Held]) -> None:
    for surface in surfaces:
        if surface.shadow is not None:
            surface.shadow.on_unbind(context)
    for each in held:
        each.drop()


class _ThreadExitGuard:
    """Dies with its thread, and so frees the contexts that the thread left current."""

    def __init__(self, thread: Thread) -> None:
        self._thread = thread
        # Module globals may be gone by the time that the interpreter collects this.
        self._is_too_late = sys.is_finalizing

    def __del__(self) -> None:
        if self._is_too_late() or self._thread.ends_after_python:
            return
        if self._thread.ident == threading.get_ident() and not is_forked():
            with suppress(Error):
                self._thread.release()


class _Local(threading.local):
    def __init__(self) -> None:
        self.thread = _kept.get(threading.get_ident()) or Thread()
        self.exit_guard = _ThreadExitGuard(self.thread)


_kept: dict[int, Thread] = {}
_local = _Local()
os.register_at_fork(after_in_child=_kept.clear)


def this_thread() -> Thread:
    return _local.thread


def unbind_current() -> None:
    _local.thread.unbind(_local.thread.current)


def keep_until_end() -> None:
    """Python forgets a thread of C's before that has run its destructors, which may still draw."""
    thread = _kept[threading.get_ident()] = this_thread()
    thread.ends_after_python = True


def end() -> None:
    thread = _kept.pop(threading.get_ident())
    if not is_forked():
        thread.reconnect()  # glvnd has forgotten the binding by now, and could not undo it.
        thread.release()


def tell_front_end(first: int, second: int, name: Any, value: float) -> None:
    if (binding := _local.thread.gl) and binding.context.on_buffer_call and not is_forked():
        binding.context.on_buffer_call(text(name), first, second, value)


def follow_window() -> None:
    if (binding := _local.thread.gl) and binding.draw:
        binding.draw.follow_window()


def begin_frame() -> None:
    """GL is about to draw."""
    if (binding := _local.thread.gl) and (draw := binding.draw) and not is_forked():
        draw.begin_frame()
        if draw.shadow is not None:
            draw.shadow.switch_to_gl()
