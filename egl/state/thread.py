"""What EGL keeps for each thread: its error, its API and its current contexts (3.7)."""

import os
import sys
import threading
from contextlib import suppress

from egl.base import c_link
from egl.base.errors import *
from egl.state.binding import Binding, ContextState
from egl.state.display import DisplayState
from egl.state.fork import is_forked
from egl.state.lifetime import Held
from egl.tokens import *

# A thread has one current context per family. OpenGL and OpenGL ES share their entry points,
# so they are one family (3.7); OpenVG would be a second.
FAMILIES = {EGL_OPENGL_ES_API: "GL", EGL_OPENGL_API: "GL"}
_WITH_NO_SURFACE = c_link.new_flags()


class Thread:
    """Only its own thread may call the methods."""

    def __init__(self) -> None:
        self.ident = threading.get_ident()
        self.error = EGL_SUCCESS
        self.api = EGL_OPENGL_ES_API
        self.label = 0
        self.is_observed = False
        self.ends_after_python = False
        self._bindings: dict[str, Binding] = {}

    def __str__(self) -> str:
        names = (each.name for each in threading.enumerate() if each.ident == self.ident)
        return f"thread {next(names, hex(self.ident))}"

    @property
    def current(self) -> Binding | None:
        """The binding for the current rendering API."""
        return self._bindings.get(FAMILIES[self.api])

    def require_context(self, display: DisplayState, error: type[Error] = BadMatch) -> Binding:
        if (binding := self.current) is None or binding.context.display is not display:
            raise error(f"no context of {display} is current in this thread; make one current.")
        return binding

    def require_not_lost(self, context: ContextState) -> None:
        if context.is_lost:
            self.reconnect()  # From here on, GL calls have no effect (2.6).
            raise ContextLost(f"{context} was lost; destroy all contexts and create them again.")

    def reconnect(self) -> None:
        """Let the driver know that a current context or storage has changed."""
        for binding in self._bindings.values():
            binding.connect()

    def bind(self, new: Binding) -> None:
        """Replace the binding of the same family. A failure leaves the old one (3.7.3)."""
        family, surfaces = FAMILIES[new.context.request.api], new.surfaces
        old = self._bindings.get(family)
        held: list[Held] = []
        try:
            for each in (new.context, *surfaces):
                each.hold(self)
                held.append(each)
            if old is not None:
                _flush_to_native(old)
            for surface in surfaces:
                surface.prepare_for_binding()
            new.connect()
        except BaseException:
            for each in held:
                each.drop()
            raise
        self._bindings[family] = new
        c_link.watch(_WITH_NO_SURFACE if new.draw is None else new.draw.watched)
        if old is not None:
            for surface in old.surfaces:
                surface.after_unbinding(new.context)
            _drop(old)

    def unbind(self) -> None:
        """Leave the current rendering API without a context."""
        self._unbind(FAMILIES[self.api])

    def release(self) -> None:
        """Return to the state of a thread that never used EGL (3.11)."""
        for family in list(self._bindings):
            self._unbind(family)
        self.api = EGL_OPENGL_ES_API
        self.label = 0

    def _unbind(self, family: str) -> None:
        if (old := self._bindings.get(family)) is None:
            return
        # A program must always be able to let go, even of a pixmap that is gone.
        with suppress(BadCurrentSurface):
            _flush_to_native(old)
        old.context.driver.bind(None)
        del self._bindings[family]
        c_link.watch(None)
        _drop(old)


def _flush_to_native(binding: Binding) -> None:
    if binding.draw is not None:
        try:
            binding.draw.flush_to_native()
        except (BadNativePixmap, BadNativeWindow) as error:
            raise BadCurrentSurface(f"{error.message} Release the context first.") from None


def _drop(binding: Binding) -> None:
    for each in (binding.context, *binding.surfaces):
        each.drop()


class _Lifeline:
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
        self.lifeline = _Lifeline(self.thread)


_kept: dict[int, Thread] = {}
_local = _Local()
os.register_at_fork(after_in_child=_kept.clear)


def this_thread() -> Thread:
    return _local.thread


def keep_until_end() -> None:
    """Python forgets a thread of C's before that has run its destructors, which may still draw."""
    thread = _kept[threading.get_ident()] = this_thread()
    thread.ends_after_python = True


def end() -> None:
    thread = _kept.pop(threading.get_ident())
    if not is_forked():
        thread.reconnect()  # glvnd has forgotten the binding by now, and could not undo it.
        thread.release()


def begin_frame() -> None:
    if (binding := this_thread().current) and binding.draw and not is_forked():
        binding.draw.begin_frame()
