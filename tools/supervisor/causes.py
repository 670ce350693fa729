"""Says why a run gave fewer frames than were wanted, from what its probes saw."""

import signal
from contextlib import suppress

from egl_tools.failure import Failure
from egl_tools.supervisor import evidence
from egl_tools.supervisor.run import Run

_NO_CALL = "pyegl served no EGL call and no GLX call."
_BYPASSED = (
    "It reaches the system's {api} directly; have it load that library by its name and not by a "
    "path, and keep LD_PRELOAD and LD_LIBRARY_PATH."
)
_OFF_SCREEN = (
    "It drew only off screen, and a frame is a swap of a window surface; compare what it renders "
    "with egl_match."
)
_NO_DISPLAY = (
    "There is no display, since neither DISPLAY nor WAYLAND_DISPLAY is set; add --server xvfb "
    "or --server sway."
)


def ending(run: Run) -> str:
    """Say how a program that has ended did so."""
    status = run.process.status or 0
    when = ""
    if run.frames:
        when = f" after frame {run.frames}"
    elif run.has_probe:
        when = " before its first frame"
    if status >= 0:
        return f"the program exited with code {status}{when}"
    names = {each.value: each.name for each in signal.Signals}
    name = names.get(-status, f"signal {-status}")
    return f"the program died of {name} ({signal.strsignal(-status)}){when}"


def death(run: Run) -> str:
    """Say which signal killed the program, and what may have led to that."""
    if run.frames or not run.has_probe:
        return f"{ending(run)}."
    if not run.calls.commands:
        return no_call(run)
    cause = _final_failure(run) or _missing_seat(run) or ""
    return f"{ending(run)}. {cause}".rstrip() + harmless_failures(run)


def harmless_failures(run: Run) -> str:
    """List the failed calls that the program got over. Toolkits probe with such calls."""
    calls = run.calls
    earlier = dict.fromkeys(each for each in calls.failed_calls if each != calls.final_failure)
    heading = "\nIt went on after these calls had failed, so they may be harmless:"
    return "\n    ".join([heading, *earlier]) if earlier else ""


def open_windows(run: Run) -> str:
    """Give a sentence with the titles on the screen, where a dialog may wait."""
    with suppress(Failure):
        if titles := evidence.window_titles(run.server):
            return f" Its windows are {', '.join(map(repr, titles))}; a report shows the screen."
    return ""


def cut_picture(run: Run) -> str | None:
    if run.server is None or run.last_swap is None or run.last_swap.size == run.server.size:
        return None
    if run.root_window is None or not run.root_window.has_ignored_full_screen():
        return None
    return (
        "the program asked for full screen, which takes a window manager, so its picture may be "
        'only a corner; use --server openbox, or server="openbox" in a test.'
    )


def no_call(run: Run) -> str:
    if not _has_failed(run):
        return f"{_NO_CALL} {_other_api(run) or _no_gl(run)}"
    cause = _NO_DISPLAY if _lacks_a_display(run) else _other_server(run) or _other_api(run)
    return f"{ending(run)}, and {_NO_CALL} {cause or _missing_seat(run) or _own_output(run)}"


def lack_of_frames(run: Run) -> str:
    """Say why pyegl could not start, or else why no frame has come, if either is so."""
    return run.startup_errors() or ("" if run.frames else no_frame(run))


def no_frame(run: Run) -> str:
    """Give a sentence or two on why the watched window has posted nothing."""
    calls = run.calls
    if not calls.commands:
        return no_call(run)
    if run.windows:
        return f"There was no window {run.watched}; only {len(run.windows)} posted frames."
    if not calls.has_made_context and (cause := _other_server(run) or _other_api(run)):
        return cause
    if calls.has_used("glXMake") and not calls.has_used("glXCreatePbuffer", "glXCreateGLXPixmap"):
        return _final_failure(run) or "It never swapped a window; --trace shows how far it got."
    wants_a_window = calls.has_used("eglCreateWindow", "eglCreatePlatformWindow", "glXCreateWindow")
    if not wants_a_window and calls.has_made_context and not _has_failed(run):
        # SDL, for one, falls back to drawing off screen where it finds no server.
        if _lacks_a_display(run):
            return f"{_OFF_SCREEN} If it should open a window, add --server."
        return _OFF_SCREEN
    if not wants_a_window and _lacks_a_display(run):
        return _NO_DISPLAY
    lack = "never swapped its window surface" if wants_a_window else "made no window surface"
    return _final_failure(run) or _missing_seat(run) or f"It {lack}; --trace shows how far it got."


def _has_failed(run: Run) -> bool:
    return bool(run.process.status) and not run.was_ended


def _final_failure(run: Run) -> str | None:
    failure = run.calls.final_failure
    return failure and f"Its last failed call was {failure}"


def _lacks_a_display(run: Run) -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET")
    return run.server is None and not any(map(run.variables.get, names))


def _other_api(run: Run) -> str | None:
    """Name what draws in pyegl's place, as far as the program's libraries show it."""
    if run.libraries.has("libGLX_mesa"):
        if "libGLX.so.0" in run.variables["LD_PRELOAD"]:
            return _BYPASSED.format(api="GLX")
        return "It uses GLX, which this run leaves to the system; leave out --no-glx or glx=False."
    # Some builds of Mesa's EGL load Vulkan's loader, but none of its drivers.
    if run.libraries.has("libvulkan_" if run.libraries.has("libEGL_") else "libvulkan"):
        return "It loads Vulkan, which pyegl does not serve; look for an option to use OpenGL."
    if run.libraries.has("libEGL_") and not run.calls.commands:
        return _BYPASSED.format(api="EGL")
    return None


def _no_gl(run: Run) -> str:
    if run.libraries.has("libX11", "libxcb", "libwayland-client"):
        return (
            "It draws without the system's OpenGL, and pyegl counts only OpenGL's frames; look "
            "for an option that chooses OpenGL, or that turns off a software renderer."
        )
    return "It showed no sign of drawing; check its arguments and its own output."


def _other_server(run: Run) -> str | None:
    """Say so if the program has the libraries of one kind of server, and is offered the other."""
    has_x11, has_wayland = (bool(run.variables.get(x)) for x in ("DISPLAY", "WAYLAND_DISPLAY"))
    knows_x11 = run.libraries.has("libX11", "libxcb", "libglut")
    knows_wayland = run.libraries.has("libwayland-client")
    if knows_x11 and not knows_wayland and has_wayland and not has_x11:
        return "It needs X11, and there is only Wayland; use --server xvfb."
    if knows_wayland and not knows_x11 and has_x11 and not has_wayland:
        return "It needs Wayland, and there is only X11; use --server sway."
    return None


def _own_output(run: Run) -> str:
    """Without evidence, advice leads only from Wayland to X11, and so never in a circle."""
    if run.variables.get("DISPLAY"):
        return "See its own output."
    return "See its own output; if it needs X11, as all that use GLX do, use --server xvfb."


def _missing_seat(run: Run) -> str | None:
    server = run.server
    if _has_failed(run) and server and "WAYLAND_DISPLAY" in server.variables and not server.devices:
        return (
            "Weston has no keyboard or pointer here, which some toolkits need; try --server sway."
        )
    return None
