"""A connection of our own, which unlike a borrowed one can select events.

libxcb would not do for it: that waits without limit to connect and to write, and prints refusals.
"""

import _socket
import os
import select
import struct
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress

from egl.platform import PATIENCE, BorrowedSocket
from egl_platforms.x11 import connection_setup, protocol
from egl_platforms.x11.connections.address import ServerAddress, peer_of
from egl_platforms.x11.connections.base import AccessDenied, Connection, PendingReply, ServerError

_HEADER = struct.Struct("=BxHI")
_LONG_PACKETS = (protocol.REPLY, protocol.GENERIC_EVENT)
_READ_LENGTH, _BAND_LENGTH = 1 << 16, 1 << 17


class OwnConnection(Connection):
    """Nothing here waits for the server but `setup`, `wait` and what is built on them."""

    def __init__(self, address: ServerAddress) -> None:
        self.address = address
        self.server = f"X server {address}"
        self.listeners: dict[int, list[Callable[[bytes], None]]] = {}
        """The event handlers of each window."""
        self.passes_descriptors = not address.host
        self._is_remote = bool(address.host)
        self._setup: connection_setup.Setup | None = None
        self._sent = self._processed = self._ids_used = 0
        self._spare_ids: list[int] = []
        self._pending: dict[int, PendingReply] = {}
        self._outgoing: deque[tuple[memoryview, int | None]] = deque()
        self._incoming = bytearray()
        self._lock = threading.RLock()
        self._progress = threading.Condition(self._lock)
        self._is_polled = False
        self._pid = os.getpid()
        self._failure: tuple[type[ServerError], str] | None = None
        self._socket = sock = address.connect()
        try:
            self.peer = peer_of(sock)
            self._readiness = BorrowedSocket(sock.fileno())
            self._arrivals = select.poll()
            self._arrivals.register(sock, select.POLLIN)
            request = connection_setup.request(*address.credentials(sock))
            self._outgoing.append((memoryview(request), None))
        except BaseException:
            sock.close()
            raise

    def is_set_up(self) -> bool:
        return self._setup is not None

    @property
    def setup(self) -> connection_setup.Setup:
        self.wait(self.is_set_up, PATIENCE)
        if self._setup is None:
            raise self._timeout()
        return self._setup

    def is_usable(self) -> bool:
        """Not once it has failed, and not in a forked child."""
        with suppress(ServerError):
            if self._pid == os.getpid():
                self.receive()
                return self._failure is None
        return False

    def new_id(self) -> int:
        setup = self.setup
        mask = setup.resource_id_mask
        with self._lock:
            self._ids_used += 1
            if (offset := self._ids_used * (mask & -mask)) <= mask:
                return setup.resource_id_base | offset
            if not self._spare_ids:
                raise MemoryError
            return self._spare_ids.pop()

    def release_id(self, id: int) -> None:
        # IDs come round only when fresh ones run out, so stale ones stay invalid for long.
        if self.owns(id) and self._ids_used > self.setup.resource_id_mask // 2:
            self._spare_ids.append(id)

    def owns(self, id: int) -> bool:
        setup = self._setup
        return setup is not None and id & ~setup.resource_id_mask == setup.resource_id_base

    def submit(
        self,
        requests: Sequence[protocol.Request],
        pending: PendingReply | None = None,
        fd: int | None = None,
    ) -> None:
        with self._lock:
            self._require_alive()
            fd = None if fd is None else os.dup(fd)
            if pending is not None:
                pending.serial, pending.activity = self._sent + 1, self.activity()
                self._pending[pending.serial] = pending
            self._outgoing.append((memoryview(b"".join(map(protocol.joined, requests))), fd))
            self._sent += len(requests)
            self._transfer(self._write)

    def wait_for_reply(self, pending: PendingReply, seconds: float) -> None:
        self.wait(lambda: pending.packet is not None, seconds)

    def discard_reply(self, pending: PendingReply) -> None:
        self._pending.pop(pending.serial, None)

    def activity(self) -> object:
        # Over a network, the program's own connection may get an event before ours does.
        return object() if self._is_remote else None

    def make_room_for_pixels(self) -> int:
        return _BAND_LENGTH

    def receive(self) -> None:
        """Take in what has arrived, without waiting for the server."""
        with self._lock:
            self._require_alive()
            if not self._is_polled:
                if self._outgoing or self._arrivals.poll(0):  # A read that fails costs more.
                    self._write_and_read()
            elif self._readiness.wait(0):
                # A thread in poll() would sleep on if its packet were taken from under it.
                self._progress.wait(PATIENCE)

    def wait(self, is_done: Callable[[], bool], seconds: float) -> None:
        """Move bytes until `is_done`. One thread polls the socket for all that wait."""
        deadline = time.monotonic() + seconds
        with self._lock:
            while not is_done():
                self._require_alive()
                if (left := deadline - time.monotonic()) <= 0:
                    return
                if self._is_polled:
                    self._transfer(self._write)
                    self._progress.wait(min(left, 0.001) if self._outgoing else left)
                else:
                    self._poll(left)

    def close(self) -> None:
        with self._lock:
            self._fail("was disconnected")
            with suppress(OSError):
                self._socket.shutdown(_socket.SHUT_RDWR)  # A forked child has the socket too.
            self._socket.close()

    def _poll(self, seconds: float) -> None:
        self._is_polled = True
        try:
            self._lock.release()
            try:
                self._readiness.wait(seconds, writing=bool(self._outgoing))
            finally:
                self._lock.acquire()
            self._write_and_read()
        finally:
            self._is_polled = False
            self._progress.notify_all()

    def _write_and_read(self) -> None:
        if self._outgoing:
            self._transfer(self._write)
        self._transfer(self._read)

    def _transfer(self, step: Callable[[], None]) -> None:
        self._require_alive()
        try:
            step()
        except BlockingIOError:
            pass
        except OSError:
            self._fail("is gone")
            self._require_alive()
        except BaseException:
            self._fail("was cut off by an interrupt")  # We no longer know how much went through.
            raise

    def _write(self) -> None:
        while self._outgoing:
            data, fd = self._outgoing[0]
            # A C program may not ignore SIGPIPE as Python does.
            if fd is None:
                count = self._socket.send(data, _socket.MSG_NOSIGNAL)
            else:
                count = send_with_descriptor(self._socket, data, fd)
                os.close(fd)
            self._outgoing[0] = (data[count:], None)
            if count == len(data):
                self._outgoing.popleft()

    def _read(self) -> None:
        while data := self._socket.recv(_READ_LENGTH):
            self._incoming += data
            if self._setup is None:
                self._parse_setup()
            if self._setup is not None:
                self._parse_packets()
            if len(data) < _READ_LENGTH:
                return
        raise ConnectionResetError

    def _parse_setup(self) -> None:
        if len(self._incoming) < (length := connection_setup.length(self._incoming)):
            return
        reply = bytes(self._incoming[:length])
        del self._incoming[:length]
        if (reason := connection_setup.refusal(reply)) is not None:
            self._fail(f"refused us ({reason})", AccessDenied)
            return
        self._setup = connection_setup.parse(reply)
        if self._setup is None:
            self._fail("sent a malformed setup reply")

    def _parse_packets(self) -> None:
        incoming = self._incoming
        while len(incoming) >= 32:
            kind, sequence, words = _HEADER.unpack_from(incoming)
            length = 32 + 4 * words if kind & 0x7F in _LONG_PACKETS else 32
            if len(incoming) < length:
                return
            packet = bytes(incoming[:length])
            del incoming[:length]
            if kind & 0x7F != protocol.KEYMAP_NOTIFY:  # That one has no sequence number.
                self._processed += (sequence - self._processed) & 0xFFFF
            if kind > protocol.REPLY:
                for listener in self.listeners.get(protocol.window_of(packet), ()):
                    listener(packet)
            elif pending := self._pending.pop(self._processed, None):
                pending.packet = packet

    def _fail(self, how: str, kind: type[ServerError] = ServerError) -> None:
        self._failure = self._failure or (kind, f"{self.server} {how}")
        while self._outgoing:
            if (fd := self._outgoing.pop()[1]) is not None:
                os.close(fd)
        self._pending.clear()

    def _require_alive(self) -> None:
        if self._failure is not None:
            kind, text = self._failure
            raise kind(text)


def send_with_descriptor(sock: _socket.socket, data: bytes | memoryview, fd: int) -> int:
    rights = (_socket.SOL_SOCKET, _socket.SCM_RIGHTS, struct.pack("i", fd))
    return sock.sendmsg([data], [rights], _socket.MSG_NOSIGNAL)
