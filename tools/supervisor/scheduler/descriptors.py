"""The scheduler's copies of the program's timerfds and Wayland sockets."""

import os
from collections.abc import Iterable

from egl_tools.supervisor.scheduler import procfs


class SharedDescriptor:
    """Our copy of one of the program's. It must not keep open what the program has closed."""

    def __init__(self, descriptor: int, holder: tuple[int, int] = (0, 0)) -> None:
        """`holder` is a process and its descriptor, where the original is likely to be."""
        self.descriptor = descriptor
        self._identity = _identity("self", descriptor)
        self._holder = holder

    def is_open_in(self, pids: Iterable[int]) -> bool:
        """It may have been duplicated, inherited or sent, and closed in any way."""
        try:
            if _identity(*self._holder) == self._identity:
                return True
            # The newest descriptors come last.
            places = ((pid, n) for pid in pids for n in reversed(procfs.listing(f"{pid}/fd")))
            self._holder = next(each for each in places if _identity(*each) == self._identity)
        except StopIteration:
            return False
        except PermissionError:
            pass
        return True


def _identity(pid: int | str, descriptor: int) -> tuple[str, bytes] | None:
    """Timerfds share an inode, so each is marked with an interval of its own."""
    try:
        link = os.readlink(f"/proc/{pid}/fd/{descriptor}")
    except (FileNotFoundError, ProcessLookupError):
        return None
    is_timer = link == "anon_inode:[timerfd]"
    return link, procfs.field(f"{pid}/fdinfo/{descriptor}", b"it_interval") if is_timer else b""
