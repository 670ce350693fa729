"""The clock, as Python inside the program sees it."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from egl.c_library import CLibrary
from egl.observer import Call, Observer

__all__ = ["Clock", "RealTimeCalls"]

_SIGNATURES = {
    "pyegl_is_repeatable": "int",
    "pyegl_end_frame": "void",
    "pyegl_real_time": "void int",
    "pyegl_awaiting_program": "void int",
}


class Clock:
    def __init__(self, library: CLibrary) -> None:
        self._library = library

    @classmethod
    def find(cls) -> Clock | None:
        """Give the run's clock, or None if the run is not repeatable."""
        library = CLibrary(None, _SIGNATURES)
        is_there = library.address("pyegl_is_repeatable") and library.pyegl_is_repeatable()
        return cls(library) if is_there else None

    def advance(self) -> None:
        """End a frame. What the program's other threads have to do until then is done first."""
        self._library.pyegl_end_frame()

    @contextmanager
    def real_time(self) -> Iterator[None]:
        """Give this thread the real time and real chance. The run's clock stands meanwhile."""
        self._library.pyegl_real_time(1)
        try:
            yield
        finally:
            self._library.pyegl_real_time(-1)

    def observer(self) -> RealTimeCalls:
        """Give an observer to put first in `egl.observer.observers`."""
        return RealTimeCalls(self._library)


class RealTimeCalls(Observer, threading.local):
    """Keeps time real in calls that do not come through libEGL.so.1: those of the Python API."""

    def __init__(self, library: CLibrary) -> None:
        self._library = library
        self._is_in_call = False

    def calling(self, command: str) -> None:
        if not self._is_in_call:
            self._is_in_call = True
            self._library.pyegl_real_time(1)
        if command.startswith("eglClientWaitSync"):
            self._library.pyegl_awaiting_program(True)

    def called(self, call: Call) -> None:
        if self._is_in_call:
            self._is_in_call = False
            self._library.pyegl_awaiting_program(False)
            self._library.pyegl_real_time(-1)
