"""Tells when a program's picture has stopped changing."""

import time
from collections.abc import Sequence
from contextlib import suppress

from egl.platform import Buffer, Rect
from egl_tools.supervisor.faults import SETTLED, due
from egl_tools.supervisor.idleness import Idleness
from egl_tools.supervisor.run import Run
from egl_tools.supervisor.swap import Swap

_STILL_SECONDS = 1.0
_LONGEST_FRAME_SECONDS = 5.0


class Settling:
    """A frame callback. The picture has settled once it has been the same for a second.

    With `fps`, that second is counted in frames for as long as frames come.
    """

    def __init__(self, run: Run, ignore: Sequence[Rect], fps: float | None) -> None:
        self._run, self._ignore, self._fps = run, ignore, fps
        self._picture: tuple[object, bytearray] | None = None
        self._changed_at = self._posted_at = time.monotonic()
        self._repeats = 0
        self._idleness = Idleness(run)

    def __call__(self, swap: Swap, window: int) -> None:
        if window != self._run.watched:
            return
        if swap.is_held:
            swap.request(["flush"])  # A program that goes on to sleep will be ended by a signal.
        picture = swap.size, _without(self._ignore, swap.pixels())
        self._posted_at = time.monotonic()
        self._repeats += 1
        # What is yet to be injected may change the picture, so the second starts after that.
        is_scheduled = any(fault.at != SETTLED for fault in self._run.injector.pending)
        if picture != self._picture or is_scheduled or self._run.injector.unfinished:
            self._picture, self._changed_at, self._repeats = picture, self._posted_at, 0

    def has_input_left(self) -> bool:
        return bool(due(self._run.injector.pending, SETTLED) or self._run.injector.unfinished)

    def fire_next(self) -> bool:
        """Give the next input that waits for a settled picture, and say whether there was any."""
        run = self._run
        if run.last_swap is None or not self.has_input_left():
            return False
        with suppress(OSError):  # A process that dies in a swap is reported by its exit.
            if run.injector.unfinished:  # A hold or a drag waits for a frame that does not come.
                run.injector.go_on(run.last_swap)
            else:
                run.injector.fire_pending(due(run.injector.pending, SETTLED)[0], run.last_swap)
        self._changed_at = self._posted_at = time.monotonic()
        self._repeats = 0
        return True

    def has_settled(self) -> bool:
        if self._fps is None and self._posted_at - self._changed_at >= _STILL_SECONDS:
            return True
        if self._fps is not None and self._repeats >= self._fps * _STILL_SECONDS:
            return True
        return has_stopped_drawing(self._idleness, since=self._posted_at)


def has_stopped_drawing(idleness: Idleness, since: float) -> bool:
    """Say whether a program that has posted no frame `since` then is waiting for input."""
    if not idleness.run.frames:
        return False
    if limit := idleness.run.limit_polling(since):
        if limit.is_reached:
            return True
        since = limit.moved_at
    # One that spins while it waits cannot be told from one with a slow frame, except by a limit.
    is_overdue = time.monotonic() - since > _LONGEST_FRAME_SECONDS
    return is_overdue or idleness.has_lasted(_STILL_SECONDS, since)


def _without(rectangles: Sequence[Rect], frame: Buffer) -> bytearray:
    pixels, (width, height) = bytearray(frame.memory), frame.size
    step = frame.format.bits_per_pixel // 8
    for x, top, across, down in rectangles:
        blank = bytes(step * max(min(across, width - x), 0))
        for y in range(top, min(top + down, height)):
            start = y * frame.stride + x * step
            pixels[start : start + len(blank)] = blank
    return pixels
