"""Tells a program that waits, as for input or on a dialog, from one that is slow."""

import time
from typing import NamedTuple

from egl_tools.supervisor.run import Run

IDLE_SECONDS = 30
_IDLE_LOAD = 0.05  # Of one processor: enough for a dialog that blinks or polls.
_SAMPLES, _LATEST_FIRST_SAMPLE = 10, 1.0
_LEAST_LEAD = 1.0


class _Sample(NamedTuple):
    at: float
    work: float
    lead: float
    """How far the program's clock is ahead of real time, from an unknown start."""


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
        now, run = time.monotonic(), self.run
        if now - since < min(seconds, _LATEST_FIRST_SAMPLE):
            return False
        if now - self._last.at < min(seconds / _SAMPLES, _LATEST_FIRST_SAMPLE):
            return False
        clock, before = run.clock_seconds, self._last
        sample = self._last = _Sample(now, run.process.processor_seconds(), clock - now)
        is_ahead = sample.lead - before.lead > (now - before.at) / 10
        if before.at < since:
            self._first, self._quiet_since, self._work_before = sample, since, sample.work
        elif is_ahead:
            self._work_before = sample.work
        elif abs(sample.work - self._work_before) > _IDLE_LOAD * seconds:
            self._quiet_since, self._work_before = now, sample.work
        if now - self._quiet_since < seconds:
            return False
        if not run.process.is_busy():
            return True
        # The clock must still be moving, or this is work that follows one long sleep.
        is_polling = is_ahead and sample.lead - self._first.lead > _LEAST_LEAD
        return is_polling and run.clock_seconds > clock
