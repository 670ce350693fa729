"""A connection of python-xlib. Its flushes and polls are used, since its waits have no limit."""

import os
import threading
from collections.abc import Callable, Sequence
from typing import Any, cast

from Xlib.error import ConnectionClosedError

from egl_platforms.x11 import protocol
from egl_platforms.x11.connections.base import Answer, Connection, ServerError
from egl_platforms.x11.connections.borrowed import BorrowedConnection
from egl_platforms.x11.connections.own import send_with_descriptor
from egl_platforms.x11.greeting import Setup

_SERIALS = 1 << 16


class PythonXlibConnection(BorrowedConnection):
    """Without `Xlib.threaded` its locks are dummies, and only one thread may touch it.

    Other threads are then served by a `substitute`, which can use the same server resources.
    """

    def __init__(self, display: Any, substitute: Callable[[], Connection]) -> None:
        super().__init__(display.socket)
        self.display = display
        self._substitute = substitute
        has_locks = isinstance(display.send_recv_lock, type(threading.Lock()))
        self._only_thread = None if has_locks else threading.get_ident()
        self._lock = threading.RLock()
        self._requests_sent = self._their_reads = 0
        self._unparsed = display.data_recv

    @property
    def is_usable_here(self) -> bool:
        return self._only_thread in (None, threading.get_ident())

    @property
    def setup(self) -> Setup:
        return cast("Setup", self.display.info)

    def new_id(self) -> int:
        if not self.is_usable_here:
            return self._substitute().new_id()
        return int(self.display.allocate_resource_id())

    def release_id(self, id: int) -> None:
        if self.is_usable_here:
            self.display.free_resource_id(id)

    def submit(
        self, requests: Sequence[bytes], answer: Answer | None = None, descriptor: int | None = None
    ) -> None:
        self._require_open()
        if not self.is_usable_here:
            self._substitute().submit(requests, answer, descriptor)
            return
        self._await_room()
        display = self.display
        with self._lock:
            if descriptor is not None:
                display.socket = _Courier(display, descriptor)
            for request in requests:
                kind = _Question if answer is not None and answer.expects_reply else _Request
                self._attempt(display.send_request, kind(request, answer), True)
                self._requests_sent += 1
                answer = None
            self._attempt(display.flush)

    def collect(self, answer: Answer, seconds: float) -> None:
        if self.is_usable_here:
            super().collect(answer, seconds)
        else:
            self._substitute().collect(answer, seconds)

    def forget(self, answer: Answer) -> None:
        if not self.is_usable_here:
            self._substitute().forget(answer)

    def activity(self) -> object:
        self._require_open()
        if not self.is_usable_here:
            return self._substitute().activity()
        with self._lock:
            self._note_their_reads()
            return (self.display.request_serial - self._requests_sent) % _SERIALS, self._their_reads

    def _has_come(self, answer: Answer) -> bool:
        if answer.packet is None:
            self._require_open()
            with self._lock:
                self._attempt(self.display.flush)
                self._attempt(self.display.pending_events)
        return answer.packet is not None

    def _attempt(self, method: Callable[..., object], *arguments: object) -> None:
        """Call a method of the display's, and note any events that it reads for the program."""
        self._note_their_reads()
        events = len(self.display.event_queue or ())
        try:
            method(*arguments)
        except ConnectionClosedError:
            raise ServerError(f"{self.server} is gone") from None
        self._their_reads += len(self.display.event_queue or ()) != events
        self._unparsed = self.display.data_recv

    def _note_their_reads(self) -> None:
        """Each read leaves a new object for the bytes that are not parsed yet."""
        self._their_reads += self._unparsed is not self.display.data_recv
        self._unparsed = self.display.data_recv


class _Request:
    """A request in the shape that python-xlib queues, which keeps its error to itself."""

    _serial = 0

    def __init__(self, packet: bytes, answer: Answer | None) -> None:
        self._binary = packet
        self._answer = answer or Answer(expects_reply=False)

    def _set_error(self, error: Any) -> bool:
        self._answer.packet = bytes((protocol.ERROR, error.code))
        return True


class _Question(_Request):
    _reply = None  # python-xlib looks only for the name.

    @property
    def sequence_number(self) -> int:
        return self._serial

    def _parse_response(self, packet: bytes) -> None:
        self._answer.packet = bytes(packet)


class _Courier:
    """Stands in for a display's socket until its next write, which then carries a descriptor."""

    def __init__(self, display: Any, descriptor: int) -> None:
        self._display = display
        self._socket = display.socket
        self._descriptor = os.dup(descriptor)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._socket, name)

    def send(self, data: bytes) -> int:
        self._display.socket = self._socket
        try:
            return send_with_descriptor(self._socket, data, self._descriptor)
        finally:
            os.close(self._descriptor)
