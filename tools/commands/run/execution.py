"""Runs a program under a plan, and delivers the verdict."""

from __future__ import annotations

import gc
import math
import os
import shlex
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from egl_tools.commands.run.capture import FrameCapture
from egl_tools.commands.run.plan import Plan
from egl_tools.commands.run.verdict import Verdict
from egl_tools.failure import Failure
from egl_tools.pictures.allowance import Allowance
from egl_tools.preload.probe.probe import Settings
from egl_tools.servers import Server
from egl_tools.supervisor import causes, launch
from egl_tools.supervisor.faults import SETTLED
from egl_tools.supervisor.idleness import IDLE_SECONDS, Idleness
from egl_tools.supervisor.run import Run, Stop
from egl_tools.supervisor.settling import Settling, has_stopped_drawing
from egl_tools.supervisor.transcript import Transcript

if TYPE_CHECKING:
    from egl_tools.commands.run.repetition import Repetition
    from egl_tools.pictures.comparing import ReferencePicture

_BLAS_THREADS = "OPENBLAS_NUM_THREADS"
_SILENT_SECONDS = 4
_SILENT_SECONDS_IF_BUSY = 20


def supervise(
    plan: Plan,
    arguments: Sequence[str],
    await_server: Callable[[], Server] | None,
    repetition: Repetition | None,
) -> int:
    """Give the exit code, having said on standard error all that went wrong."""
    verdict = Verdict(plan, repetition)
    transcript = None if plan.report is None else Transcript(echoes=True)
    if plan.report is not None:
        from egl_tools import report

        report.begin(plan.report)
    try:
        is_driven = bool(plan.frames or plan.settle or plan.inject)
        variables = launch.environment(
            launch.own_environment(), is_driven=is_driven, glx=plan.glx is not False
        )
        launch.locate(arguments[0], variables)
        reference = _reference(plan)
        if not gc.isenabled():  # The imports are over, and what they made stays.
            gc.freeze()
            gc.enable()
        server = None if await_server is None else await_server()
        with closing(Run(server, Settings(plan.trace, plan.strict), plan.window or 1)) as run:
            capture = FrameCapture(plan, run)
            if repetition is not None:
                repetition.watch(run)
            for fault in plan.inject:
                run.schedule(fault)
            with ExitStack() as stack:
                streams = {} if transcript is None else stack.enter_context(transcript.streams())
                run.start(
                    arguments,
                    variables,
                    streams,
                    fps=plan.clock_rate,
                    has_probe=plan.needs_a_probe,
                    is_isolated=plan.isolate,
                )
            run.process.forward_signals()
            verdict.watch(run)
            stop = _run_to_end(plan, run, verdict, reference)
            capture.finish()
            verdict.judge(run, stop, capture)
    except Failure as failure:
        verdict.failures.append(failure)
    output = "" if transcript is None else transcript.text()
    for message in (*verdict.notes, *verdict.failures):
        _say(str(message))
    if plan.report is not None:
        page = report.write(plan.report, [verdict.case(shlex.join(arguments), output)])
        if verdict.code:
            print(f"The report is {page}", file=sys.stderr)
    return verdict.code


def _reference(plan: Plan) -> ReferencePicture | None:
    if plan.expect is None:
        return None
    _load_numpy()
    from egl_tools.pictures.arrays import Unusable
    from egl_tools.pictures.comparing import ReferencePicture

    allowance = Allowance.of(plan.tolerance or 0, plan.ignore, plan.max_different or 0)
    try:
        return ReferencePicture(plan.expect, allowance, updates=plan.update)
    except Unusable as failure:
        raise Failure(f"{failure}{'' if plan.update else ' Use --update.'}") from None


def _load_numpy() -> None:
    """Its BLAS threads would take 50 ms to start, and we need none. The program keeps its own."""
    if _BLAS_THREADS not in os.environ:
        os.environ[_BLAS_THREADS] = "1"
        try:
            import_module("numpy")
        finally:
            del os.environ[_BLAS_THREADS]


def _run_to_end(plan: Plan, run: Run, verdict: Verdict, reference: ReferencePicture | None) -> Stop:
    """Run the program to its end. Only one that exits by itself may leave children behind."""
    settling = Settling(run, plan.ignore, plan.clock_rate)
    watches_settling = plan.settle or any(fault.at == SETTLED for fault in plan.inject)
    if watches_settling:
        run.frame_callbacks.append(settling)
    # On the user's own desktop, a program that draws nothing may just be waiting for the user.
    should_warn = bool(plan.frames or plan.settle or (plan.server and plan.needs_a_frame))
    until_warning, until_end, is_idle = Idleness(run), Idleness(run), False

    def is_enough() -> bool:
        nonlocal should_warn, is_idle
        awaits_settling = plan.settle or (watches_settling and settling.has_input_left())
        if awaits_settling and settling.has_settled():
            has_fired = settling.fire_next()
            if plan.settle and not has_fired:
                return True
        for cause in [] if plan.strict else run.unrepeatable():  # It may be why the run hangs.
            _say(cause)
        if should_warn and not (plan.settle and run.frames) and _is_silent(until_warning):
            should_warn = False
            _say(_waiting_for(plan, run))
        if plan.server and plan.frames:
            is_idle = until_end.has_lasted(IDLE_SECONDS, run.last_progress)
        return is_idle

    stop = None
    try:
        deadline = time.monotonic() + (plan.timeout or math.inf)
        stop = run.advance(plan.frames or math.inf, deadline, is_enough)
        if (
            stop is Stop.AT_THE_FRAME
            and plan.uses_pixels
            and not (plan.settle or plan.inject)
            and run.look_past_throwaway(
                deadline, lambda: has_stopped_drawing(until_warning, run.last_progress)
            )
        ):
            stop = run.advance(plan.frames or math.inf, deadline, is_enough)
        if stop is Stop.ENOUGH and is_idle:
            stop = Stop.IDLE
        return stop
    finally:
        try:
            verdict.look(run, stop, reference)
        finally:
            if stop is not Stop.EXITED:
                run.end()
            run.calls.close()


def _is_silent(idleness: Idleness) -> bool:
    run = idleness.run
    if run.process.status is not None:
        return False
    is_overdue = time.monotonic() - run.last_progress > _SILENT_SECONDS_IF_BUSY
    return is_overdue or idleness.has_lasted(_SILENT_SECONDS, run.last_progress)


def _waiting_for(plan: Plan, run: Run) -> str:
    if not run.frames:
        return f"still waiting for the first frame. {causes.lack_of_frames(run)}"
    goal = f"frame {run.frames + 1} of {plan.frames}" if plan.frames else "the program to exit"
    return (
        f"still waiting for {goal}; nothing has been drawn since frame {run.frames}. "
        "If the program draws only on demand, end it with --settle."
    )


@cache  # Each thing is said once, also in several runs.
def _say(message: str) -> None:
    print(f"pyegl: {message}", file=sys.stderr)
