"""Keeps frames apart by the server's video frames, as its Present extension counts them."""

from egl.platform import FrameClock
from egl_platforms.x11 import protocol
from egl_platforms.x11.connections.base import Connection
from egl_platforms.x11.screen import Screen
from egl_platforms.x11.watch import Watch

# A window that is on no monitor may get one video frame a second.
_LONGEST_WAIT = 0.5


class Pacer:
    """Asks on the frames' connection, which passes the program's grabs, and hears on the watch's.

    That works because Present tells all who listen to a window, whoever asked.
    """

    def __init__(self, connection: Connection, screen: Screen, window: int, watch: Watch) -> None:
        self._connection = connection
        self._opcode = screen.generic_event_opcode and screen.present_opcode
        self._window = window
        self._watch = watch
        self._clock = FrameClock()

    def wait(self, interval: int) -> None:
        watch = self._watch
        watch.update()
        if not (self._opcode and watch.is_active):
            self._clock.wait(interval)
            return
        if not watch.awaits_video_frame:
            request = protocol.present_notify_msc(
                self._opcode, self._window, watch.video_frame + interval
            )
            watch.awaits_video_frame = True
            try:
                self._connection.send(request)
            except BaseException:
                watch.awaits_video_frame = False
                raise
        watch.wait_for_video_frame(_LONGEST_WAIT)
