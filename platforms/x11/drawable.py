"""Presents frames to an X11 window.

Each frame goes out behind a GetGeometry, in one write. The server answers that before it copies
the pixels, and the answer does three jobs: it gives the size, it shows that the window lives,
and it proves that all earlier buffers are free.

Between frames the server is asked only if the watch has heard of a change, or the program has
sent or received something. Otherwise the question would wait behind the last frame's pixels.
"""

from collections.abc import Sequence
from contextlib import suppress

from egl import BadMatch, BadNativeWindow
from egl.platform import Buffer, Drawable, Rect, Size
from egl_platforms.x11 import protocol
from egl_platforms.x11.connections.base import Answer, Connection, ServerError, Stalled
from egl_platforms.x11.connections.borrowed import Companion
from egl_platforms.x11.images import Painter, SharedImage
from egl_platforms.x11.pacing import Pacer
from egl_platforms.x11.screen import Screen, lost, reaching
from egl_platforms.x11.watch import Watch


class X11Drawable(Drawable):
    def __init__(
        self, connection: Connection, companion: Companion, screen: Screen, window: int
    ) -> None:
        self._connection = connection
        self._window = window
        self._get_geometry = protocol.get_geometry(window)
        self._activity: object = None
        self._in_flight: list[Buffer] = []
        self._last_frame: tuple[Answer, Buffer] | None = None
        with reaching(BadNativeWindow, window):
            attributes = connection.call(protocol.get_window_attributes(window))
            visual, kind = protocol.visual_and_class_of(attributes)
            if kind != protocol.INPUT_OUTPUT or not screen.has_visual(visual):
                raise BadMatch(
                    f"window {window:#x} is input-only or on another screen; create it on this "
                    "display's screen, with the config's EGL_NATIVE_VISUAL_ID."
                )
            self.format = screen.format_of(visual)
            self._painter = Painter(
                connection, screen, window, screen.depth_of(visual), self.format
            )
            self._watch = Watch(companion, screen, window)
            self._pacer = Pacer(connection, screen, window, self._watch)
            try:
                self._measure()
            except BaseException:
                self.close()
                raise

    def size(self) -> Size:
        try:
            if self._last_frame is not None:
                self._finish_frame(*self._last_frame)
            elif self._may_have_changed():
                self._measure()
        except Stalled:
            pass
        except ServerError as cause:
            raise lost(BadNativeWindow, self._window, cause) from None
        return self._size

    def create_buffer(self, size: Size) -> Buffer:
        with reaching(BadNativeWindow, self._window):
            return self._painter.create_buffer(size)

    def present(self, buffer: Buffer, damage: Sequence[Rect], interval: int) -> None:
        painter, watch = self._painter, self._watch
        try:
            if interval:
                self._pacer.wait(interval)
            if damage != (whole := [Rect(0, 0, *buffer.size)]) and self._may_be_exposed():
                damage = whole  # X11 keeps no pixels for what was covered.
            watch.may_be_exposed = False
            if isinstance(buffer, SharedImage):
                answer = self._ask_size(*[painter.shared_request(buffer, area) for area in damage])
            else:
                for area in damage:
                    painter.put_through_socket(buffer, area)
                answer = self._ask_size()
        except Stalled:
            watch.may_be_exposed = True  # The frame is left out, so the next must be whole.
            return
        except ServerError as cause:
            raise lost(BadNativeWindow, self._window, cause) from None
        buffer.busy = True
        self._in_flight.append(buffer)
        self._last_frame = answer, buffer

    def reclaim(self, timeout: float) -> None:
        if timeout:
            with reaching(BadNativeWindow, self._window), suppress(Stalled):
                self._measure()

    def synchronize(self) -> None:
        with reaching(BadNativeWindow, self._window):
            self._measure()

    def request_size(self, size: Size) -> None:
        with reaching(BadNativeWindow, self._window):
            self._connection.check(protocol.resize_window(self._window, size))
            self._measure()

    def close(self) -> None:
        with suppress(ServerError):
            self._drop_last_frame()
        self._watch.close()
        self._painter.close()

    def _may_have_changed(self) -> bool:
        self._watch.update()
        return self._watch.may_have_changed or self._connection.activity() != self._activity

    def _may_be_exposed(self) -> bool:
        if self._may_have_changed() and self._watch.is_active:
            with suppress(Stalled):
                self._measure()  # By its answer, the events of all that came before are out.
            self._watch.update()
        return self._watch.may_be_exposed

    def _measure(self) -> None:
        self._drop_last_frame()
        self._read_size(self._ask_size())

    def _ask_size(self, *then: bytes) -> Answer:
        # Any news from here on may be later than the answer.
        self._activity, self._watch.may_have_changed = self._connection.activity(), False
        try:
            return self._connection.ask(self._get_geometry, *then)
        except BaseException:
            self._watch.may_have_changed = True
            raise

    def _read_size(self, answer: Answer, still_read: Buffer | None = None) -> None:
        try:
            self._size = protocol.size_of(self._connection.reply(answer))
        except BaseException:
            self._watch.may_have_changed = True
            raise
        for buffer in self._in_flight:
            buffer.busy = buffer is still_read
        self._in_flight = [] if still_read is None else [still_read]

    def _finish_frame(self, answer: Answer, buffer: Buffer) -> None:
        self._last_frame = None
        self._read_size(answer, buffer if isinstance(buffer, SharedImage) else None)
        if self._size != buffer.size:
            # That frame had the old size, and some programs draw another only when exposed.
            self._connection.send(protocol.expose_window(self._window, self._size))

    def _drop_last_frame(self) -> None:
        if self._last_frame is not None:
            self._connection.forget(self._last_frame[0])
            self._last_frame = None
