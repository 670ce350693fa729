"""Threads and processes as /proc shows them. Ids are those of our own PID namespace."""

import os
import resource
import signal
import time
from contextlib import suppress
from functools import cached_property

from egl_tools.preload.clock.layout import WAKING_SIGNAL, TableEntry

_TICKS_PER_SECOND = os.sysconf("SC_CLK_TCK")
_KEPT_DESCRIPTORS = resource.getrlimit(resource.RLIMIT_NOFILE)[0] // 2
_NEVER_SENT = {signal.SIGSEGV, signal.SIGBUS, signal.SIGSYS, 33, WAKING_SIGNAL}
"""Most programs handle these, but do not send them to wake a thread. 33 is libc's."""


def read(path: str) -> bytes:
    """Give a file of /proc, or nothing if its process has gone or is not ours to look at."""
    try:
        with open(f"/proc/{path}", "rb", buffering=0) as file:
            return file.readall()
    except (FileNotFoundError, ProcessLookupError, PermissionError):
        return b""


def listing(path: str) -> list[int]:
    try:
        return [int(name) for name in os.listdir(f"/proc/{path}")]
    except (FileNotFoundError, ProcessLookupError):
        return []


def field(path: str, name: bytes) -> bytes:
    """Give a value from a file with lines of the form "name: value"."""
    return read(path).partition(b"\n" + name + b":")[2].partition(b"\n")[0].strip()


def link(path: str) -> str:
    try:
        return os.readlink(f"/proc/{path}")
    except OSError:
        return ""


def signals(tid: int, name: bytes) -> set[int]:
    """Give one of the sets in a thread's status."""
    mask = int(field(f"{tid}/status", name) or b"0", 16)
    return {bit + 1 for bit in range(mask.bit_length()) if mask >> bit & 1}


def parent_of(tid: int) -> int:
    return int(field(f"{tid}/status", b"PPid") or 0)


def tracer_of(tid: int) -> int:
    """Give the process that traces it, or 0."""
    tracer = field(f"{tid}/status", b"TracerPid").decode()
    return int(field(f"{tracer}/status", b"Tgid") or 0)


def is_receiving(pid: int) -> bool:
    """Say whether descriptors wait in one of its sockets. They are open, but in no process."""
    with suppress(PermissionError):
        return any(int(field(f"{pid}/fdinfo/{n}", b"scm_fds") or 0) for n in listing(f"{pid}/fd"))
    return False


def has_wchan() -> bool:
    """Say whether this kernel tells where a thread sleeps."""
    return any(read(f"self/task/{tid}/wchan") not in (b"0", b"") for tid in listing("self/task"))


def name_of(tid: int) -> str:
    return repr(read(f"{tid}/comm").decode(errors="replace").strip())


def cpu_time(pid: int) -> int:
    """Give the nanoseconds that a process has run, by the clock that clock_getcpuclockid names."""
    try:
        return time.clock_gettime_ns(~pid << 3 | 2)
    except OSError:
        return 0


class ProcFile:
    """One that is read often. It stays open if descriptors are plenty, which is much faster."""

    _descriptor: int | None = None

    def __init__(self, path: str) -> None:
        self._path = path
        with suppress(OSError):
            self._descriptor = os.open(f"/proc/{path}", os.O_RDONLY)
        if (self._descriptor or 0) > _KEPT_DESCRIPTORS:
            self.close()

    def close(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None

    __del__ = close

    def read(self, size: int = 512) -> bytes:
        if self._descriptor is None:
            return read(self._path)
        try:
            return os.pread(self._descriptor, size, 0)
        except ProcessLookupError:
            return b""


class WatchedThread:
    def __init__(self, pid: int, tid: int) -> None:
        self.path = f"{pid}/task/{tid}"
        self.pid, self.tid = pid, tid
        self.is_awaited = True
        self.has_yielded = False
        self.last_wait: TableEntry | None = None
        self._file = ProcFile(f"{self.path}/stat")
        self._stat = self._stat_when_idle = self._file.read()

    def state(self) -> bytes:
        """Give the letter that ps shows, or nothing once the thread has gone."""
        self._stat = self._file.read()
        place = self._stat.rfind(b")") + 2
        return self._stat[place : place + 1]

    def note_idle(self) -> None:
        self._stat_when_idle, self.has_yielded = self._stat, False

    def busy_seconds(self) -> float:
        """Give the processor time that it has used since the run was last idle."""
        return (_ticks(self._stat) - _ticks(self._stat_when_idle)) / _TICKS_PER_SECOND

    @cached_property
    def own_id(self) -> int:
        """Its id as it knows it, which differs in a PID namespace."""
        return int(field(f"{self.path}/status", b"NSpid").rpartition(b"\t")[2] or self.tid)


def _ticks(stat: bytes) -> int:
    return sum(map(int, stat.rpartition(b")")[2].split()[11:13]))  # utime and stime


class WatchedProcess:
    def __init__(self, pid: int, serial: int | None = None) -> None:
        self.pid, self.serial = pid, serial
        self.place = 0
        """Its place in the table, once it has joined."""
        self.has_ended = False
        self.threads: dict[int, WatchedThread] = {}
        self.maps = ProcFile(f"{pid}/maps")
        """It reads as empty from the next exec on."""

    def thread_count(self) -> int:
        try:
            return os.stat(f"/proc/{self.pid}/task").st_nlink - 2
        except (FileNotFoundError, ProcessLookupError):
            return 0

    def leader_state(self) -> bytes:
        return self.threads[self.pid].state() if self.pid in self.threads else b""

    def may_run_handlers(self) -> bool:
        """Say whether a signal may set one of its sleeping threads to work, the main one aside."""
        handled = signals(self.pid, b"SigCgt") - _NEVER_SENT
        if handled == {signal.SIGINT}:  # Python always has that, and runs it in its main thread.
            return "python" not in link(f"{self.pid}/exe")
        return bool(handled)

    def list_threads(self) -> None:
        self.threads = {
            tid: self.threads.get(tid) or WatchedThread(self.pid, tid)
            for tid in listing(f"{self.pid}/task")
        }

    def thread(self, own_id: int) -> WatchedThread | None:
        return next((each for each in self.threads.values() if each.own_id == own_id), None)

    def children(self) -> list[int]:
        """The kernel lists each thread's by age."""
        lists = (read(f"{self.pid}/task/{tid}/children") for tid in listing(f"{self.pid}/task"))
        return [int(pid) for each in lists for pid in each.split()]
