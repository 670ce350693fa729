"""Presents frames to an X11 window.

Each frame goes out behind a GetGeometry, in one write. The server answers that before it copies
the pixels, and the answer does three jobs: it gives the size, it shows that the window lives,
and it proves that all earlier buffers are free.
"""

from collections.abc import Sequence
from contextlib import suppress

from Xlib import X

from egl import BadMatch, BadNativeWindow
from egl.platform import Buffer, Drawable, Rect, Size
from egl_platforms.x11 import protocol
from egl_platforms.x11.clients import Client
from egl_platforms.x11.connection import Answer, ServerError, Stalled
from egl_platforms.x11.images import Painter, SharedImage
from egl_platforms.x11.pacing import Pacer
from egl_platforms.x11.screen import Screen, lost, reaching


class X11Drawable(Drawable):
    def __init__(self, screen: Screen, window: int, client: Client | None) -> None:
        self._connection = connection = screen.connection
        self._window = window
        self._client = client
        self._get_geometry = protocol.get_geometry(window)
        self._geometry: Answer | None = None
        self._in_flight: dict[Buffer, int] = {}
        self._is_exposed = False
        with reaching(BadNativeWindow, window):
            self._read_size()
            self._size_at_last_frame = self._size
            attributes = connection.call("GetWindowAttributes", window=window)
            if attributes.win_class != X.InputOutput or not screen.has_visual(attributes.visual):
                raise BadMatch(
                    f"window {window:#x} is input-only or on another screen; create it on this "
                    "display's screen, with the config's EGL_NATIVE_VISUAL_ID."
                )
            self.format = screen.format_of(attributes.visual)
            self._painter = Painter(screen, window, screen.depth_of(attributes.visual), self.format)
            self._pacer = Pacer(screen, window)
            self._select(X.ExposureMask)
        connection.listeners[window] = [*connection.listeners.get(window, ()), self._hear]

    def size(self) -> Size:
        follows_a_frame = self._geometry is not None
        try:
            self._read_size()
            if follows_a_frame and self._size != self._size_at_last_frame:
                # That frame had the old size, and some programs draw another only when exposed.
                self._size_at_last_frame = self._size
                self._connection.send(protocol.expose_window(self._window, self._size))
        except Stalled:
            pass
        except ServerError as cause:
            raise lost(BadNativeWindow, self._window, cause) from None
        return self._size

    def create_buffer(self, size: Size) -> Buffer:
        with reaching(BadNativeWindow, self._window):
            return self._painter.create_buffer(size)

    def present(self, buffer: Buffer, damage: Sequence[Rect], interval: int) -> None:
        connection, painter = self._connection, self._painter
        try:
            if interval:
                self._pacer.wait(interval)
            if self._client is not None:
                self._client.catch_up()
            if damage != (whole := [Rect(0, 0, *buffer.size)]):
                connection.receive()
            if self._is_exposed:  # X11 keeps no pixels for what was covered.
                self._is_exposed, damage = False, whole
            if isinstance(buffer, SharedImage):
                puts = [painter.shared_request(buffer, area) for area in damage]
                self._geometry = connection.ask(self._get_geometry, *puts)
                last = self._geometry.serial + len(puts)
            else:
                for area in damage:
                    painter.put_through_socket(buffer, area)
                self._geometry = connection.ask(self._get_geometry)
                last = self._geometry.serial - 1
        except ServerError as cause:
            raise lost(BadNativeWindow, self._window, cause) from None
        buffer.busy = True
        self._in_flight[buffer] = last

    def reclaim(self, timeout: float) -> None:
        with reaching(BadNativeWindow, self._window), suppress(Stalled):
            if timeout:
                self._connection.sync()
        self._release_buffers()

    def synchronize(self) -> None:
        with reaching(BadNativeWindow, self._window):
            self._geometry = None
            self._read_size()

    def request_size(self, size: Size) -> None:
        with reaching(BadNativeWindow, self._window):
            self._geometry = None
            self._connection.check(protocol.resize_window(self._window, size))

    def close(self) -> None:
        listeners = self._connection.listeners
        if others := [each for each in listeners.pop(self._window) if each != self._hear]:
            listeners[self._window] = others
        self._pacer.close()
        self._painter.close()
        with suppress(ServerError):
            self._select(X.NoEventMask)

    def _read_size(self) -> None:
        answer, self._geometry = self._geometry, None
        if answer is None:
            if self._client is not None:
                self._client.catch_up()
            answer = self._connection.ask(self._get_geometry)
        _, width, height = protocol.geometry(self._connection.reply(answer))
        self._size = width, height
        self._release_buffers()

    def _release_buffers(self) -> None:
        for buffer, last_request in list(self._in_flight.items()):
            if last_request < self._connection.processed:
                buffer.busy = False
                del self._in_flight[buffer]

    def _select(self, mask: int) -> None:
        # A client has one mask per window, and our own windows already select all they need.
        if not self._connection.owns(self._window):
            attributes = {"event_mask": mask}
            self._connection.send(
                protocol.encode("ChangeWindowAttributes", window=self._window, attrs=attributes)
            )

    def _hear(self, packet: bytes) -> None:
        if packet[0] == protocol.GENERIC_EVENT:
            self._pacer.hear(packet)
        elif packet[0] & 0x7F == X.Expose:
            self._is_exposed = True
