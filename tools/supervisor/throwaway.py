"""Tells a throwaway window, which a toolkit makes only to ask about the driver."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress

from egl.platform import Buffer
from egl_tools.failure import Failure
from egl_tools.supervisor.call_log import CallLog
from egl_tools.supervisor.swap import Swap, WindowId
from egl_tools.supervisor.timeouts import with_timeout

_MOST_FRAMES = 3
DOUBT = (
    "the picture is from a hidden window that has only just begun. Toolkits make such windows as "
    "they start, so ask for a later frame if it is not the program's."
)


class ThrowawayDetector:
    """Judges the first window to post, by its latest swap `first` and its number of `frames`."""

    def __init__(self, calls: CallLog, is_first_watched: bool) -> None:
        self.has_verdict = False
        """The program has run on past its last frame, and shown whose frame that was."""
        self._calls = calls
        self._is_first_watched = is_first_watched
        self._others: dict[WindowId, list[Swap]] = defaultdict(list)

    def may_look_past(self, first: Swap, frames: int) -> bool:
        """An EGL program is never let past its last frame, since its output would change."""
        return self._uses_glx and self._suspects(first, frames)

    def doubts(self, first: Swap, frames: int, picture: Callable[[], Buffer | None]) -> bool:
        """Say whether the picture may be a throwaway's. With EGL, it must also be blank."""
        if self.has_verdict or not self._suspects(first, frames):
            return False
        frame = picture()
        return frame is not None and (self._uses_glx or _is_blank(frame))

    def successor_frames(self, first: Swap, frames: int, other: Swap) -> list[Swap]:
        """Give the other window's frames so far if it takes the first's place, and else none.

        A program may also do all its work in a hidden window. So the other must be on the screen,
        or have posted more.
        """
        is_candidate = other.window != first.window and other.window.platform == "x11"
        if is_candidate and self._suspects(first, frames):
            with suppress(Failure):
                other.pixels()  # They can be had only during the swap.
                self._others[other.window].append(other)
                if len(self._others[other.window]) > frames or _is_shown(other):
                    return self._others.pop(other.window)
        return []

    @property
    def _uses_glx(self) -> bool:
        return self._calls.has_used("glXMake")

    def _suspects(self, first: Swap, frames: int) -> bool:
        if self._is_first_watched and frames <= _MOST_FRAMES and first.window.platform == "x11":
            with suppress(Failure):
                return not _is_shown(first)
        return False


def _is_blank(frame: Buffer) -> bool:
    return frame.size == (1, 1) or not frame.to_rgba()[..., :3].any()


def _is_shown(swap: Swap) -> bool:
    from egl_tools.servers import x11_client

    handle = int(swap.window.handle)
    return with_timeout(lambda: x11_client.is_shown(swap.x11_variables, handle), seconds=2)
