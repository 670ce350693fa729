"""Keeps one server alive until its standard input closes, and then removes every trace of it."""

import json
import os
import secrets
import shutil
import signal
import socket
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from xvfbwrapper import Xvfb

Started = Iterator[tuple[int, dict[str, str]]]

_START_SECONDS, _STOP_SECONDS = 30, 5
_X11_GREETING = struct.pack("<cxH8x", b"l", 11)
_WAYLAND_SYNC = struct.pack("=III", 1, 12 << 16, 2)
# A bare, still desktop, in a colour that no program is likely to draw.
_WESTON_INI = """
[core]
idle-time=0
[shell]
background-color=0xff010203
panel-position=none
locking=false
animation=none
startup-animation=none
close-animation=none
focus-animation=none
[input-method]
path=
"""


@contextmanager
def _xvfb(folder: Path, size: list[int], depth: int, arguments: list[str]) -> Started:
    _require("Xvfb", "xvfb")
    authority = folder / "Xauthority"
    authority.write_bytes(_authority())
    options = ["-auth", str(authority), "-nolisten", "tcp", "-noreset", *arguments]
    environment = dict(os.environ)
    server = Xvfb(*size, depth, environ=environment, extra_args=options, timeout=_START_SECONDS)
    server.start()
    process, path = server.proc, Path(f"/tmp/.X11-unix/X{server.new_display}")
    try:
        if not _await_answer(process, path, _X11_GREETING):
            raise RuntimeError(f"`{' '.join(server.xvfb_cmd)}` ended at once; run it to see why.")
        yield (
            process.pid,
            {
                "DISPLAY": environment["DISPLAY"],
                "XAUTHORITY": str(authority),
                "EGL_PLATFORM": "x11",
                "XDG_SESSION_TYPE": "x11",
            },
        )
    finally:
        process.send_signal(signal.SIGCONT)
        server.stop()
        path.unlink(missing_ok=True)


@contextmanager
def _weston(folder: Path, size: list[int], depth: int, arguments: list[str]) -> Started:
    _require("weston", "weston")
    variables = {
        "XDG_RUNTIME_DIR": str(folder),
        "WAYLAND_DISPLAY": "pyegl",
        "EGL_PLATFORM": "wayland",
        "XDG_SESSION_TYPE": "wayland",
    }
    (settings := folder / "weston.ini").write_text(_WESTON_INI)
    (log := folder / "log").touch()
    command = ["weston", "--backend=headless-backend.so", "--use-pixman", "--debug"]
    command += ["--socket=pyegl", f"--width={size[0]}", f"--height={size[1]}"]
    command += [f"--config={settings}", f"--log={log}", *arguments]
    quiet = subprocess.DEVNULL
    environment = {**os.environ, "XDG_RUNTIME_DIR": str(folder)}
    with subprocess.Popen(
        command, stdin=quiet, stdout=quiet, stderr=quiet, env=environment
    ) as process:
        try:
            if not _await_answer(process, folder / "pyegl", _WAYLAND_SYNC):
                lines = log.read_text(errors="replace").splitlines()
                raise RuntimeError(f"its log ends with: {' '.join(lines[-3:])}")
            yield process.pid, variables
        finally:
            process.send_signal(signal.SIGCONT)
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(_STOP_SECONDS)
            process.kill()


def _await_answer(process: subprocess.Popen[bytes], path: Path, question: bytes) -> bool:
    """A server's socket appears before the server is ready, so wait until it answers."""
    deadline = time.monotonic() + _START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), socket.socket(socket.AF_UNIX) as link:
            link.settimeout(_START_SECONDS)
            link.connect(str(path))
            link.sendall(question)
            if link.recv(1):
                return True
        time.sleep(0.005)
    return False


def _authority() -> bytes:
    """An Xauthority file with a new cookie, for any display number, by host name and without."""
    cookie = secrets.token_bytes(16)
    entries = b""
    for family, host in ((256, socket.gethostname().encode()), (65535, b"")):
        fields = (host, b"", b"MIT-MAGIC-COOKIE-1", cookie)
        entries += struct.pack(">H", family)
        entries += b"".join(struct.pack(">H", len(field)) + field for field in fields)
    return entries


def _require(program: str, package: str) -> None:
    if shutil.which(program) is None:
        raise RuntimeError(f"there is no {program} on PATH. Install it (on Debian: {package}).")


def main() -> None:
    name, *details = json.loads(sys.argv[1])
    signal.signal(signal.SIGTERM, lambda *_: os.dup2(os.open(os.devnull, os.O_RDONLY), 0))
    with ExitStack() as stack:
        try:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pyegl-")))
            start = {"xvfb": _xvfb, "weston": _weston}[name]
            pid, variables = stack.enter_context(start(folder, *details))
            report = {"pid": pid, "variables": variables}
        except (OSError, RuntimeError) as error:
            report = {"failure": str(error)}
        with suppress(BrokenPipeError):
            os.write(1, json.dumps(report).encode() + b"\n")
            os.read(0, 1)  # SIGTERM swaps the pipe for /dev/null, so this ends either way.


if __name__ == "__main__":
    main()
