"""Answers what the library asks, and keeps the timers and sockets that it hands over."""

import itertools
import os
import socket
import struct
from collections.abc import Callable
from contextlib import suppress

from egl_tools.preload.clock.layout import TIMERFD_MARK, EntryKind, FrameWord, TableEntry
from egl_tools.supervisor.scheduler import causes, procfs, programs
from egl_tools.supervisor.scheduler.descriptors import SharedDescriptor
from egl_tools.supervisor.scheduler.family import Family
from egl_tools.supervisor.scheduler.procfs import WatchedThread
from egl_tools.supervisor.scheduler.table import Table, free
from egl_tools.supervisor.scheduler.timers import (
    DescriptorTimer,
    IntervalTimer,
    SignalTimer,
    Timer,
    can_set_ticks,
)

_ANCILLARY_SIZE = socket.CMSG_SPACE(4) + socket.CMSG_SPACE(12)


class Requests:
    def __init__(
        self, table: Table, family: Family, path: str, report: Callable[[str], None]
    ) -> None:
        self._table, self._family, self._report = table, family, report
        self.timers: dict[tuple[int, int, int], Timer] = {}
        """By kind, process and id. A timerfd belongs to no one process, and has 0."""
        self._marks = itertools.count(TIMERFD_MARK)
        self.compositors: dict[int, SharedDescriptor] = {}
        """By the socket's inode."""
        self._datagrams: dict[int, tuple[int, int | None]] = {}
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_PASSCRED, 1)
        self._socket.bind(f"{path}.socket")
        self._socket.setblocking(False)

    def answer(self, request: TableEntry) -> None:
        request.words[0] = self._result(request, *self._datagram_for(request))
        self._table.fire(request)

    def drop_timers(self, pid: int, has_ended: bool) -> None:
        """The timer of alarm outlives an exec, and POSIX timers do not: execve(2)."""
        for kind, owner, number in list(self.timers):
            if owner == pid and (has_ended or kind == EntryKind.SIGNAL_TIMER):
                del self.timers[kind, owner, number]
        self._drop_closed()

    def drop_if_closed(self, timer: Timer) -> bool:
        """Say whether it was a timerfd that nobody has open any more."""
        if not isinstance(timer, DescriptorTimer) or self._is_open(timer.copy, may_be_sent=True):
            return False
        del self.timers[timer.kind, 0, timer.mark]
        os.close(timer.copy.descriptor)
        return True

    def close(self) -> None:
        self._socket.close()
        timerfds = (each.copy for each in self.timers.values() if isinstance(each, DescriptorTimer))
        for each in (*timerfds, *self.compositors.values()):
            os.close(each.descriptor)

    def _drop_closed(self) -> None:
        for timer in list(self.timers.values()):
            self.drop_if_closed(timer)
        for inode in [key for key, copy in self.compositors.items() if not self._is_open(copy)]:
            os.close(self.compositors.pop(inode).descriptor)
            for event in self._table.in_use():
                is_event = event.kind == EntryKind.FRAME_EVENT
                if is_event and event.words[FrameWord.SOCKET_INODE] == inode:
                    free(event)

    def _is_open(self, copy: SharedDescriptor, may_be_sent: bool = False) -> bool:
        ids = self._family.all_ids
        if copy.is_open_in(ids()) or (may_be_sent and any(map(procfs.is_receiving, ids()))):
            return True
        return copy.is_open_in(ids())  # A process may have moved it to another number meanwhile.

    def _result(self, request: TableEntry, sender: int, descriptor: int | None) -> int:
        process = self._family.by_place.get(request.process)
        subject = request.words[0]
        match request.kind:
            case EntryKind.JOIN if sender:
                if not subject and programs.makes_inline_calls(sender):
                    self._report(causes.NO_DISPATCH.format(name=procfs.name_of(sender)))
                return self._family.join(sender)
            case EntryKind.ADD_TIMERFD if descriptor is not None:
                return self._add_timerfd(request, sender, descriptor)
            case EntryKind.ADD_SIGNAL_TIMER if process:
                return self._add_signal_timer(request, process.pid)
            case EntryKind.ADD_SERVER | EntryKind.ADD_COMPOSITOR if descriptor is not None:
                return self._add_server(descriptor, request.kind == EntryKind.ADD_COMPOSITOR)
            case EntryKind.AWAIT_SERVER:
                self._family.await_server(subject)
            case EntryKind.CLOSED:
                self._drop_closed()
            case EntryKind.FORKED if process:
                self._family.adopt(process.children())
            case EntryKind.YIELDED if thread := self._family.thread_of(request):
                thread.has_yielded = True
            case EntryKind.STARTING if thread := self._family.thread_of(request):
                self._check_program(request, thread)
            case kind if kind >= EntryKind.GET_TIMER and (
                thread := self._family.thread_of(request)
            ):
                return self._use_timer(request, thread.pid)
        return 0

    def _datagram_for(self, request: TableEntry) -> tuple[int, int | None]:
        """Give the sender and the descriptor, if that request came with a datagram."""
        if request.kind >= EntryKind.AWAIT_SERVER:
            return 0, None
        with suppress(BlockingIOError):
            while True:
                data, parts, flags, _ = self._socket.recvmsg(
                    4, _ANCILLARY_SIZE, socket.MSG_CMSG_CLOEXEC
                )
                if flags & socket.MSG_CTRUNC:
                    self._report(causes.NO_DESCRIPTOR)
                extras = {kind: struct.unpack_from("i", part)[0] for _, kind, part in parts if part}
                sent = extras[socket.SCM_CREDENTIALS], extras.get(socket.SCM_RIGHTS)
                self._datagrams[struct.unpack("I", data)[0]] = sent
        return self._datagrams.pop(self._table.number_of(request), (0, None))

    def _check_program(self, request: TableEntry, thread: WatchedThread) -> None:
        place, descriptor, has_variables = request.words[:3]
        with suppress(OSError, ValueError, OverflowError):  # Such a file does not start.
            name, search = os.fsdecode(self._table.programs[place].value).split("\n")
            folder = "cwd" if descriptor < 0 else f"fd/{descriptor}"
            path = programs.locate(f"/proc/{thread.path}/{folder}", name, search)
            if path and (cause := programs.why_on_real_time(path, has_variables)):
                self._report(cause)

    def _use_timer(self, request: TableEntry, pid: int) -> int:
        kind, number, *setting = request.words
        key = kind, 0 if kind == EntryKind.TIMERFD else pid, number
        if kind == EntryKind.INTERVAL_TIMER and key not in self.timers:
            self.timers[key] = IntervalTimer(self._table, request.order, pid)
        if (timer := self.timers.get(key)) is None or not timer.takes(setting):
            return False
        request.words[2:] = timer.setting()
        match request.kind:
            case EntryKind.SET_TIMER | EntryKind.SET_TIMER_ABSOLUTE:
                timer.set(setting, request.kind == EntryKind.SET_TIMER_ABSOLUTE)
            case EntryKind.GET_OVERRUNS:
                return timer.overruns + 1
            case EntryKind.DELETE_TIMER:
                del self.timers[key]
        return True

    def _add_timerfd(self, request: TableEntry, sender: int, descriptor: int) -> bool:
        if not can_set_ticks(descriptor):
            self._report(causes.NO_TICKS)
            os.close(descriptor)
            return False
        (original, origin), mark = request.words[:2], next(self._marks)
        self.timers[EntryKind.TIMERFD, 0, mark] = DescriptorTimer(
            self._table, request.order, origin, mark, descriptor, (sender, original)
        )
        self._table.has_timerfds = True
        return True

    def _add_signal_timer(self, request: TableEntry, pid: int) -> bool:
        number, origin = request.words[:2]
        try:
            timer = SignalTimer(self._table, request.order, origin, pid)
        except ValueError:
            self._report(causes.NO_PROC_FILE.format(name="timers"))
            return False
        self.timers[timer.kind, pid, number] = timer
        return True

    def _add_server(self, descriptor: int, is_kept: bool) -> int:
        with socket.socket(fileno=descriptor) as connection:
            peer = connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)
            if is_kept and (inode := os.fstat(descriptor).st_ino) not in self.compositors:
                self.compositors[inode] = SharedDescriptor(connection.detach())
        pid: int = struct.unpack_from("i", peer)[0]
        if not pid:
            self._report(causes.HIDDEN_SERVER)
        elif pid not in self._family.servers:
            self._family.servers[pid] = WatchedThread(pid, pid)
        return pid
