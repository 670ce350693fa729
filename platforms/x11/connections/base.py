"""What every connection offers. Any thread may use one, and every wait has a limit."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress

from egl.platform import PATIENCE
from egl_platforms.x11 import protocol
from egl_platforms.x11.connection_setup import Setup

_BAD_ALLOC = 11


class ServerError(Exception):
    """The server did not do what was asked. The text ends a sentence that the caller begins."""

    fix = "once it is back, terminate the display and initialise it again"


class RequestError(ServerError):
    """The server answered with an error."""


class ServerTimeout(ServerError):
    """The server has not replied in time. The connection works again once it does."""

    fix = "try again once it runs, and no other client has grabbed it"


class AccessDenied(ServerError):
    """The server does not let a connection of our own in."""

    fix = "set DISPLAY to its address, and XAUTHORITY to a file that has its cookie"


class PendingReply:
    """Where a request's reply or error arrives."""

    serial = 0
    packet: bytes | None = None
    activity: object = None
    """What `Connection.activity` would have given as the request was sent."""

    def __init__(self, *, expects_reply: bool) -> None:
        self.expects_reply = expects_reply


class Connection(ABC):
    server: str
    """What messages call the server."""
    peer: object
    """Equal for connections that are known to lead to one server."""
    passes_descriptors: bool

    @property
    @abstractmethod
    def setup(self) -> Setup:
        """The server's reply to the connection setup."""

    @abstractmethod
    def new_id(self) -> int: ...

    @abstractmethod
    def submit(
        self,
        requests: Sequence[protocol.Request],
        pending: PendingReply | None = None,
        fd: int | None = None,
    ) -> None:
        """Send requests. `pending` and `fd` go with the first. Other errors are lost."""

    @abstractmethod
    def wait_for_reply(self, pending: PendingReply, seconds: float) -> None:
        """Wait up to that long for the reply or the error."""

    @abstractmethod
    def activity(self) -> object:
        """Give a value that stays equal while the program sends and receives nothing here."""

    @abstractmethod
    def make_room_for_pixels(self) -> int:
        """Prepare to send pictures through the socket, and give the bytes that a band may have."""

    def discard_reply(self, pending: PendingReply) -> None:
        """Stop expecting a reply that has not come."""

    def release_id(self, id: int) -> None:
        """Allow the ID of a freed resource to be used again."""

    def close(self) -> None:
        """Disconnect, unless the connection is the program's."""

    def send(self, *requests: protocol.Request) -> None:
        self.submit(requests)

    def request(self, *requests: protocol.Request) -> PendingReply:
        """Send a request that has a reply, and others behind it in the same write."""
        pending = PendingReply(expects_reply=True)
        self.submit(requests, pending)
        return pending

    def reply(self, pending: PendingReply) -> bytes:
        try:
            self.wait_for_reply(pending, PATIENCE)
        finally:
            if pending.packet is None:
                self.discard_reply(pending)
        if pending.packet is None:
            raise self._timeout()
        if pending.packet[0] != protocol.ERROR:
            return pending.packet
        if pending.packet[1] == _BAD_ALLOC:
            raise MemoryError
        raise RequestError(f"{self.server} answered with error {pending.packet[1]}")

    def round_trip(self, request: bytes) -> bytes:
        return self.reply(self.request(request))

    def send_checked(self, request: bytes, fd: int | None = None) -> None:
        """Send a request that has no reply, and wait to learn whether it failed."""
        pending = PendingReply(expects_reply=False)
        self.submit([request], pending, fd)
        try:
            self.round_trip(protocol.SYNC)
            self.wait_for_reply(pending, 0)
        finally:
            self.discard_reply(pending)
        if pending.packet is not None:
            self.reply(pending)

    def free(self, id: int, request: bytes) -> None:
        """Send the request that frees a resource, if the server is still there."""
        with suppress(ServerError):
            self.send(request)
            self.release_id(id)

    def _timeout(self) -> ServerTimeout:
        return ServerTimeout(f"{self.server} has not answered for {PATIENCE:g} s")
