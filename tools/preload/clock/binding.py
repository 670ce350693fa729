"""The clock, as Python inside the program sees it."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from egl.observer import Call, Observer
from egl.platform import CLibrary

if TYPE_CHECKING:
    from egl import WindowSurface

__all__ = ["Clock"]

_SIGNATURES = {
    "pyegl_run": "int64_t*",
    "pyegl_end_frame": "void int64_t",
    "pyegl_real_time": "int int",
    "pyegl_count_thread": "int int",
}
_NOW, _FIRST_TICK, _MILLIHERTZ = range(3)  # The first fields of TableLayout, in layout.py


class _Pace:
    """A swap lasts until a frame's length has passed since that window's swap before."""

    first_tick = ticks = 0
    was_late = False

    def end_of_frame(self, run: Any) -> int:
        """A program that is always late sets its own pace, and the swap adds nothing to that.

        After a single long sleep the swap takes its full time, or two frames would show one time.
        """
        self.ticks += 1
        is_late = self._tick(run) < run[_NOW]
        if is_late:
            run[_FIRST_TICK] = self.first_tick = run[_NOW]
            self.ticks = 0 if self.was_late else 1
        self.was_late = is_late
        return self._tick(run)

    def _tick(self, run: Any) -> int:
        return self.first_tick - int(-self.ticks * 10**12 // run[_MILLIHERTZ])  # Rounded up


class Clock:
    def __init__(self, library: CLibrary) -> None:
        self._library = library
        self._run = library.pyegl_run()
        self._observer = _ClockObserver(library, {})

    @classmethod
    def find(cls) -> Clock | None:
        """Give the run's clock, or None if the run is not repeatable."""
        library = CLibrary(None, _SIGNATURES)
        is_there = library.address("pyegl_run") and library.pyegl_run()
        return cls(library) if is_there else None

    def observer(self) -> Observer:
        """Give the observer to put first in `egl.observer.observers`."""
        return self._observer

    def advance(self) -> None:
        """End the frame that this thread has just posted, once the others have done their work.

        Each window has its own pace, so time goes no faster for a program that has several.
        """
        library, end = self._library, self._observer.pace.end_of_frame(self._run)
        if not _handles_alarms():
            library.pyegl_end_frame(end)
            return
        # Python runs its handler only once that call has returned, so stay out of pyegl until then.
        depth = library.pyegl_real_time(0)
        try:
            library.pyegl_real_time(-depth)
            library.pyegl_end_frame(end)
        finally:
            library.pyegl_real_time(depth)

    @contextmanager
    def real_time(self) -> Iterator[None]:
        """Give this thread the real time and real randomness. The run's clock stands meanwhile."""
        self._library.pyegl_real_time(1)
        change = self._library.pyegl_count_thread(1)
        try:
            yield
        finally:
            self._library.pyegl_count_thread(-change)
            self._library.pyegl_real_time(-1)


def _handles_alarms() -> bool:
    signal = sys.modules.get("signal")  # To import it would take SIGINT from a program in C.
    return signal is not None and callable(signal.getsignal(signal.SIGALRM))


class _ClockObserver(Observer, threading.local):
    """Keeps time real in the Python API's calls, which do not come through libEGL.so.1."""

    def __init__(self, library: CLibrary, paces: dict[object, _Pace]) -> None:
        self._library = library
        self._paces = paces
        self._is_in_call = False
        self.pace = _Pace()
        """That of the window to which this thread posted last."""

    def calling(self, command: str) -> None:
        if not self._is_in_call:
            self._is_in_call = True
            self._library.pyegl_real_time(1)
        if command.startswith("eglClientWaitSync"):
            # It waits for another thread of the program, which may have to sleep first.
            self._library.pyegl_count_thread(-1)

    def called(self, call: Call) -> None:
        if self._is_in_call:
            self._is_in_call = False
            self._library.pyegl_count_thread(1)
            self._library.pyegl_real_time(-1)

    def presented(self, surface: WindowSurface) -> None:
        self.pace = self._paces.setdefault(surface, _Pace())

    def destroyed(self, resource: object) -> None:
        self._paces.pop(resource, None)
