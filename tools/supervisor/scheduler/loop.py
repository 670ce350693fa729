"""The scheduler's thread, and its rules for when the clock may move."""

import ctypes
import errno
import os
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from operator import attrgetter
from pathlib import Path

from egl_tools import options
from egl_tools.failure import Failure
from egl_tools.preload import clock
from egl_tools.preload.clock.layout import LONGEST_GRACE, SECOND, EntryKind, TableEntry
from egl_tools.supervisor.scheduler import causes, frame_events, procfs
from egl_tools.supervisor.scheduler.family import Activity, Family
from egl_tools.supervisor.scheduler.polling import PollingLimit
from egl_tools.supervisor.scheduler.procfs import WatchedThread
from egl_tools.supervisor.scheduler.requests import Requests
from egl_tools.supervisor.scheduler.table import Table
from egl_tools.supervisor.scheduler.timers import Timer

_SHORTEST_POLL, _LONGEST_POLL, _LOOK_INTERVAL = 20e-6, 4e-3, 0.1
_SET_TIMERSLACK = 29

# Seconds of processor time, after which a thread is no longer waited for.
_SHORTER_LIMIT, _LONGER_LIMIT = 5.0, 15.0
_STALL_SECONDS = 1.0
_MOST_STARTS = 5000
"""After so many thread starts in a row they count as work, or such a loop would stop the clock."""

_LEAD = SECOND // 4
"""After a write to an external server, the clock may get this far ahead of real time."""

_turn = attrgetter("deadline", "kind", "order")


