"""Tells a throwaway window, which a toolkit makes only to ask about the driver."""

from collections import defaultdict
from contextlib import suppress

from egl.platform import Buffer
from egl_tools.failure import Failure
from egl_tools.supervisor.swap import Swap, WindowId
from egl_tools.supervisor.timeouts import with_timeout

_MOST_FRAMES = 3
DOUBT = (
    "the picture is from a hidden window that has only just begun. Toolkits make such windows as "
    "they start, so ask for a later frame if it is not the program's."
)


class Successors:
    """Keeps the frames of other windows for as long as the first to post may be a throwaway."""

    def __init__(self) -> None:
        self._swaps: dict[WindowId, list[Swap]] = defaultdict(list)

    def in_place_of(self, first: Swap, its_frames: int, other: Swap) -> list[Swap]:
        """Give the other window's frames so far if it takes the first's place, and else none.

        A program may also do all its work in a hidden window. So the other must be on the screen,
        or have posted more.
        """
        if other.window.platform == "x11" and may_be_one(first, its_frames):
            with suppress(Failure):
                other.pixels()  # They can be had only during the swap.
                self._swaps[other.window].append(other)
                if len(self._swaps[other.window]) > its_frames or _is_shown(other):
                    return self._swaps.pop(other.window)
        return []


def may_be_one(swap: Swap, frames: int) -> bool:
    with suppress(Failure):
        return frames <= _MOST_FRAMES and swap.window.platform == "x11" and not _is_shown(swap)
    return False


def is_blank(frame: Buffer) -> bool:
    return frame.size == (1, 1) or not frame.to_rgba()[..., :3].any()


def _is_shown(swap: Swap) -> bool:
    from egl_tools.servers import x11_client

    handle = int(swap.window.handle)
    return with_timeout(lambda: x11_client.is_shown(swap.x11_variables, handle), seconds=2)
