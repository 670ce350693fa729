"""What every connection offers. Any thread may use one, and every wait has a limit."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress

from egl.platform import PATIENCE
from egl_platforms.x11 import protocol
from egl_platforms.x11.greeting import Setup

_BAD_ALLOC = 11


class ServerError(Exception):
    """The server did not do what was asked. The text ends a sentence that the caller begins."""

    fix = "once it is back, terminate the display and initialise it again"


class Refused(ServerError):
    """The server answered with an error."""


class Stalled(ServerError):
    """The server is there but silent. The connection works again once it speaks."""

    fix = "try again once it runs, and no other client has grabbed it"


class Denied(ServerError):
    """The server does not let a connection of our own in."""

    fix = "set DISPLAY to its address, and XAUTHORITY to a file that has its cookie"


class Answer:
    """Where a request's reply or error arrives."""

    serial = 0
    packet: bytes | None = None

    def __init__(self, *, expects_reply: bool) -> None:
        self.expects_reply = expects_reply


class Connection(ABC):
    server: str
    """What messages call the server."""
    peer: object
    """Equal for connections that are known to lead to one server."""
    passes_descriptors: bool
    longest_request: int
    """In bytes. Pictures are cut into bands of about this length."""

    @property
    @abstractmethod
    def setup(self) -> Setup:
        """What the server said of itself in its greeting."""

    @abstractmethod
    def new_id(self) -> int: ...

    @abstractmethod
    def submit(
        self, requests: Sequence[bytes], answer: Answer | None = None, descriptor: int | None = None
    ) -> None:
        """Send requests. The answer and the descriptor are the first's. Other errors are lost."""

    @abstractmethod
    def collect(self, answer: Answer, seconds: float) -> None:
        """Wait up to that long for the answer's packet."""

    @abstractmethod
    def activity(self) -> object:
        """Give a value that stays equal while the program sends and receives nothing here."""

    def forget(self, answer: Answer) -> None:
        """Stop expecting an answer that has not come."""

    def release_id(self, id: int) -> None:
        """Allow the ID of a freed resource to be used again."""

    @abstractmethod
    def close(self) -> None: ...

    def send(self, *requests: bytes) -> None:
        self.submit(requests)

    def ask(self, *requests: bytes) -> Answer:
        """Send a request that has a reply, and others behind it in the same write."""
        self.submit(requests, answer := Answer(expects_reply=True))
        return answer

    def reply(self, answer: Answer) -> bytes:
        try:
            self.collect(answer, PATIENCE)
        finally:
            if answer.packet is None:
                self.forget(answer)
        if answer.packet is None:
            raise self._stalled()
        if answer.packet[0] != protocol.ERROR:
            return answer.packet
        if answer.packet[1] == _BAD_ALLOC:
            raise MemoryError
        raise Refused(f"{self.server} answered with error {answer.packet[1]}")

    def call(self, request: bytes) -> bytes:
        """Make a round trip."""
        return self.reply(self.ask(request))

    def check(self, request: bytes, descriptor: int | None = None) -> None:
        """Send a request that has no reply, and wait to hear whether it failed."""
        self.submit([request], answer := Answer(expects_reply=False), descriptor)
        try:
            self.call(protocol.SYNC)
            self.collect(answer, 0)
        finally:
            self.forget(answer)
        if answer.packet is not None:
            self.reply(answer)

    def free(self, id: int, request: bytes) -> None:
        """Send the request that frees a resource, if the server is still there."""
        with suppress(ServerError):
            self.send(request)
            self.release_id(id)

    def _stalled(self) -> Stalled:
        return Stalled(f"{self.server} has not answered for {PATIENCE:g} s")
