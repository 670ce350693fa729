"""Runs a program under a plan, and gives the verdict."""

import math
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing

from egl.platform import Buffer
from egl_tools.failure import Exit, Failure
from egl_tools.probe import pattern
from egl_tools.probe.probe import Settings
from egl_tools.run.plan import Plan
from egl_tools.run.recording import Recording
from egl_tools.servers import private_server
from egl_tools.servers.toolkits import steered
from egl_tools.testing import pictures
from egl_tools.testing.pictures import Picture
from egl_tools.testing.supervision import launch, process
from egl_tools.testing.supervision.run import Run, Stop
from egl_tools.testing.supervision.swap import Swap

_NO_CALL = (
    "pyegl served no EGL call. The program may have drawn with GLX, Vulkan or a libEGL of its "
    "own, or not at all; look for an option that makes it use EGL."
)


class _Camera:
    def __init__(self, plan: Plan, run: Run) -> None:
        self._plan, self._run = plan, run
        self.recording = None if plan.record is None else Recording(plan.record, run.folder)
        self.last_frame: Buffer | None = None
        self.undefined_pixels: dict[int, str] = {}

    def __call__(self, swap: Swap, window: int) -> None:
        is_watched = window == self._run.watched
        if is_watched and (self._plan.screenshot or self._plan.expect):
            self.last_frame = swap.pixels()
        if is_watched and self.recording is not None:
            self.recording.add(swap.pixels().to_rgba())
        is_searched = self._plan.strict and window not in self.undefined_pixels
        if is_searched and (count := pattern.count_in(swap.pixels().to_rgba())):
            which = f"frame {self._run.frames}" if is_watched else f"a frame of window {window}"
            self.undefined_pixels[window] = f"{which} shows {count} undefined pixels"


def supervise(plan: Plan, arguments: Sequence[str]) -> int:
    """Give the exit code, having said on standard error all that went wrong."""
    variables = launch.environment(launch.own_environment(), may_be_cut_short=bool(plan.frames))
    launch.locate(arguments[0], variables)
    expected = None if plan.expect is None else pictures.load(plan.expect)
    with ExitStack() as stack:
        if plan.server is not None:
            server = stack.enter_context(private_server(plan.server))
            variables = steered(variables, server.variables)
        stack.enter_context(process.signals_held())
        run = stack.enter_context(closing(Run(Settings(plan.trace, plan.strict), plan.window or 1)))
        run.onlookers.append(camera := _Camera(plan, run))
        for fault in plan.inject:
            run.arrange(fault)
        run.start(arguments, variables, has_probe=plan.needs_a_probe)
        run.process.pass_signals_on()
        stop = None
        try:
            deadline = time.monotonic() + (plan.timeout or math.inf)
            stop = run.advance(plan.frames or math.inf, deadline)
        finally:
            if stop is not Stop.EXITED:
                run.end()
        run.record.close()
        if camera.recording is not None:
            camera.recording.finish()
        failures = list(_failures(plan, run, camera, expected, stop))
    for message in (*_remarks(plan, run, failures), *failures):
        print(f"pyegl: {message}", file=sys.stderr)
    status = (run.process.status or 0) if stop is Stop.EXITED else 0
    return (status if status >= 0 else 128 - status) or (failures[0].code if failures else 0)


def _remarks(plan: Plan, run: Run, failures: list[Failure]) -> Iterator[str]:
    if len(run.windows) > 1 and plan.window is None and plan.needs_a_frame:
        yield (
            f"{len(run.windows)} windows posted frames, and the first to do so was taken. "
            "Choose another with --window."
        )
    if plan.trace and not run.record.commands and not failures:
        yield _NO_CALL


def _failures(
    plan: Plan, run: Run, camera: _Camera, expected: Picture | None, stop: Stop
) -> Iterator[Failure]:
    if complaints := run.complaints():
        yield Failure("\n".join(complaints).removeprefix("pyegl: "))
        return
    if stop is Stop.TIMED_OUT:
        yield Failure(
            f"the program still ran after {plan.timeout:g} s, and was ended.", Exit.TIMED_OUT
        )
    if plan.checks_something and not run.record.commands:
        yield Failure(_NO_CALL, Exit.TOO_FEW_FRAMES)
        return
    if plan.needs_a_frame and run.frames < (plan.frames or 1):
        yield Failure(_shortfall(plan, run), Exit.TOO_FEW_FRAMES)
    for fault in plan.inject:
        if fault in run.unstruck or fault in run.record.unstruck:
            yield Failure(f"the program never got as far as {fault.text}.", Exit.TOO_FEW_FRAMES)
    if camera.last_frame is not None:
        actual = camera.last_frame.to_rgba()
        if plan.screenshot is not None:
            pictures.save(actual, plan.screenshot)
        if expected is not None:
            yield from _compare(plan, expected, actual)
    if plan.strict:
        for finding in _strict_findings(run, camera, has_exited=stop is Stop.EXITED):
            yield Failure(f"strict: {finding}", Exit.STRICT_FINDINGS)


def _shortfall(plan: Plan, run: Run) -> str:
    if run.frames:
        return f"the program posted only {run.frames} of {plan.frames} frames."
    if run.windows:
        return f"there was no window {plan.window}; only {len(run.windows)} posted frames."
    return "the program posted no frame; --trace shows how far it got."


def _compare(plan: Plan, expected: Picture, actual: Picture) -> Iterator[Failure]:
    assert plan.expect is not None
    tolerance = plan.tolerance or 0
    if how := pictures.difference(expected, actual, tolerance):
        evidence = plan.expect.with_suffix(".diff.png")
        try:
            pictures.save(pictures.side_by_side(expected, actual, tolerance), evidence)
            pointer = f"Expected, actual and difference are in {evidence}."
        except Failure as failure:
            pointer = str(failure)
        message = f"the last frame is not like {plan.expect}: {how}. {pointer}"
        yield Failure(message, Exit.PICTURE_DIFFERS)


def _strict_findings(run: Run, camera: _Camera, has_exited: bool) -> Iterator[str]:
    for finding in camera.undefined_pixels.values():
        yield (
            f"{finding}. Draw every pixel of every frame, or set EGL_SWAP_BEHAVIOR to "
            "EGL_BUFFER_PRESERVED and draw all that a resize adds."
        )
    for text, count in run.record.unread_errors.items():
        yield f"eglGetError was never asked about {text}" + (
            f" ({count} times)" if count > 1 else ""
        )
    for _, name in run.record.objects if has_exited else ():
        yield f"{name} was leaked; destroy it, or terminate its display."
