"""Runs a program under a plan, and gives the verdict."""

import math
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

import click

from egl_tools.failure import Exit, Failure
from egl_tools.run import program
from egl_tools.run.plan import Plan
from egl_tools.run.witness import Witness
from egl_tools.servers import private_server
from egl_tools.testing import pictures
from egl_tools.testing.pictures import Picture


def supervise(plan: Plan, arguments: Sequence[str]) -> int:
    """Give the exit code, having said on standard error all that went wrong."""
    program.locate(arguments[0])
    variables = program.environment()
    expected = None if plan.expect is None else pictures.load(plan.expect)
    with tempfile.TemporaryDirectory(prefix="pyegl-") as folder:
        witness = Witness(plan, Path(folder))
        with ExitStack() as stack:
            if plan.server is not None:
                variables = stack.enter_context(private_server(plan.server)).environment(variables)
            stack.enter_context(program.signals_held())
            if plan.needs_a_probe:
                variables |= stack.enter_context(witness.listening())
            child = program.Program(arguments, variables)
            stack.callback(child.end)
            deadline = time.monotonic() + (plan.timeout or math.inf)
            child.wait(lambda: witness.is_over or time.monotonic() > deadline)
            code = 0 if witness.is_over else child.code
        if witness.recording is not None:
            witness.recording.finish()

    failures = list(_failures(plan, witness, expected, code))
    for message in (*_remarks(plan, witness), *failures):
        click.echo(f"pyegl: {message}", err=True)
    return code or (failures[0].code if failures else 0)


def _remarks(plan: Plan, witness: Witness) -> Iterator[str]:
    if len(witness.windows) > 1 and plan.window is None and plan.needs_a_frame:
        yield (
            f"{len(witness.windows)} windows posted frames, and the first to do so was taken. "
            "Choose another with --window."
        )
    for fault in witness.unstruck if witness.failure is None else ():
        yield f"the program never got as far as {fault.text}."


def _failures(
    plan: Plan, witness: Witness, expected: Picture | None, code: int | None
) -> Iterator[Failure]:
    """`code` is None for a program that was still running at the timeout."""
    if witness.failure is not None:
        yield witness.failure
        return
    if code is None:
        yield Failure(
            f"the program still ran after {plan.timeout:g} s, and was ended.", Exit.TIMED_OUT
        )
    if plan.needs_a_frame and witness.frames < (plan.frames or 1):
        yield Failure(_shortfall(plan, witness), Exit.TOO_FEW_FRAMES)
    if witness.last_frame is not None and (plan.screenshot or plan.expect):
        actual = witness.last_frame.to_rgba()
        if plan.screenshot is not None:
            pictures.save(actual, plan.screenshot)
        if expected is not None:
            yield from _compare(plan, expected, actual)
    if plan.strict:
        for finding in _strict_findings(
            witness, has_exited=code is not None and not witness.is_over
        ):
            yield Failure(f"strict: {finding}", Exit.STRICT_FINDINGS)


def _shortfall(plan: Plan, witness: Witness) -> str:
    if witness.frames:
        return f"the program posted only {witness.frames} of {plan.frames} frames."
    if witness.windows:
        return f"there was no window {plan.window}; only {len(witness.windows)} posted frames."
    return (
        "the program posted no frame. It must swap a window surface through EGL, not GLX; "
        "--trace shows how far it got."
    )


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


def _strict_findings(witness: Witness, has_exited: bool) -> Iterator[str]:
    for finding in witness.undefined_pixels.values():
        yield (
            f"{finding}. Draw every pixel of every frame, or set EGL_SWAP_BEHAVIOR to "
            "EGL_BUFFER_PRESERVED and draw all that a resize adds."
        )
    for text, count in witness.unread_errors.items():
        yield f"eglGetError was never asked about {text}" + (
            f" ({count} times)" if count > 1 else ""
        )
    for _, name in witness.objects if has_exited else ():
        yield f"{name} was leaked; destroy it, or terminate its display."
