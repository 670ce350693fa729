"""One supervised run of a program. It goes on only while its owner waits in `advance`."""

import math
import tempfile
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, nullcontext, suppress
from enum import Enum, auto
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from egl.platform import Buffer
from egl_tools.pictures.trace import Step, Trace
from egl_tools.preload.probe import channel
from egl_tools.preload.probe.channel import Channel
from egl_tools.preload.probe.probe import Settings
from egl_tools.servers import Server
from egl_tools.servers.starting import short_temporary_place
from egl_tools.servers.toolkits import steered
from egl_tools.servers.x11_root import RootWindow
from egl_tools.supervisor import ending, isolation, launch
from egl_tools.supervisor.call_log import CallLog
from egl_tools.supervisor.cleanup import in_case_of_a_kill
from egl_tools.supervisor.faults import CallFault, Fault
from egl_tools.supervisor.injector import Injector
from egl_tools.supervisor.libraries import LibraryLog
from egl_tools.supervisor.listener import Listener
from egl_tools.supervisor.process import Process
from egl_tools.supervisor.scheduler import PollingLimit, Scheduler
from egl_tools.supervisor.spawning import Invocation, NamespaceRefused, spawn
from egl_tools.supervisor.swap import Swap, WindowId
from egl_tools.supervisor.throwaway import ThrowawayDetector

_POLL_SECONDS = 0.1


class Stop(Enum):
    """Why a run does not go on."""

    AT_THE_FRAME = auto()
    ENOUGH = auto()
    EXITED = auto()
    TIMED_OUT = auto()
    IDLE = auto()


