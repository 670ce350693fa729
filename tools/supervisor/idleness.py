"""Tells a program that waits, as for input or on a dialog, from one that is slow."""

import time
from typing import NamedTuple

from egl_tools.supervisor.run import Run

IDLE_SECONDS = 30
_IDLE_LOAD = 0.05  # Of one processor: enough for a dialog that blinks or polls.
_SAMPLES, _LONGEST_SAMPLE_INTERVAL = 10, 1.0
_LEAST_LEAD = 1.0


class _Sample(NamedTuple):
    at: float
    clock: float
    work: float

    @property
    def lead(self) -> float:
        """How far the program's clock is ahead of real time, from an unknown start."""
        return self.clock - self.at


class Idleness:
    """A program waits if it has posted no frame and done next to no work, and now sleeps or polls.

    In a repeatable run, sleeps take no time. So a loop that polls between them keeps a processor
    busy, but it also makes the clock run ahead of real time, which work never does.
    One object follows one span of time, so two that are asked about in turn need one each.
    """

    def __init__(self, run: Run) -> None:
        self.run = run
        self._first = self._last = _Sample(0, 0, 0)
        self._quiet_since = self._work_before = 0.0

    def has_lasted(self, seconds: float, since: float) -> bool:
        """Ask this often. It says whether a program with no frame `since` has waited that long."""
        if not self._is_sample_due(seconds, since):
            return False
        before, process = self._last, self.run.process
        self._last = now = _Sample(
            time.monotonic(), self.run.clock_seconds, process.processor_seconds()
        )
        is_polling = now.lead - before.lead > (now.at - before.at) / 10
        if before.at < since:
            self._first, self._quiet_since, self._work_before = now, since, now.work
        elif is_polling:
            self._work_before = now.work
        elif abs(now.work - self._work_before) > _IDLE_LOAD * seconds:
            self._quiet_since, self._work_before = now.at, now.work
        if now.at - self._quiet_since < seconds:
            return False
        return not process.is_busy() or (is_polling and self._keeps_gaining())

    def _is_sample_due(self, seconds: float, since: float) -> bool:
        first_at = since + min(seconds, _LONGEST_SAMPLE_INTERVAL)
        next_at = self._last.at + min(seconds / _SAMPLES, _LONGEST_SAMPLE_INTERVAL)
        return time.monotonic() >= max(first_at, next_at)

    def _keeps_gaining(self) -> bool:
        """The clock must still be moving, or this is work that follows one long sleep."""
        has_lead = self._last.lead - self._first.lead > _LEAST_LEAD
        return has_lead and self.run.clock_seconds > self._last.clock
