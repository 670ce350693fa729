"""Plays the program as the page asks, at the pace of real time, and logs what a test must do."""

import math
import time
from collections import deque
from collections.abc import Callable
from enum import Enum, auto
from pathlib import Path
from queue import Empty, SimpleQueue

from egl.platform import Rect
from egl_tools.failure import Failure
from egl_tools.pictures import png
from egl_tools.recorder.log import Log
from egl_tools.recorder.messages import INPUTS
from egl_tools.recorder.program import RecordedProgram
from egl_tools.recorder.script import Action

_POLL_SECONDS = 0.01
_LONGEST_DELAY = 0.05
"""Input ends the program's long sleep, as it would in real time, after this many seconds."""
_HUNG_SECONDS = 5
"""After this long, a busy program or a silent server may not delay "finish" any further."""
_PRESS_OF = {"key_up": "key_down", "mouse_up": "mouse_down"}


class End(Enum):
    FINISHED = auto()
    EXITED = auto()
    INTERRUPTED = auto()


class Mode(Enum):
    PLAYING = auto()
    STEPPING = auto()
    """It is on its way to the frame at which it pauses."""
    PAUSED = auto()


class _Place(Enum):
    IN_A_SWAP = auto()
    BETWEEN_FRAMES = auto()


class _Drawing(Enum):
    """How the program seems to draw. The value is the seconds of waiting after which it is idle."""

    ALL_THE_TIME = 0.5
    ON_DEMAND = 0.03


