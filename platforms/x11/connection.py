"""A connection to an X server that any thread may use, and whose every wait has a limit.

python-xlib's own transport waits for ever, cannot pass descriptors, and stays locked after a
Ctrl-C, so only its codecs are used.
"""

import os
import socket
import struct
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from egl.platform import PATIENCE, BorrowedSocket
from egl_platforms.x11 import protocol
from egl_platforms.x11.address import Address

_HEADER = struct.Struct("=BxHI")
_LONG_PACKETS = (protocol.REPLY, protocol.GENERIC_EVENT)
_BAD_ALLOC = 11


class ServerError(Exception):
    """The server did not do what was asked. The text ends a sentence that the caller begins."""


class Refused(ServerError):
    """The server answered with an error."""


class Stalled(ServerError):
    """The server is there but silent. The connection works again once it speaks."""


class Answer:
    """Where a request's reply or error arrives."""

    def __init__(self, serial: int) -> None:
        self.serial = serial
        self.packet: bytes | None = None


class Connection:
    def __init__(self, address: Address) -> None:
        self.address = address
        self.listeners: dict[int, list[Callable[[bytes], None]]] = {}
        self.processed = 0
        """The serial number of the last request that the server is known to have reached."""
        self._sent = 0
        self._answers: dict[int, Answer] = {}
        self._outgoing: deque[tuple[memoryview, int | None]] = deque()
        self._incoming = bytearray()
        self._lock = threading.RLock()
        self._progress = threading.Condition(self._lock)
        self._is_polled = False
        self._failure: str | None = None
        self._socket = address.connect()
        try:
            self.setup = self._greet()
        except BaseException:
            self._socket.close()
            raise
        self._socket.setblocking(False)
        self._readiness = BorrowedSocket(self._socket.fileno())
        self._spare_ids: list[int] = []
        self._ids_used = 0

    def new_id(self) -> int:
        mask = self.setup.resource_id_mask
        with self._lock:
            self._ids_used += 1
            if (offset := self._ids_used * (mask & -mask)) <= mask:
                return int(self.setup.resource_id_base | offset)
            if not self._spare_ids:
                raise MemoryError
            return self._spare_ids.pop()

    def free(self, id: int, packet: bytes) -> None:
        """Send the request that frees a resource, if the server is still there."""
        with suppress(ServerError):
            self.send(packet)
        # IDs come round only when fresh ones run out, so stale ones stay invalid for long.
        if self._ids_used > self.setup.resource_id_mask // 2:
            self._spare_ids.append(id)

    def owns(self, id: int) -> bool:
        return bool(id & ~self.setup.resource_id_mask == self.setup.resource_id_base)

    def send(self, *requests: bytes, descriptor: int | None = None) -> int:
        """Queue requests, and give the last one's serial number. This never waits."""
        return self.send_parts([b"".join(requests)], len(requests), descriptor)

    def send_parts(
        self, parts: Iterable[bytes | memoryview], requests: int, descriptor: int | None = None
    ) -> int:
        """Queue pieces that add up to that many requests, and are not copied."""
        with self._lock:
            self._require_alive()
            descriptor = None if descriptor is None else os.dup(descriptor)
            self._outgoing += [(memoryview(part), descriptor) for part in parts if len(part)]
            self._sent += requests
            self._transfer(self._write)
            return self._sent

    def ask(self, request: bytes, *then: bytes, descriptor: int | None = None) -> Answer:
        """Send a request whose outcome matters, and others behind it in the same write."""
        with self._lock:
            answer = self._answers[self._sent + 1] = Answer(self._sent + 1)
            self.send(request, *then, descriptor=descriptor)
            return answer

    def reply(self, answer: Answer) -> bytes:
        if not self.wait(lambda: answer.packet is not None, PATIENCE):
            raise Stalled(f"X server {self.address} has not answered for {PATIENCE:g} s")
        assert answer.packet is not None
        if answer.packet[0] != protocol.ERROR:
            return answer.packet
        if answer.packet[1] == _BAD_ALLOC:
            raise MemoryError
        raise Refused(f"X server {self.address} answered with error {answer.packet[1]}")

    def call(self, name: str, /, **fields: Any) -> Any:
        """Make a round trip with a request of the core protocol."""
        return protocol.decode(name, self.reply(self.ask(protocol.encode(name, **fields))))

    def check(self, request: bytes, descriptor: int | None = None) -> None:
        """Send a request that has no reply, and wait to hear whether it failed."""
        answer = self.ask(request, descriptor=descriptor)
        try:
            self.sync()
        finally:
            self._answers.pop(answer.serial, None)
        if answer.packet is not None:
            self.reply(answer)

    def sync(self) -> None:
        self.reply(self.ask(protocol.SYNC))

    def receive(self) -> None:
        """Take in what has arrived, without waiting."""
        with self._lock:
            # A thread in poll() would sleep on if its packet were taken from under it.
            if not self._is_polled:
                self._transfer(self._read)

    def wait(self, is_done: Callable[[], bool], seconds: float) -> bool:
        """Move bytes until `is_done`. One thread watches the socket for all that wait."""
        deadline = time.monotonic() + seconds
        with self._lock:
            while not is_done():
                self._require_alive()
                if (left := deadline - time.monotonic()) <= 0:
                    return False
                if self._is_polled:
                    self._transfer(self._write)
                    self._progress.wait(min(left, 0.001) if self._outgoing else left)
                else:
                    self._poll(left)
            return True

    def close(self) -> None:
        with self._lock:
            self._fail("was disconnected")
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)  # A forked child has the socket too.
            self._socket.close()

    def _poll(self, seconds: float) -> None:
        self._is_polled = True
        try:
            self._lock.release()
            try:
                self._readiness.wait(seconds, writing=bool(self._outgoing))
            finally:
                self._lock.acquire()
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
                count = self._socket.send(data, socket.MSG_NOSIGNAL)
            else:
                rights = (socket.SOL_SOCKET, socket.SCM_RIGHTS, struct.pack("i", descriptor))
                count = self._socket.sendmsg([data], [rights], socket.MSG_NOSIGNAL)
                os.close(descriptor)
            self._outgoing[0] = (data[count:], None)
            if count == len(data):
                self._outgoing.popleft()

    def _read(self) -> None:
        if not (data := self._socket.recv(1 << 16)):
            raise ConnectionResetError
        incoming = self._incoming
        incoming += data
        while len(incoming) >= 32:
            kind, sequence, words = _HEADER.unpack_from(incoming)
            length = 32 + 4 * words if kind & 0x7F in _LONG_PACKETS else 32
            if len(incoming) < length:
                return
            packet = bytes(incoming[:length])
            del incoming[:length]
            self.processed += (sequence - self.processed) & 0xFFFF
            if kind > protocol.REPLY:
                for listener in self.listeners.get(protocol.window_of(packet) or 0, ()):
                    listener(packet)
            elif answer := self._answers.pop(self.processed, None):
                answer.packet = packet

    def _greet(self) -> Any:
        credentials = self.address.credentials(self._socket)
        greeting = protocol.greeting(sys.byteorder == "big", *credentials)
        self._socket.sendall(greeting, socket.MSG_NOSIGNAL)
        with self._socket.makefile("rb") as stream:
            header = stream.read(8)
            length = 4 * int.from_bytes(header[6:], sys.byteorder)
            body = stream.read(length)
        if len(header) < 8 or len(body) < length:
            raise ConnectionResetError("it hung up")
        if header[0] != 1:
            raise Refused(" ".join(body.decode(errors="replace").strip("\0").split()))
        return protocol.decode_setup(body)

    def _fail(self, how: str) -> None:
        self._failure = self._failure or f"X server {self.address} {how}"
        while self._outgoing:
            if (descriptor := self._outgoing.pop()[1]) is not None:
                os.close(descriptor)
        self._answers.clear()

    def _require_alive(self) -> None:
        if self._failure is not None:
            raise ServerError(self._failure)
