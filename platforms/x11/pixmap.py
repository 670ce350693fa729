"""An X11 pixmap, read with GetImage and written with PutImage."""

from contextlib import closing

from Xlib import X

from egl import BadNativePixmap
from egl.platform import Buffer, Pixmap, Rect
from egl_platforms.x11 import protocol
from egl_platforms.x11.clients import Client
from egl_platforms.x11.connection import Refused
from egl_platforms.x11.images import Painter
from egl_platforms.x11.screen import Screen, reaching

_REPLY_HEADER_LENGTH = 32


class X11Pixmap(Pixmap):
    def __init__(self, screen: Screen, pixmap: int, client: Client | None) -> None:
        self._screen = screen
        self._connection = connection = screen.connection
        self._id = pixmap
        self._client = client
        with reaching(BadNativePixmap, pixmap):
            self._catch_up()
            geometry = connection.call("GetGeometry", drawable=pixmap)
            if self._is_window():
                raise BadNativePixmap(f"{pixmap:#x} is a window; pass a pixmap.")
        if geometry.root != screen.info.root:
            raise BadNativePixmap(f"pixmap {pixmap:#x} is on another screen; make it on this one.")
        self.size = geometry.width, geometry.height
        self.format = screen.pixmap_format(geometry.depth)
        self._depth = geometry.depth
        self._stride = screen.stride(geometry.depth, geometry.width)

    def create_buffer(self) -> Buffer:
        return Buffer(self.size, self.format, self._stride)

    def read(self) -> Buffer:
        request = protocol.encode(
            "GetImage",
            format=X.ZPixmap,
            drawable=self._id,
            x=0,
            y=0,
            width=self.size[0],
            height=self.size[1],
            plane_mask=0xFFFFFFFF,
        )
        with reaching(BadNativePixmap, self._id):
            self._catch_up()
            reply = memoryview(self._connection.reply(self._connection.ask(request)))
        pixels = reply[_REPLY_HEADER_LENGTH:][: self._stride * self.size[1]]
        return Buffer(self.size, self.format, self._stride, bytearray(pixels))

    def write(self, buffer: Buffer) -> None:
        with reaching(BadNativePixmap, self._id):
            self._catch_up()
            with closing(Painter(self._screen, self._id, self._depth, self.format)) as painter:
                painter.put_through_socket(buffer, Rect(0, 0, *self.size))
            self._connection.call("GetGeometry", drawable=self._id)

    def _is_window(self) -> bool:
        try:
            self._connection.call("GetWindowAttributes", window=self._id)
        except Refused:
            return False
        return True

    def _catch_up(self) -> None:
        if self._client is not None:
            self._client.catch_up()