class Player:
    """Input reaches the program only where a replay can give it too: in a swap, or while idle."""

    def __init__(self, program: RecordedProgram, folder: Path) -> None:
        """Checked pictures wait in `folder`, as 1.png and so on. It pauses at the first frame."""
        self.program = program
        self.messages: SimpleQueue[Action] = SimpleQueue()
        self.log = Log(folder / "log")
        self.ignore: list[Rect] = []
        self.checks = 0
        self.notice = ""
        self._folder = folder
        self._end: End | None = None
        self._inputs: deque[Action] = deque()
        self._commands: deque[Action] = deque()
        self._unseen: set[Action] = set()
        """The presses since the last frame. Their releases wait, for a program that polls."""
        self._logged_frames = 0
        self._pause_at: int | None = 1
        self._place, self._drawing = _Place.BETWEEN_FRAMES, _Drawing.ALL_THE_TIME
        self._released_at = self._due_at = self._clock = 0.0
        self._finish_asked_at = math.inf

    @property
    def mode(self) -> Mode:
        if self._pause_at is None:
            return Mode.PLAYING
        return Mode.STEPPING if self.program.frame < self._pause_at else Mode.PAUSED

    def interrupt(self) -> None:
        """End the play soon. A signal handler may call this."""
        self._end = End.INTERRUPTED

    def play(self, on_change: Callable[[], None]) -> End:
        while self._end is None:
            self._receive(self._seconds_to_wait())
            while self._end is None and self._take_message():
                pass
            if self._end is None and not self._seconds_to_wait():
                self._run_a_moment()
            on_change()
        self._log_frames()
        return self._end

    def check(self) -> None:
        if self.program.picture is None:
            raise Failure("there is no picture to check yet.")
        width, height = self.program.picture.size
        ignore = tuple(tuple(each) for each in self.ignore if each.x < width and each.y < height)
        png.save(self.program.picture, self._folder / f"{self.checks + 1}.png")
        self.checks += 1
        self._log_frames()
        self.log.append(Action("assert_matches", (self.checks, ignore)))
        self.notice = f"Frame {self.program.frame} is check {self.checks}."

    def _seconds_to_wait(self) -> float:
        if self._place is _Place.BETWEEN_FRAMES:
            return 0
        if self.mode is Mode.PAUSED:
            return _POLL_SECONDS
        due_at = self._due_at
        if self._unseen or self.mode is Mode.STEPPING:
            due_at = min(due_at, self._released_at + _LONGEST_DELAY)
        return min(max(due_at - time.monotonic(), 0), _POLL_SECONDS)

    def _receive(self, seconds: float) -> None:
        try:
            while True:
                message, seconds = self.messages.get(timeout=seconds), 0
                queue = self._inputs if message.method in INPUTS else self._commands
                if message.method == "move" and queue and queue[-1].method == "move":
                    queue.pop()
                if message.method == "finish":
                    self._finish_asked_at = time.monotonic()
                queue.append(message)
        except Empty:
            return

    def _take_message(self) -> bool:
        """Say whether there was one. A command waits for earlier input, except in a pause."""
        queue = self._inputs if self._inputs and self.mode is not Mode.PAUSED else self._commands
        if not queue or not (self._place is _Place.IN_A_SWAP or self._is_idle()):
            return False
        method, arguments = queue[0]
        if Action(_PRESS_OF.get(method, ""), arguments) in self._unseen:
            return False
        started = time.monotonic()
        try:
            if queue is self._inputs:
                self._give(queue.popleft())
            else:
                self._obey(queue.popleft())
        except (Failure, ValueError) as error:
            self.notice = str(error)
            if time.monotonic() > started + _HUNG_SECONDS:  # The rest would each time out too.
                self._inputs.clear()
        except AssertionError:  # The program has died, perhaps of our own Ctrl-C.
            self._end = self._end or End.EXITED
        return True

    def _is_idle(self) -> bool:
        if not (self.program.frame and self.program.has_waited(self._drawing.value)):
            return False
        self._run_a_moment()  # It may have fallen asleep in a swap that we have not seen yet.
        if self._place is _Place.IN_A_SWAP or self._end is not None:
            return False
        self._drawing, self._released_at = _Drawing.ON_DEMAND, time.monotonic()
        self._unseen.clear()
        return True

    def _give(self, action: Action) -> None:
        """Only what the program got is logged. A window that is not shown yet makes it step."""
        self._log_frames()
        getattr(self.program, action.method)(*action.arguments)
        self._logged_frames = self.program.frame
        self.log.append(action)
        self._unseen.add(action)

    def _obey(self, command: Action) -> None:
        match command.method:
            case "pause":
                self._pause_at = self._pause_at or 1
            case "resume":
                self._pause_at = None
            case "step":
                self._pause_at = max(self._pause_at or 0, self.program.frame) + 1
            case "check":
                self.check()
            case "ignore":
                self.ignore = [*self.ignore, Rect(*command.arguments)]
            case "ignore_nothing":
                self.ignore = []
            case "finish":
                self._end = End.FINISHED

    def _run_a_moment(self) -> None:
        if self._place is _Place.IN_A_SWAP:
            self._place, self._released_at = _Place.BETWEEN_FRAMES, time.monotonic()
        if self.program.await_frame(_POLL_SECONDS):
            self._place = _Place.IN_A_SWAP
            self._unseen.clear()
            # A late frame is made up for only a little, so that play never races to catch up.
            start = max(min(self._due_at, self._released_at), self._released_at - _POLL_SECONDS)
            is_loading = self.program.frame == 1
            self._due_at = start if is_loading else start + self.program.seconds - self._clock
            self._clock = self.program.seconds
        elif self.program.exit_status is not None:
            self._end = self._end or End.EXITED
        elif time.monotonic() > max(self._finish_asked_at, self._released_at) + _HUNG_SECONDS:
            self._end = self._end or End.FINISHED

    def _log_frames(self) -> None:
        if frames := self.program.frame - self._logged_frames:
            self.log.append(Action("step", (frames,)))
            self._logged_frames += frames
        is_waiting = self._drawing is _Drawing.ON_DEMAND and self._place is _Place.BETWEEN_FRAMES
        if is_waiting and self._end is not End.EXITED:
            self.log.append(Action("settle"))
