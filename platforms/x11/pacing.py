"""Keeps frames apart by the server's video frames, as its Present extension counts them."""

from egl.platform import FrameClock
from egl_platforms.x11 import protocol
from egl_platforms.x11.screen import Screen

# A window that is on no monitor may get one video frame a second.
_LONGEST_WAIT = 0.5


class Pacer:
    def __init__(self, screen: Screen, window: int) -> None:
        self._connection = screen.connection
        self._opcode = screen.present_opcode
        self._window = window
        self._clock = FrameClock()
        self._video_frame = 0
        self._is_waiting = False
        if self._opcode is not None:
            self._event_id = self._connection.new_id()
            self._connection.send(self._selection(self._opcode, wanted=True))

    def wait(self, interval: int) -> None:
        if self._opcode is None:
            self._clock.wait(interval)
            return
        if not self._is_waiting:
            self._is_waiting = True
            due = self._video_frame + interval
            self._connection.send(protocol.present_notify_msc(self._opcode, self._window, due))
        self._connection.wait(lambda: not self._is_waiting, _LONGEST_WAIT)

    def hear(self, packet: bytes) -> None:
        self._video_frame = protocol.completed_video_frame(packet)
        self._is_waiting = False

    def close(self) -> None:
        if self._opcode is not None:
            self._connection.free(self._event_id, self._selection(self._opcode, wanted=False))

    def _selection(self, opcode: int, wanted: bool) -> bytes:
        return protocol.present_select_input(opcode, self._event_id, self._window, wanted)
