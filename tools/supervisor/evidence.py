"""What a run shows of a failure: its server's whole screen, and its share of the report."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from egl.platform import Buffer
from egl_tools.failure import Failure
from egl_tools.servers import Server, sway_ipc
from egl_tools.supervisor.run import Run
from egl_tools.supervisor.timeouts import with_timeout

if TYPE_CHECKING:
    from egl_tools.report import Case

_TIMEOUT = 10


def whole_screen(server: Server | None) -> Buffer:
    if server is None or not server.name:
        raise Failure("only xvfb, openbox, sway and weston show their whole screen; use one.")
    if "DISPLAY" in server.variables:
        from egl_tools.servers import x11_client

        return with_timeout(lambda: x11_client.screenshot(server.variables, server.size), _TIMEOUT)
    from egl_tools.servers.wayland_screenshot import take_screenshot

    return take_screenshot(server.wayland_socket, server.size)


def window_titles(server: Server | None) -> list[str]:
    """Weston does not tell."""
    if server is not None and "DISPLAY" in server.variables:
        from egl_tools.servers import x11_client

        return with_timeout(lambda: x11_client.titles(server.variables), _TIMEOUT)
    if server is not None and (path := server.variables.get("SWAYSOCK")):
        return [window["name"] or "" for window in with_timeout(lambda: sway_ipc.windows(path))]
    return []


def keep_screen(run: Run) -> None:
    """Call this at a failure, while the program's windows are still there."""
    if run.trace.has_pictures:
        with suppress(Failure):
            run.trace.screen = whole_screen(run.server)


def add_to(case: Case, run: Run, has_failed: bool) -> None:
    trace = run.trace
    case.failed_calls += run.calls.failed_calls
    case.steps = sorted([*case.steps, *trace.steps], key=lambda step: step.time)
    case.notes += [note for note in (*run.notes, *run.calls.warnings) if note not in case.notes]
    if has_failed and trace.screen is not None:
        case.screen = trace.screen.to_rgba()
    if has_failed and (frame := run.last_frame()) is not None:
        case.last_frame = frame.to_rgba()
    elif has_failed and trace.sample is not None:
        number, frame = trace.sample
        case.last_frame = frame.to_rgba()
        if number != run.frames:
            case.notes.append(f"the last picture is of frame {number}, of {run.frames}.")
