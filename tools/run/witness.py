"""Hears the probes of a run, and keeps what its verdict will rest on."""

import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from multiprocessing.connection import Connection, Listener
from pathlib import Path
from typing import Any

from egl.pixels import Buffer, PixelFormat, Size
from egl_tools.failure import Failure
from egl_tools.run import pattern
from egl_tools.run.plan import Plan
from egl_tools.run.recording import Recording
from egl_tools.testing import faults

_MOST_DISTINCT_ERRORS = 1000


class Witness:
    def __init__(self, plan: Plan, folder: Path) -> None:
        self._plan = plan
        self._address = str(folder / "socket")
        self._lock = threading.Lock()
        self.recording = None if plan.record is None else Recording(plan.record, folder)
        self.windows: dict[object, int] = {}
        self.frames = 0
        self.last_frame: Buffer | None = None
        self.is_over = False
        self.failure: Failure | None = None
        self.unstruck = list(plan.inject)
        self.unread_errors: Counter[str] = Counter()
        self.objects: dict[tuple[int, str], None] = {}
        self.undefined_pixels: dict[int, str] = {}

    @contextmanager
    def listening(self) -> Iterator[dict[str, str]]:
        """Serve probes, and give the environment variables that start one in each program."""
        with Listener(self._address, "AF_UNIX", backlog=64) as listener:
            threading.Thread(target=self._accept, args=[listener], daemon=True).start()
            yield {"PYEGL_OBSERVER": "egl_tools.run.probe:Probe", "PYEGL_SUPERVISOR": self._address}
        self._lock.acquire()  # From here on the record stands still.

    def _accept(self, listener: Listener) -> None:
        with suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=[listener.accept()], daemon=True).start()

    def _serve(self, link: "Connection[Any, Any]") -> None:
        with closing(link), suppress(OSError, EOFError):
            link.send(self._plan)
            while True:
                method, *arguments = link.recv()
                with self._lock:
                    answer = getattr(self, method)(*arguments)
                link.send(answer)

    # What probes report.

    def frame_came(
        self, window: object, layout: tuple[Size, PixelFormat, int], pixels: bytes
    ) -> tuple[list[faults.FrameFault], bool]:
        """Give the faults that are due, and whether this frame is the last."""
        plan = self._plan
        number = self.windows.setdefault(window, len(self.windows) + 1)
        frame = Buffer(*layout, memoryview(pixels))
        is_watched = number == (plan.window or 1) and self.frames != plan.frames
        self.frames += is_watched
        if plan.strict and number not in self.undefined_pixels:
            self._look_for_pattern(frame, number, is_watched)
        if not is_watched:
            return [], False
        self.last_frame = frame
        if self.recording is not None:
            try:
                self.recording.add(frame.to_rgba())
            except Failure as failure:
                self.failure = failure
        return faults.due(plan.inject, self.frames), self.frames == plan.frames or bool(
            self.failure
        )

    def fault_struck(self, fault: faults.Fault) -> None:
        if fault in self.unstruck:
            self.unstruck.remove(fault)

    def fault_was_refused(self, fault: faults.Fault, platform: str, reason: str) -> None:
        self.failure = Failure(f"{platform} cannot do {fault.text}: {reason}")

    def program_was_ended(self) -> None:
        self.is_over = True

    def error_came(self, text: str) -> None:
        if text in self.unread_errors or len(self.unread_errors) < _MOST_DISTINCT_ERRORS:
            self.unread_errors[text] += 1

    def error_was_read(self, text: str) -> None:
        self.unread_errors -= Counter([text])

    def object_came(self, pid: int, name: str) -> None:
        self.objects[pid, name] = None

    def object_went(self, pid: int, name: str) -> None:
        self.objects.pop((pid, name), None)

    def _look_for_pattern(self, frame: Buffer, window: int, is_watched: bool) -> None:
        if count := pattern.count_in(frame.to_rgba()):
            which = f"frame {self.frames}" if is_watched else f"a frame of window {window}"
            self.undefined_pixels[window] = f"{which} shows {count} undefined pixels"