class Run:
    """Frames are those of the watched window, which is the `watched`th to post one.

    Where the first is wanted and turns out to be a throwaway, the next takes its place.
    """

    def __init__(self, server: Server | None, settings: Settings, watched: int = 1) -> None:
        self.server = server
        self.watched = watched
        self.calls = CallLog()
        self.injector = Injector(server, self.note_step)
        self.root_window: RootWindow | None = None
        self.trace = Trace()
        self.windows: dict[WindowId, int] = {}
        self.frames = 0
        self.was_ended = False
        self.last_swap: Swap | None = None
        self.last_progress = time.monotonic()
        """When the last frame came, or the program was last set going."""
        self.notes: list[str] = []
        """What the user should know, although it is no failure."""
        self.frame_callbacks: list[Callable[[Swap, int], None]] = []
        """Each is called with every swap of every window, with that window's number."""
        self.keeps_frames = False
        """Copy every frame, so that `last_frame` is known after the program has moved on."""
        self._kept: Buffer | None = None
        self._held: Swap | None = None
        self._throwaway = ThrowawayDetector(self.calls, is_first_watched=watched == 1)
        self._scheduler: Scheduler | None = None
        self._settings = settings
        self._swaps: SimpleQueue[Swap | None] = SimpleQueue()
        self._first_wanted = 0.0
        self._counting = threading.Lock()
        self._has_begun = threading.Event()
        self._cleanup = ExitStack()
        folder = tempfile.TemporaryDirectory(prefix="pyegl-", dir=short_temporary_place())
        self.folder = Path(folder.name)
        self._errors_file = self.folder / "startup-errors"
        # On the user's own desktop a program is of use without us, so it stays.
        mark = "" if server is None else str(self._errors_file)
        self._cleanup.enter_context(in_case_of_a_kill(self.folder, mark))
        self._cleanup.enter_context(folder)
        self._cleanup.callback(self.injector.close)

    def start(
        self,
        arguments: Sequence[str],
        variables: Mapping[str, str],
        streams: Mapping[int, int],
        *,
        fps: float | None = None,
        has_probe: bool = True,
        cwd: str | None = None,
        is_isolated: bool = False,
        overrides: Mapping[str, str] | None = None,
    ) -> None:
        """Start the program, which gets as far as its first EGL call. `fps` makes it repeatable.

        `overrides` are variables that isolation must leave as they are.
        """
        if is_isolated:
            variables = isolation.environment(variables, self.folder, keep=overrides or ())
        self.has_probe = has_probe
        self.variables = {**variables, launch.STARTUP_ERRORS: str(self._errors_file)}
        if self.server is not None:
            self.variables = steered(self.variables, self.server.variables)
        if fps is not None:
            self._scheduler = Scheduler(self.folder, fps, self.variables)
            self._cleanup.callback(self._scheduler.close)
            self.variables = self._scheduler.variables
        if has_probe:
            listener = Listener(self.folder, self._serve)
            self._cleanup.callback(listener.close)
            self.variables["PYEGL_OBSERVER"] = "egl_tools.preload.probe.probe:Probe"
            self.variables[channel.VARIABLE] = str(listener.address)
        if self.server is not None and self.server.name in ("xvfb", "openbox"):
            self.root_window = RootWindow(self.server, parks_pointer=is_isolated)
            self._cleanup.callback(self.root_window.close)
        pid = self._spawn(Invocation(arguments, self.variables, streams, cwd), is_isolated)
        self.process = Process(pid, self.variables, lambda: self._swaps.put(None))
        self.libraries = LibraryLog(self.process, launch.locate(arguments[0], variables, cwd))
        self.injector.libraries = self.libraries
        if self._scheduler and not is_isolated:
            self._scheduler.expect(pid)

    @property
    def clock_seconds(self) -> float:
        """The time as the program reads it, from an unknown start."""
        return time.monotonic() if self._scheduler is None else self._scheduler.seconds

    def limit_polling(self, since: float) -> PollingLimit | None:
        """In a repeatable run, it lasts for as long as the `is_enough` of `advance` calls this."""
        return self._scheduler.limit_polling(since) if self._scheduler else None

    def schedule(self, fault: Fault) -> None:
        if isinstance(fault, CallFault):
            self.calls.schedule(fault)
        else:
            self.injector.pending.append(fault)

    def note_step(self, text: str, source: str = "") -> None:
        self.trace.add(Step(text, self.frames, self.frames, source), self.last_frame)

    def advance(
        self,
        frame: float,
        deadline: float = math.inf,
        is_enough: Callable[[], bool] = lambda: False,
    ) -> Stop:
        """Let the program run until it has posted that frame, and hold it in the swap.

        `is_enough` is asked after each frame, and often between frames.
        """
        self._has_begun.set()
        self.last_progress = time.monotonic()
        while self.frames < frame:
            if is_enough():
                return Stop.ENOUGH if self.process.status is None else Stop.EXITED
            self._release()
            if self.process.status is not None:
                return Stop.EXITED
            if (left := deadline - time.monotonic()) <= 0:
                return Stop.TIMED_OUT
            if swap := self._await_swap(frame, min(left, _POLL_SECONDS)):
                with suppress(OSError):  # A process that dies in a swap is reported by its exit.
                    self._take(swap)
            elif self.has_probe and not self.calls.has_made_context:
                self.libraries.sample()
        return Stop.AT_THE_FRAME

    def look_past_throwaway(self, deadline: float, has_stopped: Callable[[], bool]) -> bool:
        """At a run's last frame, let a GLX program go on until it is known whose frame that was.

        Say whether it was a throwaway's. If so, the frames of the next window count in its place.
        """
        detector, first, goal, frames = self._throwaway, self.last_swap, self.frames, []
        if first is None or not detector.may_look_past(first, goal):
            return False
        self.last_frame()
        with suppress(OSError):
            while not (detector.has_verdict or has_stopped()) and time.monotonic() < deadline:
                self._release()
                self._held = swap = self._await_swap(0, _POLL_SECONDS)
                if swap is None:
                    detector.has_verdict = self.process.status is not None
                else:
                    frames = self._replace_throwaway(swap)
                    detector.has_verdict = bool(frames) or swap.window == first.window
        for each in frames[:goal]:
            self._count(each)
        return bool(frames)

    def may_show_throwaway(self) -> bool:
        if self.last_swap is None or self.process.status is not None:
            return False
        return self._throwaway.doubts(self.last_swap, self.frames, self.last_frame)

    def last_frame(self) -> Buffer | None:
        """Give the watched window's latest pixels that can still be had."""
        if self.last_swap is not None and self.last_swap.is_held:
            with suppress(OSError):
                self._kept = self.last_swap.pixels()
        return self._kept

    def unfired_faults(self) -> list[str]:
        pending: list[Fault] = [*self.injector.unfired(self.frames), *self.calls.faults.pending]
        return [fault.text for fault in pending]

    def end(self) -> None:
        """End the program and all that it started."""
        self.was_ended = self.process.status is None
        if self.trace.has_pictures:
            self.last_frame()
        self.calls.close()
        self._has_begun.set()
        if self._scheduler:
            self._scheduler.expire_polling_limit(at_once=True)
        ending.end(self.process, self._held, self._swaps)
        self._held = None

    def unrepeatable(self) -> list[str]:
        """Give a sentence for each reason why the clock could not keep its promise."""
        return self._scheduler.causes(self.process.status is not None) if self._scheduler else []

    def startup_errors(self) -> str:
        """Give the reasons why libEGL.so.1 could not start in the run's processes, each once."""
        path = self._errors_file
        lines = path.read_text(errors="replace").splitlines() if path.exists() else []
        return "\n".join(dict.fromkeys(line.removeprefix("pyegl: ") for line in lines if line))

    def close(self) -> None:
        """Stop listening. Whatever still runs does so unobserved."""
        self.calls.close()
        self._cleanup.close()
        self._has_begun.set()
        self._release()
        while not self._swaps.empty():
            self._held = self._swaps.get()
            self._release()

    def _spawn(self, invocation: Invocation, fixes_ids: bool) -> int:
        if fixes_ids:
            try:
                return spawn(invocation, self.notes, namespace=self._cleanup)
            except NamespaceRefused as reason:
                self.notes.append(
                    f"process ids differ from run to run, and so do addresses, since this system "
                    f"allows no namespace ({reason}). That matters only if the program draws with "
                    f"them."
                )
        return spawn(invocation, self.notes)

    def _await_swap(self, goal: float, seconds: float) -> Swap | None:
        if not (self.frame_callbacks or self.keeps_frames or self.injector.unfinished):
            faults = (fault.at for fault in self.injector.pending)
            self._first_wanted = min(goal, self.trace.next_sample(self.frames), *faults)
        try:
            return self._swaps.get(timeout=seconds)
        except Empty:
            return None
        finally:
            with self._counting:
                self._first_wanted = 0

    def _count_unwanted(self, window: WindowId) -> bool:
        """Count the frame and say so, if nobody wants it. That saves waking another thread."""
        with self._counting:
            if self.windows.get(window) != self.watched or self.frames + 1 >= self._first_wanted:
                return False
            self.frames += 1
            self.last_progress, self._kept = time.monotonic(), None
            return True

    def _take(self, swap: Swap) -> None:
        self._held = swap
        for each in self._replace_throwaway(swap) or [swap]:
            self._count(each)

    def _count(self, swap: Swap) -> None:
        is_new = swap.window not in self.windows
        number = self.windows.setdefault(swap.window, len(self.windows) + 1)
        if number == self.watched:
            swap.frame = self.frames = self.frames + 1
            self.last_swap, self.last_progress = swap, time.monotonic()
            self._kept = swap.pixels() if self.keeps_frames or not swap.is_held else None
            if self.frames == self.trace.next_sample(self.frames - 1):
                self.trace.sample = self.frames, swap.pixels()
        if is_new and self._scheduler and swap.window.platform == "wayland":
            swap.request(["synchronize"])  # A new window is answered only after one round trip.
        for callback in self.frame_callbacks:
            callback(swap, number)
        if number == self.watched:
            self.injector.after_frame(swap)

    def _replace_throwaway(self, other: Swap) -> list[Swap]:
        """If that window takes a throwaway's place, count anew, and give its frames so far."""
        first = self.last_swap
        if first is None:
            return []
        if frames := self._throwaway.successor_frames(first, self.frames, other):
            rest = [each for each in self.windows if each not in (first.window, other.window)]
            self.windows = {each: n for n, each in enumerate([other.window, *rest], start=1)}
            self.frames = 0
            self.injector.leave_throwaway()
        return frames

    def _release(self) -> None:
        if self._scheduler:
            self._scheduler.expire_polling_limit()
        swap, self._held = self._held, None
        if swap is not None:
            with suppress(OSError):
                swap.release(self._current_settings())

    def _current_settings(self) -> Settings:
        return self._settings._replace(faulted_commands=self.calls.faults.commands)

    def _serve(self, connection: Channel) -> None:
        """Answer one thread of a probe. Its frames go to the thread that waits in `advance`."""
        while True:
            message = connection.receive()
            with self._scheduler.holding() if self._scheduler else nullcontext():
                self._answer(message, connection)

    def _answer(self, message: list[Any], connection: Channel) -> None:
        match message:
            case ["hello"]:
                self._has_begun.wait()
                connection.send(self._current_settings())
            case ["frame", [int(), str(), int() | str()] as id, [int(w), int(h)], dict(x11)]:
                if self._count_unwanted(WindowId(*id)):
                    connection.send(["continue", self._current_settings()])
                else:
                    swap = Swap(connection, WindowId(*id), (w, h), x11)
                    self._swaps.put(swap)
                    swap.await_release()
            case _:
                connection.send(self.calls.handle(message))
