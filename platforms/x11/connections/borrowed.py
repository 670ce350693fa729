"""The program's own connection, whichever library made it.

Our requests take their turn among the program's. So they see all that it has asked for, pass its
grabs, and need neither the server's address nor a cookie.
"""

import _socket
import select
import struct
import time
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager

from egl.platform import PATIENCE, BorrowedSocket, CLibrary, ffi
from egl_platforms.x11.connections.address import peer_of
from egl_platforms.x11.connections.base import Connection, PendingReply, ServerError

# Another thread of the program may take our reply off the socket, so poll this often.
# The short time is used only once that has happened, because each poll costs.
_SHORT_POLL_INTERVAL, _LONG_POLL_INTERVAL = 0.00002, 0.002
_SEND_BUFFER = (_socket.SOL_SOCKET, _socket.SO_SNDBUF)
# With the usual 208 KiB, we and the server take turns. With twice that, both work at once.
_WANTED_SEND_BUFFER, _REMOTE_BAND_LENGTH = 1 << 18, 1 << 14
_POLLFD = struct.Struct("ihh")
_TIMESPEC = struct.Struct("ll")
_libc = CLibrary(None, {"ppoll": "int char* size_t char* H"})


class BorrowedConnection(Connection):
    def __init__(self, sock: _socket.socket) -> None:
        self.address, _ = self.peer = peer_of(sock)
        self.server = f"X server {self.address}"
        # Whether descriptors cross a local proxy shows on first use, as an error of the server's.
        self.passes_descriptors = self._is_local = sock.family == _socket.AF_UNIX
        self._socket = BorrowedSocket(sock.fileno())
        self._first_poll_interval = _LONG_POLL_INTERVAL

    def wait_for_reply(self, pending: PendingReply, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        interval, was_woken = self._first_poll_interval, True
        self.require_open()
        while not self._poll_for_reply(pending) and time.monotonic() < deadline:
            was_woken = self._wait_until_readable(interval)
            if not was_woken:
                self.require_open()
                interval = min(2 * interval, _LONG_POLL_INTERVAL)
        if not was_woken:
            self._first_poll_interval = _SHORT_POLL_INTERVAL

    def make_room_for_pixels(self) -> int:
        """The libraries wait for ever on a full socket, so send only what a writable one takes."""
        if not self._is_local:
            return _REMOTE_BAND_LENGTH
        self.require_open()
        with socket_at(self._socket.descriptor) as sock:
            if sock.getsockopt(*_SEND_BUFFER) < _WANTED_SEND_BUFFER:
                sock.setsockopt(*_SEND_BUFFER, _WANTED_SEND_BUFFER)
            # A local socket calls itself writable while three quarters of it are free.
            return sock.getsockopt(*_SEND_BUFFER) * 2 // 3

    def require_open(self) -> None:
        if not self._socket.is_open():
            raise ServerError(f"the program's connection to {self.server} is closed")

    @abstractmethod
    def _poll_for_reply(self, pending: PendingReply) -> bool:
        """Take in what has arrived, without waiting."""

    def _wait_until_writable(self) -> None:
        poller = select.poll()
        poller.register(self._socket.descriptor, select.POLLOUT)
        if not poller.poll(PATIENCE * 1000):
            raise self._timeout()

    def _wait_until_readable(self, seconds: float) -> bool:
        """Python's poll counts in milliseconds, which is too long for a frame."""
        polled = ffi.new("char[]", _POLLFD.pack(self._socket.descriptor, select.POLLIN, 0))
        _libc.ppoll(polled, 1, _TIMESPEC.pack(0, int(seconds * 1e9)), 0)
        return bool(_POLLFD.unpack_from(ffi.buffer(polled))[2] == select.POLLIN)


@contextmanager
def socket_at(descriptor: int) -> Iterator[_socket.socket]:
    """Use a descriptor as a socket, and leave it open."""
    sock = _socket.socket(fileno=descriptor)
    try:
        yield sock
    finally:
        sock.detach()
