"""The scheduler's copies of the program's timerfds and Wayland sockets."""

import os
import socket
import struct
from collections.abc import Iterable
from contextlib import suppress

from egl_tools.preload.clock.layout import FrameWord, TableEntry
from egl_tools.supervisor.scheduler import procfs

_DISPLAY, _SYNC, _DESTROY = 1, 0, 0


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


def release_frame_events(connection: int, events: list[TableEntry]) -> None:
    """Destroy their regions, and ask for a wakeup: wayland_frames.c tells why."""
    regions = (each.words[FrameWord.OBJECT_ID] for each in events)
    requests = [struct.pack("IHH", region, _DESTROY, 8) for region in regions]
    requests.append(struct.pack("IHHI", _DISPLAY, _SYNC, 12, events[0].words[FrameWord.WAKEUP_ID]))
    sender = socket.socket(socket.AF_UNIX, fileno=connection)
    with suppress(OSError):  # The program hears of a lost compositor by itself.
        sender.send(b"".join(requests), socket.MSG_NOSIGNAL)
    sender.detach()


def _identity(pid: int | str, descriptor: int) -> tuple[str, bytes] | None:
    """Timerfds share an inode, so each is marked with an interval of its own."""
    try:
        link = os.readlink(f"/proc/{pid}/fd/{descriptor}")
    except (FileNotFoundError, ProcessLookupError):
        return None
    is_timer = link == "anon_inode:[timerfd]"
    return link, procfs.field(f"{pid}/fdinfo/{descriptor}", b"it_interval") if is_timer else b""
