"""Runs any program on a private server, one frame at a time. It needs no pytest.

with Program(["./game"]) as game:
    game.step(10)
    game.press("Escape")
    game.step(2)
    game.assert_matches("menu.png")
"""

import math
import os
import re
import shlex
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from os import PathLike
from typing import Self

from egl_tools import options
from egl_tools.failure import Failure
from egl_tools.input.seat import NotReady
from egl_tools.pictures import arrays
from egl_tools.pictures.allowance import Allowance, Areas
from egl_tools.pictures.arrays import Picture
from egl_tools.preload.probe.probe import Settings
from egl_tools.supervisor import causes, evidence, faults, launch, servers, throwaway
from egl_tools.supervisor.idleness import Idleness
from egl_tools.supervisor.injector import MOST_DELAYED_FRAMES
from egl_tools.supervisor.run import Run, Stop
from egl_tools.supervisor.settling import Settling, has_stopped_drawing
from egl_tools.supervisor.swap import Swap
from egl_tools.supervisor.transcript import Transcript
from egl_tools.testing.controls import InputMethods
from egl_tools.testing.matching import Matcher
from egl_tools.testing.tracing import calling_line, traced

__all__ = ["Program"]

_SHOWN_CHARACTERS = 4000


class Program(InputMethods):
    """A running program, which draws only while `step`, `settle` or `wait` lets it.

    One that dies, or posts no frame for `timeout` seconds, raises AssertionError with its output.
    """

    def __init__(
        self,
        arguments: Sequence[str | PathLike[str]],
        *,
        server: str = "xvfb",
        repeatable: bool = True,
        fps: float = 60,
        window: int = 1,
        env: Mapping[str, str] | None = None,
        timeout: float = 30,
        match: Matcher | None = None,
        keeps_frames: bool = False,
        screen: tuple[int, int] | None = None,
        cwd: str | PathLike[str] | None = None,
        isolated: bool = False,
        glx: bool = True,
    ) -> None:
        """`env` adds to our environment. With `keeps_frames`, a crash leaves a `screenshot`."""
        if isinstance(arguments, str | PathLike) or not arguments:
            raise ValueError(f"{arguments!r} is no command; give a list, as in ['./game'].")
        words = list(map(str, arguments))
        self._name = shlex.join(words)
        self._fps = options.rate(str(fps)) if repeatable else None
        self._timeout = options.seconds(str(timeout))
        self._match = match or Matcher()
        self._is_closed = False
        server, window = servers.parse_server(server), options.count(str(window))
        size = None if screen is None else _screen_size(screen)
        given = {name: str(value) for name, value in (env or {}).items()}
        folder = None if cwd is None else os.path.abspath(cwd)
        if folder is not None:
            if not os.path.isdir(folder):
                raise ValueError(f"there is no folder {folder} to run in; make it first.")
            given.setdefault("PWD", folder)
        variables = launch.environment({**os.environ, **given}, is_driven=True, glx=glx)
        launch.locate(words[0], variables, folder)
        with ExitStack() as stack:
            await_server = stack.enter_context(servers.starting(server, size))
            self._run = stack.enter_context(closing(Run(await_server(), Settings(), window)))
            self._run.keeps_frames = keeps_frames
            self._transcript = Transcript(echoes=False)
            with self._transcript.streams() as streams, open(os.devnull) as nothing:
                self._run.start(
                    words,
                    variables,
                    {0: nothing.fileno(), **streams},
                    fps=self._fps,
                    cwd=folder,
                    is_isolated=isolated,
                    overrides=given,
                )
            stack.callback(self._run.end)
            self._cleanup = stack.pop_all()
        self._run.note_step(f"run {self._name}", source=calling_line())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is not None:
            self._keep_screen()
        self.close()
        if kind is None:
            self.assert_all_struck()

    @property
    def frame(self) -> int:
        """How many frames the program has posted."""
        return self._run.frames

    @property
    def output(self) -> str:
        """What it has printed so far, on standard output and standard error."""
        if (swap := self._run.last_swap) is not None and swap.is_held:
            with suppress(OSError):
                swap.request(["flush"])
        return self._transcript.text()

    @property
    def failed_calls(self) -> list[str]:
        """The errors of its last EGL calls to fail, oldest first."""
        return list(self._run.calls.failed_calls)

    @traced
    def step(self, frames: int = 1) -> None:
        """Let it post that many more frames, and hold it in the last swap."""
        __tracebackhide__ = True
        goal = self.frame + options.count(str(frames))
        stop = self._advance(goal, math.inf, self._has_stalled)
        if stop is Stop.EXITED:
            raise self._failed(f"{causes.ending(self._run)}, short of frame {goal}.")
        if stop is Stop.ENOUGH:
            advice = " If it draws only on demand, use settle()." if self.frame else ""
            late = f"frame {self.frame + 1} did not come in {self._timeout:g} s."
            windows = causes.open_windows(self._run)
            raise self._failed(f"the program stalled: {late}{advice}{windows}")

    @traced
    def settle(self, ignore: Areas = ()) -> None:
        """Let it run until its picture, less the `ignore` rectangles, has stopped changing."""
        __tracebackhide__ = True
        settling = Settling(self._run, Allowance.of(ignore=ignore).ignore, self._fps)
        self._run.frame_callbacks.append(settling)
        try:
            stop = self._run_until(settling.has_settled)
        finally:
            self._run.frame_callbacks.remove(settling)
        if stop is Stop.EXITED:
            raise self._failed(f"{causes.ending(self._run)}, before its picture settled.")
        if stop is Stop.TIMED_OUT:
            raise self._failed(f"the picture did not settle in {self._timeout:g} s.")

    @traced
    def wait(self) -> int:
        """Let it run until it exits, and give its exit code. Death by a signal is a failure."""
        __tracebackhide__ = True
        if self._run_until(lambda: False) is Stop.TIMED_OUT:
            raise self._failed(f"the program did not exit in {self._timeout:g} s.")
        if (status := self._run.process.status or 0) < 0 or self._run.startup_errors():
            raise self._failed(f"{causes.ending(self._run)}.")
        return status

    @traced
    def inject(self, fault: str) -> None:
        """Take the words of `pyegl run --inject`. Frames and calls count from now.

        Without its @N, a fault fires at once, or at the next call.
        """
        is_timed = re.search(r"@([0-9]+|settled)$", fault)
        parsed = faults.parse(fault if is_timed else f"{fault}@1")._replace(text=fault)
        if isinstance(parsed, faults.CallFault):
            self._run.schedule(parsed)
        elif parsed.at == faults.SETTLED:
            self.settle()
            self._fire(parsed)
        elif is_timed:
            self._run.schedule(parsed._replace(at=self.frame + parsed.at))
        else:
            self._fire(parsed)

    def screenshot(self, *, whole_screen: bool = False) -> Picture:
        """Give the last frame, or all that the server shows: (height, width, 3), top row first."""
        if whole_screen:
            self._require_open()
            return arrays.as_picture(evidence.whole_screen(self._run.server))
        if (frame := self._run.last_frame()) is None:
            raise Failure("there is no frame to show; call step() first, while the program runs.")
        if not self._is_closed and (note := causes.cut_picture(self._run)):
            self._warn(note)
        if not self._is_closed and self._run.may_show_throwaway():
            self._warn(throwaway.DOUBT)
        return arrays.as_picture(frame)

    @traced
    def assert_matches(
        self,
        reference: str | PathLike[str],
        tolerance: int = 0,
        *,
        ignore: Areas = (),
        max_different: int | str = 0,
    ) -> None:
        """Compare the last frame with a PNG."""
        __tracebackhide__ = True
        picture = self.screenshot()
        self._match(picture, reference, tolerance, ignore=ignore, max_different=max_different)

    def assert_all_struck(self) -> None:
        """Fail if an injected fault has not fired, since that is a check that did not happen."""
        __tracebackhide__ = True
        if unfired := self._run.unfired_faults():
            raise AssertionError(f"the program never got as far as {', '.join(unfired)}.")

    def close(self) -> None:
        """End the program, all that it started, and its server."""
        self._is_closed = True
        self._cleanup.close()
        for cause in self._run.unrepeatable():
            self._warn(cause, " is ")
        for note in self._run.injector.unheard():
            self._warn(note)

    def _keep_screen(self) -> None:
        if not self._is_closed:
            evidence.keep_screen(self._run)

    def _warn(self, note: str, joint: str = ": ") -> None:
        if note not in self._run.notes:
            self._run.notes.append(note)
            warnings.warn(f"{self._name}{joint}{note}", stacklevel=3)

    def _fire(self, fault: faults.FrameFault) -> None:
        """Step until the window can take the fault, and then for as long as that lasts."""
        __tracebackhide__ = True
        run = self._run
        for frames_left in range(MOST_DELAYED_FRAMES, -1, -1):
            try:
                run.injector.fire(fault, self._swap_for(fault))
                break
            except NotReady as reason:
                if not frames_left:
                    raise self._failed(str(reason)) from None
                self._await_frame()
            except OSError:
                raise self._failed(f"the program died in its swap, before {fault.text}.") from None
        if fault.action[0] == "hold":
            self.step(fault.frames)
        while any(each is fault for each, _ in run.injector.unfinished):
            if not self._await_frame():  # A viewer need not answer each move of a drag.
                run.injector.go_on(self._swap_for(fault))

    def _swap_for(self, fault: faults.FrameFault) -> Swap:
        __tracebackhide__ = True
        self._require_open()
        if self._run.process.status is not None:
            raise self._failed(f"{causes.ending(self._run)}, before {fault.text}.")
        if self._run.last_swap is None:
            raise Failure(f"there is no window for {fault.text} yet; call step() first.")
        return self._run.last_swap

    def _await_frame(self) -> bool:
        """Say whether one came. A program that draws on demand may post none."""
        run, idleness = self._run, Idleness(self._run)
        stop = self._advance(
            self.frame + 1, math.inf, lambda: has_stopped_drawing(idleness, run.last_progress)
        )
        return stop is Stop.AT_THE_FRAME

    def _run_until(self, is_enough: Callable[[], bool]) -> Stop:
        """Any frame may turn out to be the last, so each is kept."""
        self._run.last_frame()
        before, self._run.keeps_frames = self._run.keeps_frames, True
        try:
            return self._advance(math.inf, time.monotonic() + self._timeout, is_enough)
        finally:
            self._run.keeps_frames = before

    def _advance(self, frame: float, deadline: float, is_enough: Callable[[], bool]) -> Stop:
        self._require_open()
        return self._run.advance(frame, deadline, is_enough)

    def _has_stalled(self) -> bool:
        return time.monotonic() - self._run.last_progress > self._timeout

    def _require_open(self) -> None:
        if self._is_closed:
            raise Failure(f"{self._name} has been ended; start it again.")

    def _failed(self, what: str) -> AssertionError:
        """End everything, and give the error to raise."""
        why = causes.lack_of_frames(self._run)
        self._keep_screen()
        self.close()
        output = self.output[-_SHOWN_CHARACTERS:].rstrip()
        lines = [f"{self._name}: {what} {why}".rstrip()]
        lines += ["Its output:", output] if output else ["It printed nothing."]
        lines += ["Its last failed EGL calls:", *self.failed_calls] if self.failed_calls else []
        return AssertionError("\n".join(lines))


def _screen_size(screen: tuple[int, int]) -> tuple[int, int]:
    if not isinstance(screen, tuple | list) or len(screen) != 2:
        raise ValueError(f"{screen!r} is no size for a screen; write it as in (800, 600).")
    return options.size("{}x{}".format(*screen))
