"""The command line of `pyegl run`."""

import re
import sys
from pathlib import Path
from typing import Any

import click

from egl_tools import options
from egl_tools.options import parsed
from egl_tools.run.plan import Plan
from egl_tools.testing import faults
from egl_tools.testing.supervision import launch, process

SERIES = re.compile(r"[^%]*%(0[1-9])?d[^%/]*\.png", re.IGNORECASE)


def _record_path(text: str) -> Path:
    is_animation = "%" not in Path(text).name and text.lower().endswith((".gif", ".png", ".apng"))
    if not (is_animation or SERIES.fullmatch(Path(text).name)):
        raise ValueError(f"{text!r} is neither form; write run.gif, run.png or frame-%04d.png.")
    return options.output_path(text)


def _tolerance(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,3}", text) or int(text) > 255:
        raise ValueError(f"{text!r} is no tolerance; write a number from 0 to 255, as in 2.")
    return int(text)


@click.command(context_settings={"allow_interspersed_args": False})
@click.option("--server", type=click.Choice(["xvfb", "weston"]), help="Start a private server.")
@click.option("--frames", metavar="N", callback=parsed(options.count), help="End after frame N.")
@click.option(
    "--timeout", metavar="S", callback=parsed(options.seconds), help="Fail after S seconds."
)
@click.option(
    "--screenshot",
    metavar="FILE.png",
    callback=parsed(options.png_path),
    help="Save the last frame.",
)
@click.option(
    "--record",
    metavar="PATH",
    callback=parsed(_record_path),
    help="Save all frames, as run.gif, run.png or frame-%04d.png.",
)
@click.option(
    "--window",
    metavar="N",
    callback=parsed(options.count),
    help="Watch the Nth window to post a frame, not the first.",
)
@click.option("--expect", metavar="FILE.png", callback=parsed(Path), help="Compare the last frame.")
@click.option(
    "--tolerance",
    metavar="T",
    callback=parsed(_tolerance),
    help="Let each channel differ by T of 255.",
)
@click.option("--trace", is_flag=True, help="Print each EGL call on standard error.")
@click.option(
    "--inject",
    metavar="FAULT",
    multiple=True,
    callback=parsed(faults.parse),
    help="context-lost@N, window-gone@N, resize=WxH@N or eglCommand=EGL_ERROR@N. Repeatable.",
)
@click.option("--strict", is_flag=True, help="Find what would break on other drivers.")
@click.argument("arguments", metavar="-- PROGRAM [ARGS]...", nargs=-1, type=click.UNPROCESSED)
def run(arguments: tuple[str, ...], **chosen: Any) -> None:
    """Run any EGL program on pyegl, and test it if you wish."""
    plan = Plan(**chosen)
    if not arguments or not arguments[0]:
        raise click.UsageError("name a program, as in: pyegl run -- es2gears_x11")
    if plan.tolerance is not None and plan.expect is None:
        raise click.UsageError(
            "--tolerance needs a picture, as in: --expect good.png --tolerance 2"
        )
    for fault in plan.inject:
        if isinstance(fault, faults.FrameFault) and plan.frames and fault.at >= plan.frames:
            raise click.UsageError(
                f"the program would end before it met {fault.text}; "
                f"run for longer, as in: --frames {fault.at + 5}"
            )
    if plan == Plan():
        launch.become(arguments)

    with process.signals_held():  # numpy starts threads, which must not take the signals.
        from egl_tools.run.supervisor import supervise

    sys.exit(supervise(plan, arguments))
