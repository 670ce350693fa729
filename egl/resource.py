"""Handles and lifetimes: what all of a display's objects have in common (3.2)."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING, ClassVar, Self, TypeVar
from weakref import WeakValueDictionary

from egl import c_link
from egl.errors import BadAccess, BadParameter, Error
from egl.fork import is_forked
from egl.observer import observers

if TYPE_CHECKING:
    from egl.display import Display
    from egl.thread import Thread

_live: WeakValueDictionary[int, Named] = WeakValueDictionary()
_holding = threading.RLock()
_TIME_TO_END = 0.25

N = TypeVar("N", bound="Named")
W = TypeVar("W", bound="Owned")


class Named:
    """An object that `egl.api` knows by its `handle`."""

    _noun: ClassVar[str]
    _invalid: ClassVar[type[Error]] = BadParameter

    _handles: ClassVar[Iterator[int]] = count(0x0E600010, 0x10)
    """Handles are never reused. They start far from the small numbers that mistakes produce."""

    def __init__(self) -> None:
        self.handle = next(self._handles)
        self._label = 0
        _live[self.handle] = self

    def __repr__(self) -> str:
        return f"{self._noun} {self.handle:#x}"


def living(kind: type[N]) -> list[N]:
    return [each for each in list(_live.values()) if isinstance(each, kind)]


def find(kind: type[N], handle: object) -> N:
    found = _live.get(handle) if isinstance(handle, int) else None
    if not isinstance(found, kind):
        shown = hex(handle) if isinstance(handle, int) else repr(handle)
        raise kind._invalid(
            f"{shown} names no live {kind._noun}: it was destroyed, or never was one. "
            "Pass a handle that EGL gave you and that is still valid."
        )
    return found


class Owned(Named):
    """An object that is valid on one display, until that is terminated."""

    def __init__(self, display: Display) -> None:
        super().__init__()
        self.display = display
        self._closed = False

    def _require_open(self) -> None:
        if self._closed:
            self.display._require_initialized()
            raise self._invalid(f"{self} was destroyed; make a new one.")

    def _invalidate(self) -> None:
        self._closed = True
        _live.pop(self.handle, None)


def require(kind: type[W], value: object, display: Display) -> W:
    """Check that an argument is a live object of that kind, on that display."""
    if not isinstance(value, kind):
        raise kind._invalid(f"{value!r} is no {kind._noun}; pass one made by {display}.")
    if value.display is not display:
        raise kind._invalid(f"{value} belongs to {value.display}; pass one made by {display}.")
    value._require_open()
    return value


class Resource(Owned):
    """An object that the program creates and destroys.

    Closing kills the handle and lets go of the window system at once. What the driver keeps is
    freed only when no thread holds the object any more.
    """

    def __init__(self, display: Display) -> None:
        """Call this last, when nothing can fail any more."""
        super().__init__(display)
        self._owner: Thread | None = None
        self._holds = 0
        display._resources[self] = None
        for observer in observers:
            observer.created(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Destroy the object. Doing so twice, or after the display, is harmless."""
        if is_forked():
            return
        with self.display._lock:
            with _holding:
                if self._closed:
                    return
                self._invalidate()
                self._holds += 1
            del self.display._resources[self]
            try:
                self._detach()
            finally:
                self._drop()
        for observer in observers:
            observer.destroyed(self)

    def _hold(self, thread: Thread | None = None) -> None:
        """Put off freeing until `_drop`. With a thread, keep all other threads away too."""
        if thread and self._owner and self._owner.is_kept and c_link.program_has_python:
            # Python's `join` returns just before its thread ends, and lets go of this.
            deadline = time.monotonic() + _TIME_TO_END
            while self._owner not in (None, thread) and time.monotonic() < deadline:
                time.sleep(0.001)
        with _holding:
            self._require_open()
            if thread is not None:
                if self._owner not in (None, thread):
                    raise BadAccess(f"{self} is current in {self._owner}; release it there first.")
                self._owner = thread
            self._holds += 1

    def _drop(self) -> None:
        with _holding:
            self._holds -= 1
            if self._holds:
                return
            self._owner = None
            if not self._closed:
                return
        self._free()

    def _detach(self) -> None:
        """Let go of the window system."""

    def _free(self) -> None:
        """Let go of the driver."""
