"""The command line of `pyegl run`."""

import gc
import re
import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from egl_tools import options
from egl_tools.commands.run.plan import Plan
from egl_tools.pictures import allowance
from egl_tools.servers.table import SERVERS
from egl_tools.supervisor import faults, launch, process, servers

if TYPE_CHECKING:
    from egl_tools.commands.run.repetition import Repetition

Decorator = Callable[[Callable[..., None]], Callable[..., None]]

SERIES = re.compile(r"[^%]*%(0[1-9])?d[^%/]*\.png", re.IGNORECASE)


class _Servers(click.Choice[str]):
    """The help lists our own servers. Platforms are slow to find, and are taken all the same."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        try:
            return servers.parse_server(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


def _record_path(text: str) -> Path:
    is_animation = "%" not in Path(text).name and text.lower().endswith((".gif", ".png", ".apng"))
    if not (is_animation or SERIES.fullmatch(Path(text).name)):
        raise ValueError(f"{text!r} is neither form; write run.gif, run.png or frame-%04d.png.")
    return options.output_path(text)


def _report_folder(text: str) -> Path:
    from egl_tools import report

    return report.parse_folder(text)


def _option(form: str, parse: Callable[[str], Any], help: str, multiple: bool = False) -> Decorator:
    name, value = form.split()
    callback = options.parsed(parse)
    return click.option(name, metavar=value, callback=callback, help=help, multiple=multiple)


def _flag(name: str, help: str) -> Decorator:
    return click.option(name, is_flag=True, help=help)


@click.command(context_settings={"allow_interspersed_args": False})
@click.option(
    "--server", type=_Servers(SERVERS), help="Start this, or any platform's rig, privately."
)
@_option("--screen WxH", options.size, "Give the private server this size, not 1920x1080.")
@_flag("--isolate", "Give the program a new home, no sound, no session bus and a fixed locale.")
@_flag("--repeatable", "Make time and random numbers the same in every run.")
@_option("--fps N", options.rate, "Count N frames as a second, not 60.")
@_option("--runs N", options.count, "Run N times, and name the first frame that differs.")
@_option("--frames N", options.count, "End after frame N.")
@_flag("--settle", "End once the picture has stopped changing.")
@_option("--timeout S", options.seconds, "Fail after S seconds.")
@_option("--screenshot FILE.png", options.png_path, "Save the last frame.")
@_option("--record PATH", _record_path, "Save all frames, as run.gif, run.png or frame-%04d.png.")
@_option("--window N", options.count, "Watch the Nth window to post a frame, not the first.")
@_option("--expect FILE.png", Path, "Compare the last frame.")
@_option("--tolerance T", allowance.parse_tolerance, "Let each channel differ by T of 255.")
@_option("--ignore X,Y,W,H", allowance.parse_rectangle, "Leave this out. Can be repeated.", True)
@_option("--max-different N", allowance.parse_max_different, "Let N, or N%, of the pixels differ.")
@_flag("--update", "Write the --expect file if it is missing or differs.")
@_option("--report FOLDER", _report_folder, "Write index.html, report.json and pictures there.")
@click.option(
    "--glx/--no-glx", default=None, help="Serve GLX too. Any other option does, unless you say no."
)
@_flag("--trace", "Print each EGL and GLX call on standard error.")
@_option(
    "--inject FAULT",
    faults.parse,
    f"Give input or make a fault after frame N, or @settled. Can be repeated: {faults.FORMS}.",
    True,
)
@_flag("--strict", "Find what would break on other drivers.")
@click.argument("arguments", metavar="-- PROGRAM [ARGS]...", nargs=-1, type=click.UNPROCESSED)
def run(arguments: tuple[str, ...], **chosen: Any) -> None:
    """Run any EGL or GLX program on pyegl, and test it if you wish."""
    plan = Plan(**chosen)
    if not arguments or not arguments[0]:
        raise click.UsageError("name a program, as in: pyegl run -- es2gears_x11")
    try:
        plan.check()
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    if plan == Plan(glx=plan.glx):
        launch.exec_program(arguments, glx=bool(plan.glx))

    code = _run_once(plan, arguments) if plan.runs is None else _run_repeatedly(plan, arguments)
    gc.freeze()  # To collect garbage on the way out would be a tenth of a short run.
    sys.exit(code)


def _run_once(plan: Plan, arguments: Sequence[str], repetition: "Repetition | None" = None) -> int:
    server = nullcontext() if plan.server is None else servers.starting(plan.server, plan.screen)
    with server as await_server:
        process.hold_signals()  # No sooner, or the server would inherit that and never stop.
        from egl_tools.commands.run.execution import supervise  # It loads while the server starts.

        return supervise(plan, arguments, await_server, repetition)


def _run_repeatedly(plan: Plan, arguments: Sequence[str]) -> int:
    """Each run gets a new server. The first that fails is the last."""
    from tempfile import TemporaryDirectory

    from egl_tools.commands.run.repetition import Repetition

    with TemporaryDirectory(prefix="pyegl-") as folder:
        repetition = Repetition(plan, Path(folder))
        while True:
            code = _run_once(repetition.next_plan(), arguments, repetition)
            if code or repetition.is_last:
                return code
            process.release_signals()
