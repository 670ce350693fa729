"""Where an X server listens, and which cookie lets us in."""

import os
import re
import socket
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from egl import NotInitialized
from egl.platform import PATIENCE

_FIRST_TCP_PORT = 6000
_COOKIE = b"MIT-MAGIC-COOKIE-1"
_INTERNET, _INTERNET_6, _LOCAL, _WILD = 0, 6, 256, 65535
_NAME = re.compile(r"(?:(?:tcp|unix|inet6?)/)?\[?(.*?)\]?:(\d+)(?:\.(\d+))?")


class Address(NamedTuple):
    """A display number on this machine or on `host`."""

    host: str
    number: int
    screen: int = 0

    def __str__(self) -> str:
        return f"{self.host}:{self.number}"

    @classmethod
    def from_environment(cls) -> "Address":
        if not (name := os.environ.get("DISPLAY")):
            raise NotInitialized(
                "DISPLAY is not set. Set it to a running X server, or get a private one with "
                "`pyegl run --server xvfb` (Debian's package xvfb)."
            )
        if (parts := _NAME.fullmatch(name)) is None:
            raise NotInitialized(f"DISPLAY is {name!r}, which names no server; write it as in :0.")
        host, number, screen = parts.groups()
        return cls("" if host == "unix" else host, int(number), int(screen or 0))

    @classmethod
    def from_peer(cls, peer: str | bytes | tuple[str, int], screen: int) -> "Address":
        """Tell the server from the far end of the program's own connection."""
        if isinstance(peer, tuple):
            return cls(peer[0], peer[1] - _FIRST_TCP_PORT, screen)
        if number := re.search(r"/X(\d+)$", os.fsdecode(peer)):
            return cls("", int(number[1]), screen)
        return cls.from_environment()._replace(screen=screen)

    def connect(self) -> socket.socket:
        if self.host:
            link = socket.create_connection((self.host, _FIRST_TCP_PORT + self.number), PATIENCE)
            link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return link
        path = f"/tmp/.X11-unix/X{self.number}"
        with suppress(ConnectionError, FileNotFoundError, PermissionError):
            return _connect_locally(path)
        return _connect_locally(f"\0{path}")  # Sandboxes often see only the abstract socket.

    def credentials(self, link: socket.socket) -> tuple[bytes, bytes]:
        """Give the name and data of the first Xauthority entry that fits, as libXau would."""
        place = (_LOCAL, socket.gethostname().encode())
        # ssh forwards over the loopback interface, and files its cookie under the host's name.
        if self.host and (peer := link.getpeername()[0]) not in ("127.0.0.1", "::1"):
            family = _INTERNET if link.family == socket.AF_INET else _INTERNET_6
            place = (family, socket.inet_pton(link.family, peer.partition("%")[0]))
        for family, host, number, name, data in _authority_entries():
            # Desktops that start Xwayland write entries for any host, or with no display number.
            fits_host = family == _WILD or (family, host) == place
            if fits_host and number in (b"", b"%d" % self.number) and name == _COOKIE:
                return name, data
        return b"", b""


def _connect_locally(path: str) -> socket.socket:
    link = socket.socket(socket.AF_UNIX)
    try:
        link.settimeout(PATIENCE)
        link.connect(path)
    except BaseException:
        link.close()
        raise
    return link


def _authority_entries() -> Iterator[tuple[int, bytes, bytes, bytes, bytes]]:
    # python-xlib's reader prints when the file is empty or cut short.
    path = os.environ.get("XAUTHORITY") or os.path.expanduser("~/.Xauthority")
    missing = (FileNotFoundError, NotADirectoryError, IsADirectoryError, PermissionError)
    with suppress(*missing, struct.error), open(path, "rb") as file:

        def number() -> int:
            return int(struct.unpack(">H", file.read(2))[0])

        def field() -> bytes:
            return file.read(number())

        while True:
            yield number(), field(), field(), field(), field()
