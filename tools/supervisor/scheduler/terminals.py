"""Pseudo-terminals within a run, such as a terminal emulator's.

A kernel thread carries their bytes, so some may be on their way while the whole run sleeps. A poll
of the receiving end waits for those.
"""

import ctypes
import errno
import fcntl
import os
import select
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress

from egl_tools.supervisor.scheduler import causes, procfs

_PIDFD_GETFD = 438
_OPEN_PEER = 0x5441  # TIOCGPTPEER


class Terminals:
    def __init__(self, report: Callable[[str], None]) -> None:
        self._report = report
        self._masters: dict[str, tuple[int, int] | None] = {}
        """By the slave's path: a process and its descriptor, or None if it is not the run's."""

    def look_at(self, pid: int, family: Iterable[int]) -> None:
        """Take note of the terminal that a new program writes to."""
        path = procfs.link(f"{pid}/fd/1")
        if path.startswith("/dev/pts/") and path not in self._masters:
            places = ((each, n) for each in family for n in procfs.listing(f"{each}/fd"))
            with suppress(PermissionError):
                self._masters[path] = next((at for at in places if _is_master(*at, path)), None)

    def deliver(self) -> None:
        """Return once all that has been written has arrived."""
        for path, master in list(self._masters.items()):
            if master and not _is_master(*master, path):
                del self._masters[path]
            elif master:
                try:
                    _poll_both_ends(*master)
                except OSError as error:  # Any other says that it has just been closed.
                    if error.errno in (errno.EPERM, errno.ENOSYS):
                        self._report(causes.HIDDEN_TERMINAL)


def _poll_both_ends(pid: int, descriptor: int) -> None:
    with ExitStack() as stack:
        stack.callback(os.close, process := os.pidfd_open(pid))
        master = ctypes.CDLL(None, use_errno=True).syscall(_PIDFD_GETFD, process, descriptor, 0)
        if master < 0:
            raise OSError(ctypes.get_errno(), "pidfd_getfd")
        stack.callback(os.close, master)
        if not _poll(master) & select.POLLHUP:
            slave = fcntl.ioctl(master, _OPEN_PEER, os.O_RDWR | os.O_NOCTTY | os.O_CLOEXEC)
            stack.callback(os.close, slave)
            _poll(slave)
            _poll(master)  # For the echo


def _is_master(pid: int, descriptor: int, slave: str) -> bool:
    index = procfs.field(f"{pid}/fdinfo/{descriptor}", b"tty-index")
    return slave == f"/dev/pts/{index.decode()}"


def _poll(descriptor: int) -> int:
    poller = select.poll()
    poller.register(descriptor, select.POLLIN)
    return sum(events for _, events in poller.poll(0))
