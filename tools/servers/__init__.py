"""Private display servers, which are ready when the block begins and gone when it ends."""

from egl_tools.servers.server import Server, private_server

__all__ = ["Server", "private_server"]
