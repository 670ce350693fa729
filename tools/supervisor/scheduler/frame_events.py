"""Wayland's frame callbacks and presentation feedback. frames.c tells how they arrive."""

import socket
import struct
from contextlib import suppress
from operator import attrgetter

from egl_tools.preload.clock.layout import FIRST_UPTIME, SECOND, FrameWord, TableEntry
from egl_tools.supervisor.scheduler.descriptors import SharedDescriptor
from egl_tools.supervisor.scheduler.table import FIRED, Table

_DISPLAY, _SYNC, _DESTROY = 1, 0, 0
_DONE, _PRESENTED, _DISCARDED, _VSYNC = 0, 1, 2, 1


def release(table: Table, first: TableEntry, compositors: dict[int, SharedDescriptor]) -> None:
    """Those of one connection that are due together come in one piece."""
    wanted = _batch(first)
    entries = sorted(
        (each for each in table.in_use() if _batch(each) == wanted), key=attrgetter("order")
    )
    requests = [_message(each.words[FrameWord.OBJECT_ID], _DESTROY) for each in entries]
    requests.append(_message(_DISPLAY, _SYNC, first.words[FrameWord.WAKEUP_ID]))
    for entry in entries:
        event = _event(entry, frame_length=1000 * SECOND // table.millihertz) or [0, 0]
        entry.event[: len(event)] = event
        entry.state = FIRED
    if connection := compositors.get(wanted[0]):
        words = [word for request in requests for word in request]
        sender = socket.socket(socket.AF_UNIX, fileno=connection.descriptor)
        with suppress(OSError):  # The program hears of a lost compositor by itself.
            sender.send(struct.pack(f"{len(words)}I", *words), socket.MSG_NOSIGNAL)
        sender.detach()


def _batch(entry: TableEntry) -> tuple[int, ...]:
    return entry.words[FrameWord.SOCKET_INODE], entry.state, entry.kind, entry.deadline


def _event(entry: TableEntry, frame_length: int) -> list[int] | None:
    """The callback of a surface that was destroyed gets none."""
    target, time = entry.words[FrameWord.OBJECT_ID], FIRST_UPTIME + entry.deadline
    is_discarded = entry.words[FrameWord.IS_DISCARDED]
    if not entry.words[FrameWord.IS_FEEDBACK]:
        return None if is_discarded else _message(target, _DONE, time * 1000 // SECOND)
    if is_discarded:
        return _message(target, _DISCARDED)
    count = entry.deadline // frame_length
    return _message(target, _PRESENTED, 0, *divmod(time, SECOND), frame_length, 0, count, _VSYNC)


def _message(target: int, opcode: int, *arguments: int) -> list[int]:
    return [target, (8 + 4 * len(arguments)) << 16 | opcode, *arguments]
