"""A connection of our own, which unlike a borrowed one can select events.

libxcb would not do for it: that waits without limit to connect and to write, and prints refusals.
"""

import _socket
import os
import struct
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress

from egl.platform import PATIENCE, BorrowedSocket
from egl_platforms.x11 import greeting, protocol
from egl_platforms.x11.connections.address import Address, peer_of
from egl_platforms.x11.connections.base import Answer, Connection, Denied, ServerError

_HEADER = struct.Struct("=BxHI")
_LONG_PACKETS = (protocol.REPLY, protocol.GENERIC_EVENT)
_READ_LENGTH = 1 << 16


class OwnConnection(Connection):
    """Nothing here waits for the server but `setup`, `wait` and what is built on them."""

    longest_request = 1 << 17

    def __init__(self, address: Address) -> None:
        self.server = f"X server {address}"
        self.listeners: dict[int, list[Callable[[bytes], None]]] = {}
        """Who hears the events of each window."""
        self.passes_descriptors = not address.host
        self._is_remote = bool(address.host)
        self._setup: greeting.Setup | None = None
        self._sent = self._processed = self._ids_used = 0
        self._spare_ids: list[int] = []
        self._answers: dict[int, Answer] = {}
        self._outgoing: deque[tuple[memoryview, int | None]] = deque()
        self._incoming = bytearray()
        self._lock = threading.RLock()
        self._progress = threading.Condition(self._lock)
        self._is_polled = False
        self._failure: tuple[type[ServerError], str] | None = None
        self._socket = link = address.connect()
        try:
            self.peer = peer_of(link)
            self._readiness = BorrowedSocket(link.fileno())
            self._outgoing.append((memoryview(greeting.request(*address.credentials(link))), None))
        except BaseException:
            link.close()
            raise

    @property
    def is_greeted(self) -> bool:
        return self._setup is not None

    @property
    def setup(self) -> greeting.Setup:
        self.wait(lambda: self.is_greeted, PATIENCE)
        if self._setup is None:
            raise self._stalled()
        return self._setup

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
        self, requests: Sequence[bytes], answer: Answer | None = None, descriptor: int | None = None
    ) -> None:
        with self._lock:
            self._require_alive()
            descriptor = None if descriptor is None else os.dup(descriptor)
            if answer is not None:
                answer.serial = self._sent + 1
                self._answers[answer.serial] = answer
            self._outgoing.append((memoryview(b"".join(requests)), descriptor))
            self._sent += len(requests)
            self._transfer(self._write)

    def collect(self, answer: Answer, seconds: float) -> None:
        self.wait(lambda: answer.packet is not None, seconds)

    def forget(self, answer: Answer) -> None:
        self._answers.pop(answer.serial, None)

    def activity(self) -> object:
        # Over a network, the program's own connection may bring it news ahead of ours.
        return object() if self._is_remote else None

    def receive(self) -> None:
        """Take in what has arrived, without waiting for the server."""
        with self._lock:
            if not self._is_polled:
                if self._outgoing:
                    self._transfer(self._write)
                self._transfer(self._read)
            elif self._readiness.wait(0):
                # A thread in poll() would sleep on if its packet were taken from under it.
                self._progress.wait(PATIENCE)

    def wait(self, is_done: Callable[[], bool], seconds: float) -> None:
        """Move bytes until `is_done`. One thread watches the socket for all that wait."""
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
            if self._outgoing:
                self._transfer(self._write)
            self._transfer(self._read)
        finally:
            self._is_polled = False
            self._progress.notify_all()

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
            data, descriptor = self._outgoing[0]
            # A C program may not ignore SIGPIPE as Python does.
            if descriptor is None:
                count = self._socket.send(data, _socket.MSG_NOSIGNAL)
            else:
                count = send_with_descriptor(self._socket, data, descriptor)
                os.close(descriptor)
            self._outgoing[0] = (data[count:], None)
            if count == len(data):
                self._outgoing.popleft()

    def _read(self) -> None:
        while data := self._socket.recv(_READ_LENGTH):
            self._incoming += data
            if self._setup is None:
                self._take_greeting()
            if self._setup is not None:
                self._take_packets()
            if len(data) < _READ_LENGTH:
                return
        raise ConnectionResetError

    def _take_greeting(self) -> None:
        if len(self._incoming) < (length := greeting.length(self._incoming)):
            return
        reply = bytes(self._incoming[:length])
        del self._incoming[:length]
        if (reason := greeting.refusal(reply)) is None:
            self._setup = greeting.parse(reply)
        else:
            self._fail(f"refused us ({reason})", Denied)

    def _take_packets(self) -> None:
        incoming = self._incoming
        while len(incoming) >= 32:
            kind, sequence, words = _HEADER.unpack_from(incoming)
            length = 32 + 4 * words if kind & 0x7F in _LONG_PACKETS else 32
            if len(incoming) < length:
                return
            packet = bytes(incoming[:length])
            del incoming[:length]
            self._processed += (sequence - self._processed) & 0xFFFF
            if kind > protocol.REPLY:
                for listener in self.listeners.get(protocol.window_of(packet), ()):
                    listener(packet)
            elif answer := self._answers.pop(self._processed, None):
                answer.packet = packet

    def _fail(self, how: str, kind: type[ServerError] = ServerError) -> None:
        self._failure = self._failure or (kind, f"{self.server} {how}")
        while self._outgoing:
            if (descriptor := self._outgoing.pop()[1]) is not None:
                os.close(descriptor)
        self._answers.clear()

    def _require_alive(self) -> None:
        if self._failure is not None:
            kind, text = self._failure
            raise kind(text)


def send_with_descriptor(link: _socket.socket, data: bytes | memoryview, descriptor: int) -> int:
    rights = (_socket.SOL_SOCKET, _socket.SCM_RIGHTS, struct.pack("i", descriptor))
    return link.sendmsg([data], [rights], _socket.MSG_NOSIGNAL)
