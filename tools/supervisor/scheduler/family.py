"""The processes of a run, and whether they are idle: nothing can happen until the clock moves.

The kernel is asked, so no kind of wait is missed. A thread that is woken shows as running at once,
even if it gets no processor for a long time. The GL driver's threads count too, and so does the
window system: a server that sleeps has answered all that it was asked.
"""

import itertools
import os
import time
from collections.abc import Callable, Iterator
from enum import Enum, auto

from egl_tools.preload.clock.layout import LibraryCause, TableEntry
from egl_tools.supervisor.scheduler import causes, procfs
from egl_tools.supervisor.scheduler.procfs import ProcFile, WatchedProcess, WatchedThread
from egl_tools.supervisor.scheduler.table import WAITING, Table, free
from egl_tools.supervisor.scheduler.terminals import Terminals

_IN_VFORK = (b"kernel_clone", b"_do_fork", b"wait_for_vfork_done")
_SERVER_SECONDS = 2.0
_MOST_NEW_IDS = 100
_MANY_THREADS = 32


class Activity(Enum):
    BUSY = auto()
    IDLE = auto()
    IDLE_BUT_FOR_SOME = auto()
    """Threads are running, but none that is waited for."""


class Family:
    def __init__(self, table: Table, path: str, report: Callable[[str], None]) -> None:
        self._table, self._path, self._report = table, os.fsencode(path), report
        self.processes: dict[int, WatchedProcess] = {}
        self.by_place: dict[int, WatchedProcess] = {}
        self.servers: dict[int, WatchedThread] = {}
        self.on_exit: Callable[[int, bool], None] = lambda pid, has_ended: None
        """It is called when a process has ended, or else made an exec."""
        self.is_in_pyegl = self.is_timing_out = False
        """Whether a thread was so at the last look. It may be asleep, but on real time."""
        self.counts_pauses = True
        """Whether a thread that is asleep in an idle run has its busy time start anew."""
        self.first_to_join = 0
        self.cpu_time = 0
        """It changes whenever any of their threads runs."""
        self._serials = itertools.count()
        self._last_busy: WatchedThread | None = None
        self._may_be_reaping = False
        self._load = ProcFile("loadavg")
        self._newest_id = 0
        self._terminals = Terminals(report)

    def join(self, pid: int) -> int:
        """Give a place in the table to a process that is new, or has just made an exec."""
        self.first_to_join = self.first_to_join or pid
        self._drop_gone()
        if pid not in self.processes or self.processes[pid].serial is None:
            # Children race to get here, so the elder ones are entered first.
            if parent := self.processes.get(procfs.parent_of(pid)):
                self.adopt(parent.children())
            self.adopt([pid])
        self._terminals.look_at(pid, self.processes)
        before = self.processes[pid]
        place = before.place or next(n for n in itertools.count(1) if n not in self.by_place)
        if place == len(self._table.processes):
            self._report(causes.OF_THE_LIBRARY[LibraryCause.TABLE_FULL])
            return 0
        self._free_entries(before)
        self.processes[pid] = self.by_place[place] = WatchedProcess(pid, before.serial)
        self.processes[pid].place = place
        self.processes[pid].list_threads()
        self._table.processes[place].serial = before.serial
        return place

    def thread_of(self, entry: TableEntry) -> WatchedThread | None:
        """Until its exec, the child of a vfork makes its entries in its parent's name."""
        if (process := self.by_place.get(entry.process)) is None:
            return None
        if thread := process.thread(entry.thread):
            return thread
        self.adopt(children := process.children())
        for each in (process, *(self.processes[pid] for pid in children)):
            each.list_threads()
            if thread := each.thread(entry.thread):
                return thread
        return None

    def await_server(self, pid: int) -> None:
        server, pause, end = self.servers[pid], 20e-6, time.monotonic() + _SERVER_SECONDS
        while server.is_awaited and server.state() in (b"R", b"D"):
            time.sleep(pause)
            pause = min(2 * pause, 1e-3)
            if time.monotonic() > end and server.busy_seconds() > _SERVER_SECONDS:
                server.is_awaited = False
                self._report(causes.SLOW_SERVER.format(seconds=_SERVER_SECONDS))
        server.note_idle()

    def activity(
        self, is_excused: Callable[[WatchedThread], bool], changes: int, moves_clock: bool
    ) -> Activity:
        """`is_excused` is asked of each running thread, and may decide not to wait for it.

        `changes` is the table's count when it was searched. A later entry may be a request.
        """
        if (last := self._last_busy) and last.state() == b"R" and not is_excused(last):
            return Activity.BUSY  # So it mostly is, and this is the cheaper look.
        cpu_time = self._total_cpu_time()
        self.is_in_pyegl = self.is_timing_out = False
        self._note_real_sleepers()
        self._terminals.deliver()
        asleep, excused = list[WatchedThread](), False
        for thread, state in self._states(moves_clock):
            if self._is_asleep(thread, state):
                asleep.append(thread)
            elif is_excused(thread):
                excused = True
            else:
                self._last_busy = thread
                return Activity.BUSY
        *_, running, last_id = self._load.read().split() or (b"", b"0")
        newest_id = int(last_id)
        if any(map(self._has_changed, [*self.processes.values()])) or self._has_children(newest_id):
            return Activity.BUSY
        # Threads are seen one by one. If none has run meanwhile, they all slept at the same time.
        # A thread's time is booked only after it shows as asleep, though, and a hypervisor can
        # stop it in between. So unless we alone run, we look again for one that it has woken.
        is_alone = running.startswith(b"1/")
        self._note_real_sleepers()
        if not (is_alone or excused) and any(each.state() == b"R" for each in asleep):
            return Activity.BUSY
        self.cpu_time = self._total_cpu_time()
        if (self.cpu_time != cpu_time and not excused) or self._table.changes != changes:
            return Activity.BUSY
        self._newest_id, self._last_busy, self._may_be_reaping = newest_id, None, False
        if self.counts_pauses:
            for thread in asleep:
                thread.note_idle()
        return Activity.IDLE_BUT_FOR_SOME if excused else Activity.IDLE

    def all_ids(self) -> Iterator[int]:
        """Give those of the processes, and then of their children, some of which may be new."""
        processes = [*self.processes.values()]
        yield from (process.pid for process in processes)
        yield from (pid for process in processes for pid in process.children())

    def look_around(self) -> None:
        """Notice what has started or ended, even if nothing waits for the clock."""
        for process in [*self.processes.values()]:
            self._has_changed(process)
        # These get no serial, since a short-lived one is seen here in some runs only.
        for pid in self.all_ids():
            self.processes[pid] = self.processes.get(pid) or WatchedProcess(pid)
        self.check_clocks()

    def close(self) -> None:
        self.processes, self.by_place, self.servers, self._last_busy = {}, {}, {}, None
        self._load.close()

    def check_clocks(self) -> None:
        """Report those without the clock. One that sleeps has had its time to load the library.

        Python runs ldconfig, which is static, to find a library. No time comes into that.
        """
        for process in self.processes.values():
            if process.has_ended or (process.place and process.maps.read(1)):
                continue
            is_asleep, name = process.leader_state() == b"S", procfs.name_of(process.pid)
            maps = procfs.read(f"{process.pid}/maps")
            if is_asleep and maps and self._path not in maps and "ldconfig" not in name:
                self._report(causes.REAL_TIME_CHILD.format(name=name))
                self._free_entries(process)

    def _note_real_sleepers(self) -> None:
        """Ask before and after the states, since such a sleep may begin or end meanwhile."""
        for place in self.by_place:
            counts = self._table.processes[place]
            self.is_in_pyegl |= counts.threads_in_pyegl > 0
            self.is_timing_out |= counts.threads_timing_out > 0

    def _states(self, moves_clock: bool) -> Iterator[tuple[WatchedThread, bytes]]:
        for server in self.servers.values():
            yield server, server.state() or b"Z"
        for process in self.processes.values():
            for thread in self._worth_reading(process, moves_clock):
                if state := thread.state():
                    yield thread, state
                else:
                    del process.threads[thread.tid]

    def _worth_reading(self, process: WatchedProcess, moves_clock: bool) -> list[WatchedThread]:
        """Among many threads, pass over those that still wait for the clock, where that is safe.

        It is if we are all that runs on the machine. Otherwise a signal may just have woken a
        sleeper, to run a handler or to end it. The latter wakes the main thread too.
        """
        threads = [*process.threads.values()]
        if len(threads) < _MANY_THREADS:
            return threads
        is_quiet = b" 1/" in self._load.read()
        if not is_quiet and (
            moves_clock or process.leader_state() != b"S" or process.may_run_handlers()
        ):
            return threads
        worth_reading = []
        for thread in threads:
            wait = thread.last_wait
            if wait is None or wait.state != WAITING or wait.thread != thread.own_id:
                wait = thread.last_wait = self._table.wait_of(process.place, thread.own_id)
            if wait is None or (wait.needs_signal and not is_quiet):
                worth_reading.append(thread)
        return worth_reading

    def _has_changed(self, process: WatchedProcess) -> bool:
        """Say whether it has threads that were not seen, or has ended, and so woken its parent."""
        count = process.thread_count()
        if not count:
            self._drop_gone()
        elif count != len(process.threads):
            process.list_threads()
        elif count == 1 and not process.has_ended and process.leader_state() == b"Z":
            self._end(process)
        else:
            return False
        return True

    def _is_asleep(self, thread: WatchedThread, state: bytes) -> bool:
        if state == b"T":  # The others go on without one that is stopped, if there are any.
            is_last = all(map(_is_stopped, self.processes.values()))
            return not (is_last or thread.tid in self.servers)
        if state == b"t":  # The clock stands for a debugger, but not for a tracer that sleeps.
            tracer = self.processes.get(procfs.tracer_of(thread.tid))
            return bool(tracer and tracer.place in (each.process for each in self._table.waiting()))
        if state == b"D":  # The parent of a vfork waits as if for a disk.
            return procfs.read(f"{thread.path}/wchan") in _IN_VFORK
        # A thread that collects a dead child shows as asleep, although it works. Its wchan is "0"
        # then. But so is every wchan on some kernels, and that of a process which is not ours.
        if state == b"S" and self._may_be_reaping and procfs.read(f"{thread.path}/wchan") == b"0":
            return not (os.path.exists(f"/proc/{thread.path}/exe") and procfs.has_wchan())
        return state in (b"S", b"Z")

    def _has_children(self, newest_id: int) -> bool:
        """A child counts from its start, although it may be long before it loads the library."""
        new_ids, processes = range(self._newest_id + 1, newest_id + 1), [*self.processes.values()]
        if 0 < self._newest_id <= newest_id and len(new_ids) < _MOST_NEW_IDS:
            unknown = (n for n in new_ids if not any(n in each.threads for each in processes))
            if not any(procfs.parent_of(n) in self.processes for n in unknown):
                return False
        self.adopt([pid for process in processes for pid in process.children()])
        return len(self.processes) > len(processes)

    def adopt(self, pids: list[int]) -> None:
        for pid in pids:
            process = self.processes[pid] = self.processes.get(pid) or WatchedProcess(pid)
            if process.serial is None:
                process.serial = next(self._serials)

    def _drop_gone(self) -> None:
        for process in [each for each in self.processes.values() if not each.thread_count()]:
            del self.processes[process.pid]
            self._end(process)

    def _end(self, process: WatchedProcess) -> None:
        process.has_ended = self._may_be_reaping = True
        self._free_entries(process)
        if self.by_place.pop(process.place, None):
            self._table.processes[process.place].id = 0
        process.place = 0
        # It shows as dead just before it wakes its parent. This list is locked until it has.
        procfs.read("thread-self/children")

    def _free_entries(self, process: WatchedProcess) -> None:
        if process.place:
            for entry in self._table.in_use():
                if entry.process == process.place:
                    free(entry)
            place = self._table.processes[process.place]
            place.threads_in_pyegl = place.threads_timing_out = 0
        self.on_exit(process.pid, process.has_ended)

    def _total_cpu_time(self) -> int:
        return sum(map(procfs.cpu_time, [*self.servers, *self.processes]))


def _is_stopped(process: WatchedProcess) -> bool:
    return all(thread.state() in (b"T", b"Z") for thread in process.threads.values())
