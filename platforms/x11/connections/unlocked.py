"""The program's connection, if its library has no locks: only one thread may touch it.

That is python-xlib without `Xlib.threaded`, and libX11 before 1.8 without XInitThreads. XCB has
locks, but it runs Xlib's code to take the socket back. Other threads use a connection of ours,
which can name the same resources.
"""

from collections.abc import Sequence
from contextlib import suppress
from threading import get_native_id

from egl_platforms.x11 import protocol
from egl_platforms.x11.connection_setup import Setup
from egl_platforms.x11.connections.base import AccessDenied, Connection, PendingReply, RequestError
from egl_platforms.x11.connections.borrowed import BorrowedConnection
from egl_platforms.x11.connections.events import EventConnection


class UnlockedConnection(Connection):
    def __init__(self, borrowed: BorrowedConnection, thread: int, events: EventConnection) -> None:
        self.server, self.peer = borrowed.server, borrowed.peer
        self.passes_descriptors = borrowed.passes_descriptors
        self._borrowed = borrowed
        self._thread = thread
        self._events = events

    @property
    def setup(self) -> Setup:
        return self._borrowed.setup

    def new_id(self) -> int:
        return self._current().new_id()

    def release_id(self, id: int) -> None:
        self._current().release_id(id)

    def submit(
        self,
        requests: Sequence[protocol.Request],
        pending: PendingReply | None = None,
        fd: int | None = None,
    ) -> None:
        self._current().submit(requests, pending, fd)

    def wait_for_reply(self, pending: PendingReply, seconds: float) -> None:
        self._current().wait_for_reply(pending, seconds)

    def discard_reply(self, pending: PendingReply) -> None:
        self._current().discard_reply(pending)

    def activity(self) -> object:
        return self._current().activity()

    def make_room_for_pixels(self) -> int:
        return self._borrowed.make_room_for_pixels()

    def _current(self) -> Connection:
        if get_native_id() == self._thread:
            return self._borrowed
        self._borrowed.require_open()
        return self._events.get()


class UnlockedXlibConnection(UnlockedConnection):
    """Where our connection will not do, any thread takes the risk that it takes with Mesa."""

    def flush_if_unknown(self, drawable: int) -> None:
        """The request that makes a window or pixmap may still be in Xlib's buffer."""
        try:
            self.round_trip(protocol.get_geometry(drawable))
        except RequestError:
            self._borrowed.round_trip(protocol.SYNC)

    def _current(self) -> Connection:
        with suppress(AccessDenied):
            connection = super()._current()
            if connection.setup:  # This waits until the server has let it in.
                return connection
        return self._borrowed
