"""A `Program` that keeps a checksum of each frame, and can be waited for a moment at a time."""

import time
import zlib
from array import array
from collections.abc import Sequence
from typing import Any

from egl.platform import Buffer
from egl_tools.supervisor import causes
from egl_tools.supervisor.idleness import Idleness
from egl_tools.supervisor.run import Stop
from egl_tools.supervisor.swap import Swap
from egl_tools.testing.program import Program


class RecordedProgram(Program):
    def __init__(self, arguments: Sequence[str], **settings: Any) -> None:
        super().__init__(arguments, **settings)
        self.checksums = array("I")
        self.picture: Buffer | None = None
        self._posted_at, self._idleness = 0.0, Idleness(self._run)
        self._run.frame_callbacks.append(self._on_frame)

    @property
    def exit_status(self) -> int | None:
        return self._run.process.status

    @property
    def ending(self) -> str:
        return f"{causes.ending(self._run)}. {causes.lack_of_frames(self._run)}".rstrip()

    @property
    def seconds(self) -> float:
        """The reading of the program's own clock."""
        return self._run.clock_seconds

    def await_frame(self, seconds: float) -> bool:
        """Let it run, and say whether it is now held at the next frame. If not, it runs on."""
        stop = self._run.advance(self.frame + 1, time.monotonic() + seconds)
        return stop is Stop.AT_THE_FRAME

    def has_waited(self, seconds: float) -> bool:
        """Say whether it has drawn nothing for that long, and is not at work on a frame."""
        return self._idleness.has_lasted(seconds, since=self._posted_at)

    def _on_frame(self, swap: Swap, window: int) -> None:
        if window == self._run.watched:
            self.picture, self._posted_at = swap.pixels(), time.monotonic()
            del self.checksums[self.frame - 1 :]  # Frames count anew after a throwaway window.
            self.checksums.append(zlib.crc32(self.picture.memory))
