"""One supervised run of a program. It goes on only while its owner waits in `advance`."""

import math
import os
import tempfile
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from enum import Enum, auto
from pathlib import Path
from queue import Empty, SimpleQueue

from egl_tools.failure import Failure
from egl_tools.probe import channel
from egl_tools.probe.channel import Channel
from egl_tools.probe.probe import Settings
from egl_tools.testing.faults import CallFault, Fault, FrameFault
from egl_tools.testing.supervision import launch
from egl_tools.testing.supervision.process import Process
from egl_tools.testing.supervision.record import Record
from egl_tools.testing.supervision.swap import Refused, Swap, Window
from egl_tools.testing.supervision.switchboard import Switchboard

_LONGEST_FOLDER = 70  # A socket's path must fit in 108 bytes.
_LONGEST_WAIT = 3600.0


class Stop(Enum):
    """Why `advance` returned."""

    HELD = auto()
    EXITED = auto()
    TIMED_OUT = auto()


class Run:
    """Frames are those of the watched window: the `window`th to post one."""

    def __init__(self, settings: Settings, window: int = 1) -> None:
        self.record = Record()
        self.windows: dict[Window, int] = {}
        self.frames = 0
        self.held: Swap | None = None
        self.unstruck: list[FrameFault] = []
        self.onlookers: list[Callable[[Swap, int], None]] = []
        """Each is shown every swap of every window, with that window's number."""
        self.watched = window
        self._settings = settings
        self._swaps: SimpleQueue[Swap | None] = SimpleQueue()
        self._has_begun = threading.Event()
        self._cleanup = ExitStack()
        place = None if len(os.fsencode(tempfile.gettempdir())) <= _LONGEST_FOLDER else "/tmp"
        folder = tempfile.TemporaryDirectory(prefix="pyegl-", dir=place)
        self.folder = Path(self._cleanup.enter_context(folder))

    def start(
        self,
        arguments: Sequence[str],
        variables: Mapping[str, str],
        *,
        has_probe: bool = True,
        output: int | None = None,
    ) -> None:
        """Start the program, which gets as far as its first EGL call."""
        variables = {**variables, launch.COMPLAINTS: str(self.folder / "complaints")}
        if has_probe:
            switchboard = Switchboard(self.folder, self._serve)
            self._cleanup.callback(switchboard.close)
            variables["PYEGL_OBSERVER"] = "egl_tools.probe.probe:Probe"
            variables[channel.VARIABLE] = str(switchboard.address)
        self.process = Process(
            arguments, variables, launch.COMPLAINTS, output, lambda: self._swaps.put(None)
        )

    def arrange(self, fault: Fault) -> None:
        if isinstance(fault, CallFault):
            self.record.arrange(fault)
        else:
            self.unstruck.append(fault)

    def advance(self, frame: float, deadline: float = math.inf) -> Stop:
        """Let the program run until it has posted that frame, and hold it in the swap."""
        self._has_begun.set()
        while self.frames < frame:
            self._release()
            if self.process.status is not None:
                return Stop.EXITED
            if (left := deadline - time.monotonic()) <= 0:
                return Stop.TIMED_OUT
            with suppress(Empty, OSError):  # A process that dies in a swap is heard of anyway.
                if swap := self._swaps.get(timeout=min(left, _LONGEST_WAIT)):
                    self._take(swap)
        return Stop.HELD

    def end(self) -> None:
        """End the program and all that it started."""
        self.record.close()
        if self.held is not None:
            with suppress(OSError):
                self.held.end_process()
        self.process.end()

    def complaints(self) -> list[str]:
        """Give the reasons why libEGL.so.1 could not start in the run's processes, each once."""
        path = self.folder / "complaints"
        lines = path.read_text(errors="replace").splitlines() if path.exists() else []
        return list(dict.fromkeys(filter(None, lines)))

    def close(self) -> None:
        """Stop listening. Whatever still runs does so unobserved."""
        self.record.close()
        self._cleanup.close()
        self._has_begun.set()
        self._release()
        while not self._swaps.empty():
            self.held = self._swaps.get()
            self._release()

    def _take(self, swap: Swap) -> None:
        self.held = swap
        number = self.windows.setdefault(swap.window, len(self.windows) + 1)
        self.frames += number == self.watched
        for onlooker in self.onlookers:
            onlooker(swap, number)
        if number == self.watched:
            for fault in [each for each in self.unstruck if each.at == self.frames]:
                self._strike(fault, swap)
                self.unstruck.remove(fault)

    def _strike(self, fault: FrameFault, swap: Swap) -> None:
        try:
            swap.order(fault.order)
        except Refused as reason:
            raise Failure(f"{swap.window.platform} cannot do {fault.text}: {reason}") from None

    def _release(self) -> None:
        swap, self.held = self.held, None
        if swap is not None:
            with suppress(OSError):
                swap.release(self._current_settings())

    def _current_settings(self) -> Settings:
        return self._settings._replace(doomed_commands=self.record.doomed_commands)

    def _serve(self, line: Channel) -> None:
        """Answer one probe's thread. Its frames go to the thread that waits in `advance`."""
        while True:
            match line.receive():
                case ["hello"]:
                    self._has_begun.wait()
                    line.send(self._current_settings())
                case ["frame", pid, platform, handle, width, height]:
                    swap = Swap(line, Window(pid, platform, handle), (width, height))
                    self._swaps.put(swap)
                    swap.was_released.wait()
                case message:
                    line.send(self.record.hear(message))
