"""The shared table. In tools/preload/clock/, layout.py has its fields and table.h its rules."""

import ctypes
import mmap
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import Structure, byref, c_bool, c_int32, c_int64
from pathlib import Path

from egl_tools.preload import clock
from egl_tools.preload.clock.layout import (
    SI_WAKING,
    WAKING_SIGNAL,
    EntryKind,
    EntryState,
    TableEntry,
    TableLayout,
)

FREE, CLAIMED, WAITING, FIRED = map(int, EntryState)
_FUTEX_WAIT, _FUTEX_WAKE = 0, 1
_PROCESS_SHARED = _ROBUST = 1
_libc = ctypes.CDLL(None)


class _SystemCalls(Structure):
    _fields_ = (("futex", c_int32), ("rt_sigqueueinfo", c_int32), ("rt_tgsigqueueinfo", c_int32))


class Table(TableLayout):
    _memory: mmap.mmap
    _control: ctypes.CDLL
    _calls: _SystemCalls

    @classmethod
    def create(cls, path: Path) -> "Table":
        with path.open("w+b") as file:
            file.truncate(ctypes.sizeof(cls))
            memory = mmap.mmap(file.fileno(), 0)
        table = cls.from_buffer(memory)
        table._memory = memory
        table._control = ctypes.CDLL(clock.library("libpyegl-scheduler.so"))
        table._control.pyegl_swap_state.restype = c_bool
        table._calls = _SystemCalls.in_dll(table._control, "pyegl_system_calls")
        return table

    @contextmanager
    def served(self) -> Iterator[None]:
        """Show the run's processes that they have a scheduler, for as long as this thread lives."""
        attributes = byref(c_int64())
        _libc.pthread_mutexattr_init(attributes)
        _libc.pthread_mutexattr_setpshared(attributes, _PROCESS_SHARED)
        _libc.pthread_mutexattr_setrobust(attributes, _ROBUST)
        _libc.pthread_mutex_init(self.scheduler, attributes)
        _libc.pthread_mutex_lock(self.scheduler)
        try:
            yield
        finally:
            _libc.pthread_mutex_unlock(self.scheduler)

    def first(self) -> tuple[int | None, int]:
        """Give the number of the entry to fire next, and the real time until which none may."""
        held_until = c_int64()
        number = self._control.pyegl_first_entry(byref(self), byref(held_until))
        return None if number < 0 else number, held_until.value

    def wait_of(self, place: int, thread: int) -> TableEntry | None:
        """Give the entry of that thread's sleep or timed wait, if it is in one."""
        start, size = Table.entries.offset, ctypes.sizeof(TableEntry)
        head = struct.pack("4i", WAITING, EntryKind.TIMEOUT, place, thread)
        found = self._memory.find(head, start, start + size * self.entries_used)
        return None if found < 0 else self.entries[(found - start) // size]

    def in_use(self) -> list[TableEntry]:
        return [entry for entry in self.entries[: self.entries_used] if entry.state != FREE]

    def await_change(self, seen: int, seconds: float) -> None:
        """Sleep, for less than a second, unless `changes` differs from `seen` or an entry comes."""
        timeout = struct.pack("2q", 0, int(seconds * 1e9))
        _libc.syscall(self._calls.futex, byref(self, _CHANGES), _FUTEX_WAIT, seen, timeout)

    def nudge(self) -> None:
        """End `await_change`, from another thread."""
        self.changes += 1
        _libc.syscall(self._calls.futex, byref(self, _CHANGES), _FUTEX_WAKE, 1)

    def fire(self, entry: TableEntry, pid: int = 0, tid: int = 0) -> None:
        """Make it FIRED and wake its thread, unless the owner has taken it back."""
        needs_signal = entry.needs_signal
        if not self._control.pyegl_swap_state(byref(entry), WAITING, FIRED):
            return
        if needs_signal:
            self.signal(pid, tid, WAKING_SIGNAL, SI_WAKING)
        else:
            _libc.syscall(self._calls.futex, byref(entry), _FUTEX_WAKE, 1)

    def signal(self, pid: int, tid: int, number: int, code: int, timer: bytes = b"") -> None:
        """Queue a signal for a thread or, if `tid` is 0, for its process."""
        details = struct.pack("i4xi4x112s", number, code, timer)
        if tid:
            _libc.syscall(self._calls.rt_tgsigqueueinfo, pid, tid, number, details)
        else:
            _libc.syscall(self._calls.rt_sigqueueinfo, pid, number, details)


_CHANGES = Table.changes.offset


def free(entry: TableEntry) -> None:
    entry.process = 0
    entry.state = FREE
