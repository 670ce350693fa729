"""A connection of python-xlib. Its flushes and polls are used, since its waits have no limit."""

import os
import threading
from collections.abc import Callable, Sequence
from typing import Any, cast

from Xlib.error import ConnectionClosedError

from egl_platforms.x11 import protocol
from egl_platforms.x11.connection_setup import Setup
from egl_platforms.x11.connections.base import PendingReply, ServerError
from egl_platforms.x11.connections.borrowed import BorrowedConnection
from egl_platforms.x11.connections.own import send_with_descriptor

_SERIALS = 1 << 16


class PythonXlibConnection(BorrowedConnection):
    def __init__(self, display: Any) -> None:
        super().__init__(display.socket)
        self.display = display
        self._lock = threading.RLock()
        self._requests_sent = self._their_reads = 0
        self._unparsed = display.data_recv

    @property
    def setup(self) -> Setup:
        return cast("Setup", self.display.info)

    def new_id(self) -> int:
        return int(self.display.allocate_resource_id())

    def release_id(self, id: int) -> None:
        self.display.free_resource_id(id)

    def submit(
        self,
        requests: Sequence[protocol.Request],
        pending: PendingReply | None = None,
        fd: int | None = None,
    ) -> None:
        self.require_open()
        self._wait_until_writable()
        display = self.display
        with self._lock:
            if pending is not None:
                pending.activity = self.activity()
            if fd is not None:
                display.socket = _DescriptorSender(display, fd)
            for request in requests:
                kind = _RequestWithReply if pending and pending.expects_reply else _XlibRequest
                self._call(display.send_request, kind(protocol.joined(request), pending), True)
                self._requests_sent += 1
                pending = None
            self._call(display.flush)

    def activity(self) -> object:
        self.require_open()
        with self._lock:
            self._note_their_reads()
            return (self.display.request_serial - self._requests_sent) % _SERIALS, self._their_reads

    def _poll_for_reply(self, pending: PendingReply) -> bool:
        if pending.packet is None:
            with self._lock:
                self._call(self.display.flush)
                self._call(self.display.pending_events)
        return pending.packet is not None

    def _call(self, method: Callable[..., object], *arguments: object) -> None:
        """Call a method of the display's, and note any events that it reads for the program."""
        self._note_their_reads()
        events = len(self.display.event_queue or ())
        try:
            method(*arguments)
        except ConnectionClosedError:
            raise ServerError(f"{self.server} is gone") from None
        if len(self.display.event_queue or ()) != events:
            self._their_reads += 1
        self._unparsed = self.display.data_recv

    def _note_their_reads(self) -> None:
        """Each read leaves a new object for the bytes that are not parsed yet."""
        if self._unparsed is not self.display.data_recv:
            self._their_reads += 1
            self._unparsed = self.display.data_recv


class _XlibRequest:
    """A request in the shape that python-xlib queues, which keeps its error to itself."""

    _serial = 0

    def __init__(self, packet: bytes, pending: PendingReply | None) -> None:
        self._binary = packet
        self._pending = pending or PendingReply(expects_reply=False)

    def _set_error(self, error: Any) -> bool:
        self._pending.packet = bytes((protocol.ERROR, error.code))
        return True


class _RequestWithReply(_XlibRequest):
    _reply = None  # python-xlib looks only for the name.

    @property
    def sequence_number(self) -> int:
        return self._serial

    def _parse_response(self, packet: bytes) -> None:
        self._pending.packet = bytes(packet)


class _DescriptorSender:
    """Stands in for a display's socket until its next write, which then carries a descriptor."""

    def __init__(self, display: Any, fd: int) -> None:
        self._display = display
        self._socket = display.socket
        self._fd = os.dup(fd)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._socket, name)

    def send(self, data: bytes) -> int:
        self._display.socket = self._socket
        try:
            return send_with_descriptor(self._socket, data, self._fd)
        finally:
            os.close(self._fd)
