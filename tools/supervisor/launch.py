"""Finds a program, and makes the environment in which it runs on pyegl.

A plain `pyegl run` needs no more than this, and its program waits for every import here.
"""

from __future__ import annotations

import _signal as signal  # type: ignore[import-not-found]
import errno
import os

import egl
import egl_glx

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from typing import NoReturn

    from egl_tools.failure import Failure

IGNORED_BY_PYTHON = (signal.SIGPIPE, signal.SIGXFSZ)
STARTUP_ERRORS = "PYEGL_STARTUP_ERRORS"
"""Names the file where a libEGL.so.1 that cannot start says why. With "-" it prints the reason."""

# On X11 these would take GLX, which a plain run leaves to the system. GTK 4 tries EGL first anyway.
_EGL_OVER_GLX = {
    "SDL_VIDEO_X11_FORCE_EGL": "1",  # SDL 2
    "SDL_VIDEO_FORCE_EGL": "1",  # SDL 3
    "QT_XCB_GL_INTEGRATION": "xcb_egl",
    "GST_GL_PLATFORM": "egl",
    "MOZ_X11_EGL": "1",
}
_WHEN_DRIVEN = {
    # Nothing outside a Python can flush it, so what it had buffered would be lost at the end.
    "PYTHONUNBUFFERED": "1",
    # SDL would drop a click that comes together with the focus.
    "SDL_MOUSE_FOCUS_CLICKTHROUGH": "1",
}


def own_environment() -> dict[str, str]:
    """Give our environment as the user made it."""
    variables = dict(os.environ)
    if at_start := _read("/proc/self/environ"):
        # Under the C locale Python sets LC_CTYPE for itself (PEP 538), which must not spread.
        original = dict(os.fsdecode(each).partition("=")[::2] for each in at_start.split(b"\0"))
        variables.pop("LC_CTYPE", None)
        variables |= {name: original[name] for name in original.keys() & {"LC_CTYPE"}}
    return variables


def environment(
    base: Mapping[str, str], *, is_driven: bool = False, glx: bool = False
) -> dict[str, str]:
    """Give `base` with pyegl as its EGL. A driven program may be given input, or ended by us."""
    defaults = _EGL_OVER_GLX | (_WHEN_DRIVEN if is_driven else {})
    try:
        return egl_glx.environment(defaults | dict(base), glx=glx)
    except egl.Error as error:
        from egl_tools.failure import Failure

        raise Failure(error.message) from None


def locate(name: str, variables: Mapping[str, str], cwd: str | None = None) -> str:
    """Find a program as a shell would, in the working folder `cwd`."""
    if cwd is not None and os.sep in name:
        name = os.path.normpath(os.path.join(cwd, name))
    folders = [""] if os.sep in name else os.get_exec_path(variables)
    for path in (os.path.join(folder, name) for folder in folders):
        if os.path.isfile(path) and os.access(path, os.X_OK):
            return path
    from egl_tools.failure import Exit, Failure

    if os.sep in name and os.path.isdir(name):
        raise Failure(f"{name} is a folder; name a program.", Exit.CANNOT_EXECUTE)
    if os.sep in name and os.path.exists(name):
        raise Failure(f"{name} is not executable; try chmod +x.", Exit.CANNOT_EXECUTE)
    fix = f"for the one here, write ./{name}" if os.path.isfile(name) else "check its name and PATH"
    raise Failure(f"there is no program {name}; {fix}.", Exit.NOT_FOUND)


def exec_program(arguments: Sequence[str], *, glx: bool = False) -> NoReturn:
    """Replace this process with the program, so that its signals and exit code are its own."""
    path = locate(arguments[0], os.environ)
    variables = environment(own_environment(), glx=glx) | {STARTUP_ERRORS: "-"}
    for number in IGNORED_BY_PYTHON:
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execve(path, list(arguments), variables)
    except OSError as cause:
        raise cannot_execute(path, cause) from None


def cannot_execute(path: str, cause: OSError) -> Failure:
    """The kernel's own words mislead: it says "No such file" of a file that is there."""
    from egl_tools.failure import Exit, Failure

    first_line = _read(path, 256).partition(b"\n")[0]
    if first_line.startswith(b"#!") and first_line.endswith(b"\r"):
        reason = "it has Windows line ends (CRLF); convert it with dos2unix"
    elif first_line.startswith(b"#!") and cause.errno in (errno.ENOENT, errno.EACCES):
        interpreter = os.fsdecode(first_line[2:]).strip()
        reason = f"its interpreter, {interpreter}, cannot be run; install it, or fix the #! line"
    elif first_line.startswith(b"\x7fELF") and cause.errno in (errno.ENOENT, errno.ENOEXEC):
        reason = "it was built for another processor or C library; build it for this system"
    elif cause.errno == errno.ENOEXEC:
        reason = "it is not a binary, and a script needs a #! line"
    else:
        reason = str(cause.strerror)
    return Failure(f"{path} does not start: {reason}.", Exit.CANNOT_EXECUTE)


def _read(path: str, length: int = -1) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(length)
    except OSError:
        return b""
