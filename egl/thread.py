"""What EGL keeps for each thread: its error, its API and its current contexts (3.7)."""

from __future__ import annotations

import os
import sys
import threading
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from egl import c_link
from egl.errors import BadCurrentSurface, BadNativePixmap, BadNativeWindow, Error
from egl.fork import is_forked
from egl.tokens import *

if TYPE_CHECKING:
    from egl.context import Context
    from egl.resource import Resource
    from egl.surface import Surface

# A thread has one current context per family. OpenGL and OpenGL ES share their entry points,
# so they are one family (3.7); OpenVG would be a second.
FAMILIES = {EGL_OPENGL_ES_API: "GL", EGL_OPENGL_API: "GL"}
_WITH_NO_SURFACE = c_link.new_flags()


class Binding(NamedTuple):
    """A current context with its surfaces."""

    context: Context
    draw: Surface | None
    read: Surface | None

    @property
    def surfaces(self) -> list[Surface]:
        return [each for each in dict.fromkeys((self.draw, self.read)) if each is not None]

    def connect(self) -> None:
        """Send the calling thread's GL commands to this context and these surfaces."""
        context, draw, read = self
        storage = [each._storage for each in (draw, read) if each is not None]
        context._driver.bind(None if context.lost else context._host, *storage)


class Thread:
    """Only its own thread may call the methods."""

    def __init__(self) -> None:
        self.ident = threading.get_ident()
        self.error = EGL_SUCCESS
        self.api = EGL_OPENGL_ES_API
        self.label = 0
        self.is_observed = False
        self.is_kept = False
        self._bindings: dict[str, Binding] = {}

    def __str__(self) -> str:
        names = (each.name for each in threading.enumerate() if each.ident == self.ident)
        return f"thread {next(names, hex(self.ident))}"

    @property
    def current(self) -> Binding | None:
        """The binding for the current rendering API."""
        return self._bindings.get(FAMILIES[self.api])

    def bind(self, new: Binding) -> None:
        """Replace the binding of the same family. A failure leaves the old one (3.7.3)."""
        family = FAMILIES[new.context.api]
        old = self._bindings.get(family)
        held: list[Resource] = []
        try:
            for resource in (new.context, *new.surfaces):
                resource._hold(self)
                held.append(resource)
            if old is not None:
                _flush_to_native(old)
            for surface in new.surfaces:
                surface._prepare_for_binding()
            new.connect()
        except BaseException:
            for resource in held:
                resource._drop()
            raise
        self._bindings[family] = new
        c_link.watch(_WITH_NO_SURFACE if new.draw is None else new.draw._watched)
        if old is not None:
            for surface in old.surfaces:
                surface._after_unbinding(new.context)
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
        old.context._driver.bind(None)
        del self._bindings[family]
        c_link.watch(None)
        _drop(old)


def _flush_to_native(binding: Binding) -> None:
    if binding.draw is not None:
        try:
            binding.draw._flush_to_native()
        except (BadNativePixmap, BadNativeWindow) as error:
            raise BadCurrentSurface(f"{error.message} Release the context first.") from None


def _drop(binding: Binding) -> None:
    for resource in (binding.context, *binding.surfaces):
        resource._drop()


class _Lifeline:
    """Dies with its thread, and so frees the contexts that the thread left current."""

    def __init__(self, thread: Thread) -> None:
        self._thread = thread
        # Module globals may be gone by the time that the interpreter collects this.
        self._is_too_late = sys.is_finalizing
        self._ident = threading.get_ident

    def __del__(self) -> None:
        if self._is_too_late() or self._thread.is_kept:
            return
        if self._thread.ident == self._ident() and not is_forked():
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


def begin_frame() -> None:
    if (binding := this_thread().current) and binding.draw and not is_forked():
        binding.draw._begin_frame()


def keep_until_told() -> None:
    """Keep the calling thread's state until `end`.

    Python forgets a thread of C's before that has run its destructors, which may still draw.
    """
    thread = _kept[threading.get_ident()] = this_thread()
    thread.is_kept = True


def end() -> None:
    thread = _kept.pop(threading.get_ident())
    if not is_forked():
        if thread.current is not None:
            thread.current.connect()  # glvnd has forgotten the binding, and could not undo it.
        thread.release()