class Scheduler:
    """Runs from its making until `close`. `folder` is private to the run, and has a short path."""

    def __init__(self, folder: Path, fps: float, variables: Mapping[str, str]) -> None:
        path = str(folder.absolute() / "clock")
        self.variables = clock.environment(variables, path)
        """Those that were given, with what puts a program on this clock."""
        self._limits = _limits(variables)
        self._causes: dict[str, None] = {}
        self._table = Table.create(Path(path))
        self._table.millihertz = max(round(fps * 1000), 1)
        self._family = Family(self._table, path, self._report)
        self._requests = Requests(self._table, self._family, path, self._report)
        self._family.on_exit = self._requests.drop_timers
        self._last_move = time.monotonic_ns()
        self._stall: tuple[int, int] | None = None
        """The run's processor time when a thread was first seen asleep in pyegl, and the looks."""
        self._orders_new_threads = True
        self._starts_in_a_row = 0
        self._program: int | None = None
        self._holds: set[int] = set()
        self._polling_limit: PollingLimit | None = None
        self._is_limit_renewed = self._is_closing = False
        has_begun = threading.Event()
        self._thread = threading.Thread(target=self._run, args=[has_begun.set], daemon=True)
        self._thread.start()
        has_begun.wait()

    @property
    def seconds(self) -> float:
        """The clock's reading."""
        return float(self._table.now / SECOND)

    def expect(self, pid: int) -> None:
        """This is the program, so it must be the first to join."""
        self._program = pid

    @contextmanager
    def holding(self) -> Iterator[None]:
        """The clock stands, for however long this thread keeps one of the program's waiting."""
        self._holds.add(threading.get_ident())
        try:
            yield
        finally:
            self._holds.remove(threading.get_ident())

    def limit_polling(self, since: float) -> PollingLimit:
        """Set the limit that counts from that real time, or renew it."""
        if self._polling_limit is None or self._polling_limit.since != since:
            self._polling_limit = PollingLimit(since, self._table.now, self._report)
        self._is_limit_renewed = True
        return self._polling_limit

    def expire_polling_limit(self, at_once: bool = False) -> None:
        """Lift it, unless it has been renewed since the last call."""
        if at_once or not self._is_limit_renewed:
            self._polling_limit = None
        self._is_limit_renewed = False

    def causes(self, has_ended: bool = False) -> list[str]:
        """Say why the run is not repeatable, as far as is known yet."""
        bits = self._table.causes
        found = [text for bit, text in causes.OF_THE_LIBRARY.items() if bits >> bit & 1]
        found += list(self._causes)
        if self._table.has_lost_a_signal:
            found.append(causes.LOST_SIGNAL)
        first = self._family.first_to_join
        if (first and self._program not in (None, first)) or (has_ended and not first):
            found.append(causes.NO_PROCESS)
        return [f"not repeatable: {text}" for text in dict.fromkeys(found)]

    def close(self) -> None:
        """Whatever still runs gets the real time."""
        self._is_closing = True
        self._table.nudge()
        self._thread.join()

    def _report(self, cause: str) -> None:
        self._causes[cause] = None

    def _run(self, on_begin: Callable[[], None]) -> None:
        ctypes.CDLL(None).prctl(_SET_TIMERSLACK, ctypes.c_ulong(1000), 0, 0, 0)
        try:
            with self._table.served():
                on_begin()
                if not os.path.exists(f"/proc/self/task/{threading.get_native_id()}/children"):
                    self._report(causes.NO_PROC_FILE.format(name="children"))
                self._serve()
        except Exception as error:
            is_limit = isinstance(error, OSError) and error.errno == errno.EMFILE
            self._report(causes.NO_DESCRIPTOR if is_limit else causes.FAILED.format(error=error))
        self._release_all()

    def _release_all(self) -> None:
        for entry in self._table.waiting():
            self._end_wait(entry)
        self._requests.close()
        self._family.close()

    def _serve(self) -> None:
        table, pause, last_look = self._table, _SHORTEST_POLL, time.monotonic()
        while True:
            if time.monotonic() > last_look + _LOOK_INTERVAL:
                self._family.look_around()
                last_look = time.monotonic()
            seen = table.changes
            entry, held_until = table.first()
            if self._is_closing:
                return
            if entry and entry.kind < EntryKind.THREAD_START:
                if table.is_waiting(entry) and table.changes == seen:  # Or it may be another's.
                    self._requests.answer(entry)
            elif (first := self._first_of(entry)) is None:
                table.await_change(seen, _LOOK_INTERVAL)
            elif self._fire_if_due(first, held_until, seen):
                pause, self._stall = _SHORTEST_POLL, None
            else:
                table.await_change(seen, pause)
                pause = min(pause * 1.3, _LONGEST_POLL)
            if table.changes != seen:
                pause, self._stall = _SHORTEST_POLL, None

    def _first_of(self, entry: TableEntry | None) -> TableEntry | Timer | None:
        """Give what comes first, of the table's first entry and the timers."""
        waiting: list[TableEntry | Timer] = [entry] if entry else []
        return min([*waiting, *self._armed_timers()], key=_turn, default=None)

    def _armed_timers(self) -> list[Timer]:
        horizon = self._table.horizon
        return [timer for timer in self._requests.timers.values() if timer.deadline <= horizon]

    def _fire_if_due(self, first: TableEntry | Timer, held_until: int, seen: int) -> bool:
        deadline = first.deadline  # Its owner may free it at any time.
        if not self._is_due(first, held_until, seen) or self._table.changes != seen:
            return False
        limit, now = self._polling_limit, self._table.now
        is_tied_to_real_time = bool(held_until or self._causes)
        if limit and deadline > now and not limit.allows_move(now, is_tied_to_real_time):
            return False
        is_start = first.kind == EntryKind.THREAD_START
        self._starts_in_a_row = self._starts_in_a_row + 1 if is_start else 0
        self._family.counts_pauses = self._starts_in_a_row < _MOST_STARTS
        self._fire(first, deadline)
        return True

    def _is_due(self, first: TableEntry | Timer, held_until: int, seen: int) -> bool:
        table, family = self._table, self._family
        if first.kind == EntryKind.THREAD_START:
            # It takes no time, and its thread may have a lock that a held one needs: Python's.
            if family.activity(self._is_excused_at_start, seen, moves_clock=False) is Activity.BUSY:
                return False
            return not family.is_timing_out or self._has_stalled()
        if self._is_held(first.deadline, held_until):
            self._stall = None
            return False
        if self._causes and (owner := self._waiter(first)) and not owner.is_awaited:
            owner.is_awaited = True  # Whatever took it so long is over.
            owner.note_idle()
        moves_clock = first.deadline > table.now
        activity = family.activity(self._is_excused, seen, moves_clock)
        if activity is Activity.BUSY or self._is_held(first.deadline, held_until):
            return False
        family.check_clocks()
        if activity is Activity.IDLE_BUT_FOR_SOME:
            return bool(first.deadline - table.now <= time.monotonic_ns() - self._last_move)
        # A thread that spins may have a lock that pyegl needs, so it goes on if that takes no time.
        awaits_pyegl = family.is_in_pyegl and (moves_clock or first.kind != EntryKind.SPIN)
        return not (awaits_pyegl or family.is_timing_out) or self._has_stalled()

    def _has_stalled(self) -> bool:
        """A thread that sleeps in pyegl for a second may need something from one that waits for us.

        It may wake now and then to look, so a little work counts as none. The second is counted in
        looks at an idle run, so that it does not pass while the run or we wait for a processor.
        """
        cpu_time = self._family.cpu_time
        if not self._stall or cpu_time - self._stall[0] > SECOND // 20:
            self._stall = cpu_time, 0
        self._stall = self._stall[0], self._stall[1] + 1
        if self._stall[1] * _LONGEST_POLL < _STALL_SECONDS:
            return False
        self._report(causes.STALLED_CALL.format(seconds=_STALL_SECONDS))
        return True

    def _is_held(self, deadline: int, held_until: int) -> bool:
        """The supervisor may hold a thread, or an external server may owe one an answer."""
        table, real_now = self._table, time.monotonic_ns()
        # A held thread that waits for Python's lock is not counted, since its owner may need us.
        places = self._family.by_place
        if self._holds and any(table.processes[each].threads_in_pyegl > 0 for each in places):
            return True
        waited, ahead = real_now - table.real_requested_at, deadline - table.requested_at
        return bool(real_now < held_until or (waited < LONGEST_GRACE and ahead > waited + _LEAD))

    def _is_excused_at_start(self, thread: WatchedThread) -> bool:
        if thread.has_yielded or not thread.is_awaited:
            return True
        if self._orders_new_threads and thread.busy_seconds() > self._limits[0]:
            self._orders_new_threads = False
            name = procfs.name_of(thread.tid)
            self._report(causes.BUSY_AT_START.format(name=name, seconds=self._limits[0]))
        return not self._orders_new_threads

    def _is_excused(self, thread: WatchedThread) -> bool:
        shorter, longer = self._limits
        if thread.is_awaited and (seconds := thread.busy_seconds()) > shorter:
            kinds = {each.kind for each in self._table.in_use()}
            limit = shorter if EntryKind.END_OF_FRAME in kinds else longer
            if seconds > limit:
                thread.is_awaited, self._last_move = False, time.monotonic_ns()
                name = procfs.name_of(thread.tid)
                self._report(causes.BUSY_THREAD.format(name=name, seconds=limit))
        return not thread.is_awaited

    def _waiter(self, first: TableEntry | Timer) -> WatchedThread | None:
        if isinstance(first, Timer) or first.kind < EntryKind.SPIN:
            return None
        return self._family.thread_of(first)

    def _fire(self, first: TableEntry | Timer, deadline: int) -> None:
        table = self._table
        if isinstance(first, Timer):
            if self._requests.drop_if_closed(first):
                return
            if deadline > table.now and first.is_saturated():
                deadline = self._next_that_wakes() or deadline
        elif self._is_cut_short(first):
            self._report(causes.SLOW_ANSWER.format(seconds=LONGEST_GRACE / SECOND))
        if table.now < deadline <= table.horizon:
            table.now, self._last_move = deadline, time.monotonic_ns()
        if isinstance(first, Timer):
            first.expire()
        else:
            self._end_wait(first)

    def _is_cut_short(self, wait: TableEntry) -> bool:
        """Say whether it would give an outside server longer for its answer than we have."""
        table = self._table
        follows_request = 0 < wait.held_until - table.real_requested_at < 2 * LONGEST_GRACE
        return bool(follows_request and wait.deadline - table.requested_at > LONGEST_GRACE)

    def _next_that_wakes(self) -> int | None:
        """A saturated timer wakes nobody, so its expiries can be added at once."""
        table = self._table
        if self._causes or time.monotonic_ns() - table.real_requested_at < LONGEST_GRACE:
            return None  # The clock may be tied to real time.
        deadlines = [timer.deadline for timer in self._armed_timers() if not timer.is_saturated()]
        deadlines += (entry.deadline for entry in table.waiting())
        return min((each for each in deadlines if each <= table.horizon), default=None)

    def _end_wait(self, entry: TableEntry) -> None:
        if entry.kind == EntryKind.FRAME_EVENT:
            frame_events.release(self._table, entry, self._requests.compositors)
        elif entry.needs_signal and (thread := self._family.thread_of(entry)):
            self._table.fire(entry, thread.pid, thread.tid)
        else:
            self._table.fire(entry)


def _limits(variables: Mapping[str, str]) -> tuple[float, float]:
    if not (text := variables.get("PYEGL_BUSY_SECONDS")):
        return _SHORTER_LIMIT, _LONGER_LIMIT
    try:
        return options.seconds(text), options.seconds(text)
    except ValueError as error:
        raise Failure(f"PYEGL_BUSY_SECONDS: {error}") from None
