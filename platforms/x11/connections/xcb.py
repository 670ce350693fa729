"""A connection of XCB, or the one beneath Xlib.

XCB is safe from any thread, and never calls Xlib's error handlers, which end the program.
"""

import os
import threading
from collections.abc import Sequence
from functools import cache, cached_property
from struct import Struct

from egl import NotInitialized
from egl.platform import CLibrary, ffi
from egl_platforms.x11 import connection_setup, protocol
from egl_platforms.x11.connections.base import PendingReply, ServerError
from egl_platforms.x11.connections.borrowed import BorrowedConnection, socket_at

# With either of the first two, an error stays out of the program's event queue (xcbext.h).
_CHECKED, _DISCARDED, _RAW = 1, 4, 2
# An xcb_protocol_request_t. We set the number of pieces, and whether there is no reply.
_REQUEST_INFO = Struct("NPx?0P")
_NO_ID = 0xFFFFFFFF
_SIGNATURES = {
    "xcb_connection_has_error": "int H",
    "xcb_discard_reply64": "void H uint64_t",
    "xcb_flush": "int H",
    "xcb_generate_id": "uint32_t H",
    "xcb_get_file_descriptor": "int H",
    "xcb_get_setup": "char* H",
    "xcb_poll_for_reply64": "int H uint64_t char** char**",
    "xcb_send_request_with_fds64": "uint64_t H int P char* unsigned int*",
    "xcb_total_read": "uint64_t H",
}
_SINCE_1_14 = "xcb_total_read"
# XCB's replies come from the program's malloc, which need not be the C library's.
_allocator = CLibrary(None, {"free": "void P"})


@cache
def _library() -> CLibrary:
    library = CLibrary("libxcb.so.1", _SIGNATURES)
    if missing := [name for name in library.missing() if name != _SINCE_1_14]:
        raise NotInitialized(f"libxcb is too old to have {missing[0]}; install 1.13 or later.")
    return library


class XcbConnection(BorrowedConnection):
    def __init__(self, handle: int) -> None:
        self._xcb = _library()
        self._handle = handle
        with socket_at(self._xcb.xcb_get_file_descriptor(handle)) as sock:
            super().__init__(sock)
        self._counts_reads = bool(self._xcb.address(_SINCE_1_14))
        self._lock = threading.RLock()
        self._requests_sent = self._bytes_read = 0
        # Five iovecs. XCB may use the two that come before those that it is given.
        self._all_vectors = ffi.new("char*[10]")
        self._vectors = self._all_vectors + 4
        self._lengths = ffi.cast("size_t*", self._vectors + 1)

    @cached_property
    def setup(self) -> connection_setup.Setup:
        self.require_open()
        if not (start := self._xcb.xcb_get_setup(self._handle)):
            raise self._gone()
        length = connection_setup.length(ffi.unpack(start, 8))
        if (setup := connection_setup.parse(ffi.unpack(start, length))) is None:
            raise ServerError(f"{self.server} sent a malformed setup reply")
        return setup

    def new_id(self) -> int:
        self.require_open()
        if (id := self._xcb.xcb_generate_id(self._handle)) != _NO_ID:
            return int(id)
        raise self._gone() if self._xcb.xcb_connection_has_error(self._handle) else MemoryError

    def submit(
        self,
        requests: Sequence[protocol.Request],
        pending: PendingReply | None = None,
        fd: int | None = None,
    ) -> None:
        self.require_open()
        self._wait_until_writable()
        for request in requests:
            self._queue(request, pending, fd)
            pending = fd = None
        if not self._xcb.xcb_flush(self._handle):
            raise self._gone()

    def discard_reply(self, pending: PendingReply) -> None:
        if self._socket.is_open():
            self._xcb.xcb_discard_reply64(self._handle, pending.serial)

    def activity(self) -> object:
        self.require_open()
        with self._lock:
            # The number of a request counts all before it, even those in Xlib's buffer. This one
            # costs no system call: it leaves with the next that matters.
            return self._activity_at(self._queue(protocol.NO_OPERATION))

    def _activity_at(self, serial: int) -> object:
        if not self._counts_reads:
            return object()  # The program may have read an event at any time.
        bytes_read = self._xcb.xcb_total_read(self._handle)
        return serial - self._requests_sent, bytes_read - self._bytes_read

    def _queue(
        self, request: protocol.Request, pending: PendingReply | None = None, fd: int | None = None
    ) -> int:
        flags = _RAW | (_DISCARDED if pending is None else _CHECKED)
        pieces = (request,) if isinstance(request, bytes) else request
        kind = _REQUEST_INFO.pack(len(pieces), 0, pending is None or not pending.expects_reply)
        fds = ffi.NULL if fd is None else [os.dup(fd)]  # XCB closes them.
        with self._lock:
            for n, piece in enumerate(pieces):
                self._vectors[2 * n], self._lengths[2 * n] = ffi.from_buffer(piece), len(piece)
            serial: int = self._xcb.xcb_send_request_with_fds64(
                self._handle, flags, self._vectors, kind, fd is not None, fds
            )
            self._requests_sent += 1
            if pending is not None:
                pending.serial, pending.activity = serial, self._activity_at(serial)
        if not serial:
            raise self._gone()
        return serial

    def _poll_for_reply(self, pending: PendingReply) -> bool:
        if pending.packet is not None:
            return True
        found = ffi.new("char*[2]")
        # From libxcb 1.13 on, this reads the socket too.
        if not self._xcb.xcb_poll_for_reply64(self._handle, pending.serial, found, found + 1):
            return False
        reply, error = found
        if reply or error:
            words = ffi.cast("uint32_t*", reply)[1] if reply else 0
            try:
                pending.packet = ffi.unpack(reply or error, 32 + 4 * words)
            finally:
                _allocator.free(reply or error)
            with self._lock:
                self._bytes_read += 32 + 4 * words
        elif pending.expects_reply:
            raise self._gone()
        return True

    def _gone(self) -> ServerError:
        return ServerError(f"{self.server} is gone")
