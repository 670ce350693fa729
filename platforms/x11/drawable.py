"""Presents frames to an X11 window.

Each frame goes out behind a GetGeometry, in one write. The server answers that before it copies
the pixels, and the reply does three jobs: it gives the size, it shows that the window lives,
and it proves that all earlier buffers are free.

Between frames the server is asked only if the listener has had an event, or the program has
sent or received something. Otherwise the request would wait behind the last frame's pixels.
"""

from collections.abc import Sequence
from contextlib import suppress

from egl import BadMatch, BadNativeWindow
from egl.platform import Buffer, Drawable, Rect, Size
from egl_platforms.x11 import protocol
from egl_platforms.x11.connections.base import Connection, PendingReply, ServerError, ServerTimeout
from egl_platforms.x11.connections.events import EventConnection
from egl_platforms.x11.images import SharedImage, Uploader
from egl_platforms.x11.listener import WindowListener
from egl_platforms.x11.pacing import Pacer
from egl_platforms.x11.screen import Screen, egl_error, egl_errors


class X11Drawable(Drawable):
    def __init__(
        self, connection: Connection, events: EventConnection, screen: Screen, window: int
    ) -> None:
        self._connection = connection
        self._window = window
        self._get_geometry = protocol.get_geometry(window)
        self._activity: object = None
        self._in_flight: list[Buffer] = []
        self._last_frame: tuple[PendingReply, Buffer] | None = None
        with egl_errors(BadNativeWindow, window):
            attributes = connection.round_trip(protocol.get_window_attributes(window))
            visual, kind = protocol.visual_and_class_of(attributes)
            if kind != protocol.INPUT_OUTPUT or not screen.has_visual(visual):
                raise BadMatch(
                    f"window {window:#x} is input-only or on another screen; create it on this "
                    "display's screen, with the config's EGL_NATIVE_VISUAL_ID."
                )
            self.format = screen.format_of(visual)
            depth = screen.depth_of(visual)
            self._uploader = Uploader(connection, screen, window, depth, self.format)
            self._listener = WindowListener(events, window)
            self._pacer = Pacer(connection, screen, window, self._listener)
            try:
                self._update_size()
            except BaseException:
                self.close()
                raise

    def size(self) -> Size:
        try:
            if self._last_frame is not None:
                self._finish_frame(*self._last_frame)
            elif self._may_have_changed():
                self._update_size()
        except ServerTimeout:
            pass
        except ServerError as cause:
            raise egl_error(BadNativeWindow, self._window, cause) from None
        return self._size

    def create_buffer(self, size: Size) -> Buffer:
        with egl_errors(BadNativeWindow, self._window):
            return self._uploader.create_buffer(size)

    def present(self, buffer: Buffer, damage: Sequence[Rect], interval: int) -> None:
        uploader, listener = self._uploader, self._listener
        try:
            if interval:
                self._pacer.wait(interval, buffer.size)
            whole = [Rect(0, 0, *buffer.size)]
            if damage != whole and self._may_be_exposed():
                damage = whole  # X11 keeps no pixels for what was covered.
            listener.may_be_exposed = False
            if isinstance(buffer, SharedImage):
                puts = [uploader.shared_request(buffer, area) for area in damage]
                pending = self._request_geometry(*puts)
            else:
                for area in damage:
                    uploader.put_through_socket(buffer, area)
                # It goes last, or other clients could see half a frame after the swap.
                pending = self._request_geometry()
        except ServerTimeout:
            listener.may_be_exposed = True  # The frame is left out, so the next must be whole.
            return
        except ServerError as cause:
            raise egl_error(BadNativeWindow, self._window, cause) from None
        buffer.busy = True
        self._in_flight.append(buffer)
        self._last_frame = pending, buffer

    def reclaim(self, timeout: float) -> None:
        if timeout:
            with egl_errors(BadNativeWindow, self._window), suppress(ServerTimeout):
                self._update_size()

    def synchronize(self) -> None:
        with egl_errors(BadNativeWindow, self._window):
            self._update_size()

    def request_size(self, size: Size) -> None:
        with egl_errors(BadNativeWindow, self._window):
            self._connection.send_checked(protocol.resize_window(self._window, size))
            self._update_size()

    def close(self) -> None:
        with suppress(ServerError):
            self._drop_last_frame()
        self._pacer.close()
        self._listener.close()
        self._uploader.close()

    def _may_have_changed(self) -> bool:
        self._listener.update()
        return self._listener.may_have_changed or self._connection.activity() != self._activity

    def _may_be_exposed(self) -> bool:
        if self._may_have_changed() and self._listener.is_active:
            with suppress(ServerTimeout):
                self._update_size()  # By its reply, the events of all that came before are out.
            self._listener.update()
        return self._listener.may_be_exposed

    def _update_size(self) -> None:
        self._drop_last_frame()
        self._read_geometry(self._request_geometry())

    def _request_geometry(self, *then: bytes) -> PendingReply:
        # Any event from here on may be later than the reply.
        self._listener.may_have_changed = False
        try:
            pending = self._connection.request(self._get_geometry, *then)
        except BaseException:
            self._listener.may_have_changed = True
            raise
        self._activity = pending.activity
        return pending

    def _read_geometry(self, pending: PendingReply, still_read: Buffer | None = None) -> None:
        try:
            self._size = protocol.size_of(self._connection.reply(pending))
        except BaseException:
            self._listener.may_have_changed = True
            raise
        for buffer in self._in_flight:
            buffer.busy = buffer is still_read
        self._in_flight = [] if still_read is None else [still_read]

    def _finish_frame(self, pending: PendingReply, buffer: Buffer) -> None:
        self._last_frame = None
        self._read_geometry(pending, buffer if isinstance(buffer, SharedImage) else None)
        if self._size != buffer.size:
            # That frame had the old size, and some programs draw another only when exposed.
            self._connection.send(protocol.expose_window(self._window, self._size))

    def _drop_last_frame(self) -> None:
        if self._last_frame is not None:
            self._connection.discard_reply(self._last_frame[0])
            self._last_frame = None
