"""Stops the clock of a program that polls between sleeps, while it is left to settle.

Otherwise that clock would run on for as long as we look, and so further on a faster machine.
"""

import time
from collections.abc import Callable

from egl_tools.preload.clock.layout import SECOND
from egl_tools.supervisor.scheduler import causes

_LEAST_MOVES, _LEAST_SPAN = 500, 5 * SECOND
_LONGEST_SECONDS = 15.0


class PollingLimit:
    """It counts from the last frame or input: `since` in real time, and `now` on the clock."""

    def __init__(self, since: float, now: int, report: Callable[[str], None]) -> None:
        self.since, self._start, self._report = since, now, report
        self.is_reached = False
        self.moved_at = since
        """The real time of the last move that did not have to wait for real time."""
        self._moves = 0

    def allows_move(self, now: int, is_tied_to_real_time: bool) -> bool:
        """The scheduler asks this when the run is idle, and it is about to move the clock."""
        if self._moves >= _LEAST_MOVES and now - self._start >= _LEAST_SPAN:
            self.is_reached = True
            return False
        self._moves += 1
        if not is_tied_to_real_time:
            self.moved_at = time.monotonic()
        if self.moved_at - self.since > _LONGEST_SECONDS:
            self._report(causes.SLOW_POLLING.format(seconds=_LONGEST_SECONDS))
        return True
