"""The run's timers: those of alarm and setitimer, of timer_create, and timerfds."""

import ctypes
import errno
import fcntl
import os
import re
import signal
import struct
from contextlib import suppress

from egl_tools.preload.clock.layout import NEVER, SECOND, EntryKind
from egl_tools.supervisor.scheduler import procfs
from egl_tools.supervisor.scheduler.descriptors import SharedDescriptor
from egl_tools.supervisor.scheduler.table import Table

_SET_TICKS = 0x40085400  # TFD_IOC_SET_TICKS
_SI_TIMER, _MOST_OVERRUNS = -2, 2**31 - 1
_POSIX_TIMER = re.compile(rb"ID: (\d+)\nsignal: (\d+)/(\w+)\nnotify: (\w+)/(\w+)\.(\d+)")
_libc = ctypes.CDLL(None)


class Timer:
    """Like a wait in the table, it takes its turn by its deadline, its kind and its order."""

    kind: EntryKind
    unit = 1
    """The nanoseconds in which its setting counts the part of a second."""
    deadline, interval, overruns = NEVER, 0, 0

    def __init__(self, table: Table, order: int, origin: int = 0) -> None:
        """`origin` is what its clock read at the start of the run."""
        self._table, self.order, self._origin = table, order, origin

    def setting(self) -> list[int]:
        """Give the four numbers of an itimerspec. What is left is rounded up, so never to none."""
        left = 0 if self.deadline == NEVER else max(self.deadline - self._table.now, 0)
        spans = self.interval // self.unit, -(-left // self.unit)
        return [part for span in spans for part in divmod(span, SECOND // self.unit)]

    def takes(self, setting: list[int]) -> bool:
        return min(setting) >= 0 and max(setting[1::2]) * self.unit < SECOND

    def set(self, setting: list[int], is_absolute: bool) -> None:
        """A time that has passed makes it expire at once: timer_settime(2)."""
        interval = min(setting[0] * SECOND + setting[1] * self.unit, NEVER)
        value = setting[2] * SECOND + setting[3] * self.unit
        start = -self._origin if is_absolute else self._table.now
        self.deadline = start + min(value, NEVER // 2) if value else NEVER
        # Only a timerfd keeps its interval when it is disarmed.
        self.interval = interval if value or self.kind == EntryKind.TIMERFD else 0
        self.overruns = 0
        self.expire()

    def expire(self) -> None:
        if (late := self._table.now - self.deadline) < 0:
            return
        count = 1 + late // self.interval if self.interval else 1
        later = min(self.deadline + count * self.interval, NEVER // 2)
        self.deadline = later if self.interval else NEVER
        self._notify(count)

    def is_saturated(self) -> bool:
        """Say whether its last expiry has not been collected, so that another would wake nobody."""
        raise NotImplementedError

    def _notify(self, count: int) -> None:
        raise NotImplementedError


class IntervalTimer(Timer):
    kind, unit = EntryKind.INTERVAL_TIMER, 1000

    def __init__(self, table: Table, order: int, pid: int) -> None:
        super().__init__(table, order)
        self._pid = pid

    def is_saturated(self) -> bool:
        return signal.SIGALRM in procfs.signals(self._pid, b"ShdPnd")

    def _notify(self, count: int) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.kill(self._pid, signal.SIGALRM)


class SignalTimer(Timer):
    """The newest POSIX timer of a process. For SIGEV_THREAD, a thread of libc's gets its signal."""

    kind = EntryKind.SIGNAL_TIMER
    _has_sent = False

    def __init__(self, table: Table, order: int, origin: int, pid: int) -> None:
        """Raise ValueError if /proc shows no timer."""
        super().__init__(table, order, origin)
        timers = _POSIX_TIMER.findall(procfs.read(f"{pid}/timers"))
        timer, number, value, how, whom, target = max(timers, key=lambda each: int(each[0]))
        self._pid, self._tid = pid, int(target) if whom == b"tid" else 0
        self._id, self._value = int(timer), int(value, 16)
        self._signal = 0 if how == b"none" else int(number)

    def is_saturated(self) -> bool:
        if not self._signal:
            return True
        owner, name = (self._tid, b"SigPnd") if self._tid else (self._pid, b"ShdPnd")
        return self._has_sent and self._signal in procfs.signals(owner, name)

    def _notify(self, count: int) -> None:
        """One signal is pending at most, and further expiries are overruns: timer_getoverrun(2)."""
        if not self._signal:
            return
        if self.is_saturated():
            self.overruns = min(self.overruns + count, _MOST_OVERRUNS)
        else:
            self._has_sent, self.overruns = True, min(count - 1, _MOST_OVERRUNS)
            details = struct.pack("iiQ", self._id, self.overruns, self._value)
            self._table.signal(self._pid, self._tid, self._signal, _SI_TIMER, details)


class DescriptorTimer(Timer):
    kind = EntryKind.TIMERFD

    def __init__(
        self, table: Table, order: int, origin: int, mark: int, file: int, holder: tuple[int, int]
    ) -> None:
        super().__init__(table, order, origin)
        self.mark, self._file = mark, file
        self._reset()
        self.copy = SharedDescriptor(file, holder)

    def set(self, setting: list[int], is_absolute: bool) -> None:
        self._reset()
        super().set(setting, is_absolute)

    def is_saturated(self) -> bool:
        return self._unread_ticks() > 0

    def _reset(self) -> None:
        """Give the real timer its mark. That also clears what was not read."""
        _libc.timerfd_settime(self._file, 0, struct.pack("4l", self.mark, 0, 0, 0), None)

    def _unread_ticks(self) -> int:
        return int(procfs.field(f"self/fdinfo/{self._file}", b"ticks"))

    def _notify(self, count: int) -> None:
        fcntl.ioctl(self._file, _SET_TICKS, struct.pack("Q", self._unread_ticks() + count))


def can_set_ticks(timerfd: int) -> bool:
    try:
        fcntl.ioctl(timerfd, _SET_TICKS, bytes(8))  # A kernel that can do it refuses zero.
    except OSError as error:
        return error.errno == errno.EINVAL
    return True
