"""Starts the program as if from the user's shell, waits for it, and ends it."""

import os
import shutil
import signal
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NoReturn

import egl
from egl import abi
from egl_tools.failure import Exit, Failure

_IGNORED_BY_PYTHON = (signal.SIGPIPE, signal.SIGXFSZ)
_PASSED_ON = {
    signal.SIGHUP,
    signal.SIGINT,
    signal.SIGQUIT,
    signal.SIGTERM,
    signal.SIGUSR1,
    signal.SIGUSR2,
}
_GLANCE = 0.02
_GRACE = 2.0


def environment() -> dict[str, str]:
    """The user's environment, with pyegl as its EGL."""
    variables = dict(os.environ)
    with suppress(OSError):
        # Under the C locale Python sets LC_CTYPE for itself (PEP 538), which must not spread.
        entries = os.fsdecode(Path("/proc/self/environ").read_bytes()).split("\0")
        original = dict(entry.partition("=")[::2] for entry in entries)
        variables.pop("LC_CTYPE", None)
        variables |= {name: original[name] for name in original.keys() & {"LC_CTYPE"}}
    try:
        return abi.environment(variables)
    except egl.Error as error:
        raise Failure(error.message) from None


def locate(name: str) -> str:
    if path := shutil.which(name):
        return path
    if os.sep in name and os.path.exists(name):
        raise Failure(f"{name} is not executable; try chmod +x.", Exit.CANNOT_EXECUTE)
    raise Failure(f"there is no program {name}; check its name and PATH.", Exit.NOT_FOUND)


def become(arguments: Sequence[str]) -> NoReturn:
    """Turn this process into the program, so that its signals and exit code are its own."""
    path, variables = locate(arguments[0]), environment()
    for number in _IGNORED_BY_PYTHON:
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execve(path, list(arguments), variables)
    except OSError as cause:
        raise _cannot_execute(path, cause) from None


@contextmanager
def signals_held() -> Iterator[None]:
    """Keep signals for `Program.wait`. Threads that start in the block keep them for good."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {*_PASSED_ON, signal.SIGCHLD})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class Program:
    """A child process. It, and every thread, must be started under `signals_held`."""

    def __init__(self, arguments: Sequence[str], variables: Mapping[str, str]) -> None:
        path = locate(arguments[0])
        try:
            self._pid = os.posix_spawn(
                path, list(arguments), variables, setsigmask=(), setsigdef=_IGNORED_BY_PYTHON
            )
        except OSError as cause:
            raise _cannot_execute(path, cause) from None
        self.code: int | None = None
        """The exit code or, as in a shell, 128 plus the signal."""

    def wait(self, is_enough: Callable[[], bool]) -> None:
        while self._is_running() and not is_enough():
            heard = signal.sigtimedwait({*_PASSED_ON, signal.SIGCHLD}, _GLANCE)
            # What the terminal sends comes from no process, and has reached the program already.
            if heard and heard.si_signo in _PASSED_ON and heard.si_pid:
                os.kill(self._pid, heard.si_signo)
        # A Ctrl-C that ended the program may still be waiting for us.
        signal.sigtimedwait({signal.SIGINT}, 0)

    def end(self) -> None:
        """End it and its descendants: politely, and then not."""
        family = _family_of(self._pid) if self._is_running() else []
        for number in (signal.SIGTERM, signal.SIGKILL):
            for pid in filter(_is_alive, family):
                with suppress(ProcessLookupError, PermissionError):
                    os.kill(pid, number)
            deadline = time.monotonic() + _GRACE
            while any(map(_is_alive, family)) and time.monotonic() < deadline:
                time.sleep(_GLANCE / 4)
        self._is_running()

    def _is_running(self) -> bool:
        if self.code is None:
            pid, status = os.waitpid(self._pid, os.WNOHANG)
            if pid:
                code = os.waitstatus_to_exitcode(status)
                self.code = code if code >= 0 else 128 - code
        return self.code is None


def _status(pid: int) -> list[bytes]:
    """The state and the parent, from the fields that follow the name in /proc."""
    try:
        return Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()[:2]
    except OSError:
        return [b"Z", b"0"]


def _is_alive(pid: int) -> bool:
    return _status(pid)[0] != b"Z"


def _family_of(pid: int) -> list[int]:
    parents = {
        int(name): int(_status(int(name))[1]) for name in os.listdir("/proc") if name.isdigit()
    }
    family = [pid]
    for member in family:
        family += [child for child, parent in parents.items() if parent == member]
    return family


def _cannot_execute(path: str, cause: OSError) -> Failure:
    return Failure(
        f"{path} does not start ({cause.strerror}); a script needs a #! line.", Exit.CANNOT_EXECUTE
    )
