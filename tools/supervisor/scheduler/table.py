"""The shared table. In tools/preload/clock/, layout.py has its fields and table.h its rules."""

import ctypes
import errno
import mmap
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_bool, c_int32, c_int64
from itertools import compress, count
from pathlib import Path
from typing import Any

from egl_tools.preload import clock
from egl_tools.preload.clock.layout import (
    LONGEST_WAIT,
    NEVER,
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
_COLUMNS = ("state", "kind", "thread", "deadline", "held_until", "order")
_libc = ctypes.CDLL(None, use_errno=True)


class Table(TableLayout):
    _columns: dict[str, memoryview]
    """Each shows one field of all entries, which is many times faster to search."""
    _control: ctypes.CDLL
    _futex: int
    _signal_process: int
    _signal_thread: int
    has_lost_a_signal = False

    @classmethod
    def create(cls, path: Path) -> "Table":
        with path.open("w+b") as file:
            file.truncate(ctypes.sizeof(cls))
            memory = mmap.mmap(file.fileno(), 0)
        table = cls.from_buffer(memory)
        table._columns = {name: _column(memory, name) for name in _COLUMNS}
        table._control = ctypes.CDLL(clock.library("libpyegl-scheduler.so"))
        table._control.pyegl_swap_state.restype = c_bool
        numbers = (c_int32 * 3).in_dll(table._control, "pyegl_system_calls")
        table._futex, table._signal_process, table._signal_thread = numbers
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

    @property
    def horizon(self) -> int:
        """A later deadline is not waited for."""
        return int(self.now + LONGEST_WAIT)

    def first(self) -> tuple[TableEntry | None, int]:
        """Give the entry to fire next, and the real time until which none may."""
        used, columns = self.entries_used, self._columns
        is_waiting = [state == WAITING for state in columns["state"][:used]]
        turns = zip(
            columns["deadline"][:used], columns["kind"], columns["order"], count(), strict=False
        )
        deadline, _, _, number = min(compress(turns, is_waiting), default=(NEVER, 0, 0, 0))
        held_until = max(compress(columns["held_until"][:used], is_waiting), default=0)
        return self.entries[number] if deadline <= self.horizon else None, held_until

    def number_of(self, entry: TableEntry) -> int:
        return (ctypes.addressof(entry) - ctypes.addressof(self.entries)) // ctypes.sizeof(entry)

    def is_waiting(self, entry: TableEntry) -> bool:
        """If so, all that its owner wrote before can be seen, on any processor."""
        return bool(self._control.pyegl_swap_state(byref(entry), WAITING, WAITING))

    def wait_of(self, place: int, thread: int) -> TableEntry | None:
        """Give the entry of that thread's sleep or timed wait, if that is its first entry."""
        threads = self._columns["thread"][: self.entries_used].tolist()
        if thread not in threads:
            return None
        entry: TableEntry = self.entries[threads.index(thread)]
        is_wait = entry.state == WAITING and entry.kind == EntryKind.TIMEOUT
        return entry if is_wait and entry.process == place else None

    def in_use(self) -> list[TableEntry]:
        return [entry for entry in self.entries[: self.entries_used] if entry.state != FREE]

    def waiting(self) -> list[TableEntry]:
        return [entry for entry in self.in_use() if entry.state == WAITING]

    def await_change(self, seen: int, seconds: float) -> None:
        """Sleep, for less than a second, unless `changes` differs from `seen` or an entry comes."""
        timeout = struct.pack("2q", 0, int(seconds * 1e9))
        _libc.syscall(self._futex, byref(self, _CHANGES), _FUTEX_WAIT, seen, timeout)

    def nudge(self) -> None:
        """End `await_change`, from another thread."""
        self.changes += 1
        _libc.syscall(self._futex, byref(self, _CHANGES), _FUTEX_WAKE, 1)

    def fire(self, entry: TableEntry, pid: int = 0, tid: int = 0) -> None:
        """Make it FIRED and wake its thread, unless the owner has taken it back."""
        needs_signal = entry.needs_signal
        if not self._control.pyegl_swap_state(byref(entry), WAITING, FIRED):
            return
        if needs_signal:
            self.signal(pid, tid, WAKING_SIGNAL, SI_WAKING)
        else:
            _libc.syscall(self._futex, byref(entry), _FUTEX_WAKE, 1)

    def signal(self, pid: int, tid: int, number: int, code: int, timer: bytes = b"") -> None:
        """Queue a signal for a thread or, if `tid` is 0, for its process."""
        details = struct.pack("i4xi4x112s", number, code, timer)
        if tid:
            result = _libc.syscall(self._signal_thread, pid, tid, number, details)
        else:
            result = _libc.syscall(self._signal_process, pid, number, details)
        if result and ctypes.get_errno() != errno.ESRCH:
            self.has_lost_a_signal = True


_CHANGES = Table.changes.offset


def _column(memory: mmap.mmap, name: str) -> memoryview:
    code: Any = next(field[1] for field in TableEntry._fields_ if field[0] == name)._type_
    start, size = Table.entries.offset, struct.calcsize(code)
    numbers: memoryview = memoryview(memory)[start : start + Table.entries.size].cast(code)
    return numbers[getattr(TableEntry, name).offset // size :: ctypes.sizeof(TableEntry) // size]


def free(entry: TableEntry) -> None:
    entry.state, start = CLAIMED, TableEntry.kind.offset
    ctypes.memset(byref(entry, start), 0, ctypes.sizeof(entry) - start)
    entry.state = FREE
