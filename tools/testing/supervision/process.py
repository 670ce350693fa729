"""The program's process: starts it, hears of its end, passes signals on, and ends its family."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from egl_tools.testing.supervision import launch

_PASSED_ON = {
    signal.SIGHUP,
    signal.SIGINT,
    signal.SIGQUIT,
    signal.SIGTERM,
    signal.SIGUSR1,
    signal.SIGUSR2,
}
_GLANCE = 0.002
_GRACE = 2.0


@contextmanager
def signals_held() -> Iterator[None]:
    """Keep signals for `pass_signals_on`. Threads that start in the block keep them for good."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _PASSED_ON)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class Process:
    """A child. Its descendants are known by `mark`, a variable of theirs, even as orphans."""

    def __init__(
        self,
        arguments: Sequence[str],
        variables: Mapping[str, str],
        mark: str,
        output: int | None,
        on_exit: Callable[[], None],
    ) -> None:
        """With `output`, a descriptor, it writes there and has no input. Otherwise it has ours."""
        path = launch.locate(arguments[0], variables)
        streams: list[tuple[int | str, ...]] = []
        if output is not None:
            streams = [(os.POSIX_SPAWN_DUP2, output, 1), (os.POSIX_SPAWN_DUP2, output, 2)]
            streams.append((os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0))
        try:
            self.pid = os.posix_spawn(
                path,
                list(arguments),
                variables,
                file_actions=streams,
                setsigmask=(),
                setsigdef=launch.IGNORED_BY_PYTHON,
            )
        except OSError as cause:
            raise launch.cannot_execute(path, cause) from None
        self.status: int | None = None
        """The exit code, or minus the signal that ended it."""
        self._mark = os.fsencode(f"{mark}={variables[mark]}")
        self._waiter = threading.Thread(target=self._wait, args=[on_exit], daemon=True)
        self._waiter.start()

    def pass_signals_on(self) -> None:
        """This, and the start of every thread, must come under `signals_held`."""
        threading.Thread(target=self._pass_on, daemon=True).start()

    def end(self) -> None:
        """End it and its descendants: politely, and then not."""
        family: set[int] = set()
        for number in (signal.SIGTERM, signal.SIGKILL):
            if not (family := {*filter(_is_alive, family), *self.family()}):
                break
            for pid in family:
                with suppress(ProcessLookupError, PermissionError):
                    os.kill(pid, number)
            deadline = time.monotonic() + _GRACE
            while any(map(_is_alive, family)) and time.monotonic() < deadline:
                time.sleep(_GLANCE)
        self._waiter.join(_GRACE)

    def family(self) -> list[int]:
        """List the living among the process and its descendants."""
        statuses = {int(name): _status(name) for name in os.listdir("/proc") if name.isdigit()}
        family = [pid for pid in statuses if self._mark in _read(pid, "environ").split(b"\0")]
        if self.status is None and self.pid not in family:
            family.append(self.pid)
        for member in family:
            children = (pid for pid, (_, parent) in statuses.items() if int(parent) == member)
            family += [pid for pid in children if pid not in family]
        return list(filter(_is_alive, family))

    def _wait(self, on_exit: Callable[[], None]) -> None:
        self.status = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        on_exit()

    def _pass_on(self) -> None:
        while True:
            heard = signal.sigwaitinfo(_PASSED_ON)
            # What the terminal sends comes from no process, and has reached the program already.
            if heard.si_pid and self.status is None:
                with suppress(ProcessLookupError):
                    os.kill(self.pid, heard.si_signo)


def _read(pid: int | str, name: str) -> bytes:
    try:
        with open(f"/proc/{pid}/{name}", "rb") as file:
            return file.read()
    except OSError:
        return b""


def _status(pid: int | str) -> list[bytes]:
    """The state and the parent, from the fields that follow the name in /proc."""
    return _read(pid, "stat").rpartition(b")")[2].split()[:2] or [b"Z", b"0"]


def _is_alive(pid: int) -> bool:
    return _status(pid)[0] != b"Z"
