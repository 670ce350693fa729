"""Runs a program under a plan, and delivers the verdict."""

from __future__ import annotations

import gc
import os
import shlex
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from egl_tools.commands.run.capture import FrameCapture
from egl_tools.commands.run.plan import Plan
from egl_tools.commands.run.verdict import Verdict
from egl_tools.commands.run.waiting import Waiter
from egl_tools.failure import Failure
from egl_tools.pictures.allowance import Allowance
from egl_tools.preload.probe.probe import Settings
from egl_tools.servers import Server
from egl_tools.supervisor import launch
from egl_tools.supervisor.run import Run, Stop
from egl_tools.supervisor.transcript import Transcript

if TYPE_CHECKING:
    from egl_tools.commands.run.repetition import Repetition
    from egl_tools.pictures.comparing import ReferencePicture

_BLAS_THREADS = "OPENBLAS_NUM_THREADS"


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
    stop = None
    try:
        stop = Waiter(plan, run, _say).wait()
        return stop
    finally:
        try:
            verdict.look(run, stop, reference)
        finally:
            if stop is not Stop.EXITED:
                run.end()
            run.calls.close()


@cache  # Each thing is said once, also in several runs.
def _say(message: str) -> None:
    print(f"pyegl: {message}", file=sys.stderr)
