"""The observer inside the program. It reports to the supervisor, which makes all decisions.

It also counts nothing, since one process can hold two probes: one in the library's private Python,
and one in the program's own.
"""

import fcntl
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any, NamedTuple

import egl
from egl.observer import Call, Observer, observers, synchronize_window, window_identity
from egl.platform import Buffer, CLibrary, Size, ffi
from egl_tools.preload.clock.binding import Clock
from egl_tools.preload.probe import actions, channel, pattern
from egl_tools.preload.probe.channel import Address, Channel

_LONGEST_TEXT = 4000  # Even with every character escaped, this fits a packet.
_X11_VARIABLES = ("DISPLAY", "XAUTHORITY")
_libc = CLibrary(None, {"fflush": "int H"})


class Settings(NamedTuple):
    """What the supervisor wants reported."""

    traces: bool = False
    is_strict: bool = False
    faulted_commands: tuple[str, ...] = ()
    """The supervisor is asked before each call of these, since a fault may be due."""


class Probe(Observer):
    def __init__(self) -> None:
        self._address: Address | None = Address.parse(os.environ[channel.VARIABLE])
        self._idle: list[Channel] = []
        self._known_settings: Settings | None = None
        self._commands_used: set[str] = set()
        self._frames: dict[egl.WindowSurface, Buffer] = {}
        self._unread_errors = threading.local()
        self._clock = Clock.find()
        if self._clock is not None:
            observers.insert(0, self._clock.observer())

    def calling(self, command: str) -> None:
        has_fault = command in self._settings.faulted_commands
        if command not in self._commands_used:
            self._commands_used.add(command)
            self._report("command_used", command)
        if has_fault and (fault := self._report("faulted_call", os.getpid(), command)):
            try:
                error = actions.injected_error(*fault)
            except (KeyError, TypeError):
                error = _malformed(fault)
            raise error

    def called(self, call: Call) -> None:
        error = None if call.error is None else str(call.error)[:_LONGEST_TEXT]
        if self._settings.traces:
            outcome = call.result if error is None else f"failed\n    {error}"
            text = f"{call.command}({call.arguments[:_LONGEST_TEXT]}) -> {outcome}"
            self._report("trace", text[: 2 * _LONGEST_TEXT])
        if self._settings.is_strict:
            unread = vars(self._unread_errors).pop("last", None)
            if unread is not None and call.command == "eglGetError":
                self._report("error_read", unread)
            if error is not None and not call.raised:
                self._unread_errors.last = error
        if error is not None:
            self._report("call_failed", error, call.raised)
            self._commands_used.clear()  # So the supervisor learns whether the program goes on.

    def warning(self, text: str) -> None:
        self._report("warning", text)

    def created(self, resource: object) -> None:
        if self._settings.is_strict and _can_leak(resource):
            self._report("object_created", os.getpid(), repr(resource))

    def destroyed(self, resource: object) -> None:
        if self._settings.is_strict:
            self._report("object_destroyed", os.getpid(), repr(resource))

    def filler(self, size: Size) -> Buffer | None:
        return pattern.filler(size) if self._settings.is_strict else None

    def swap_interval(self, interval: int) -> int:
        return interval if self._clock is None else 0

    def presenting(self, surface: egl.WindowSurface, frame: Buffer) -> None:
        self._frames[surface] = frame

    def presented(self, surface: egl.WindowSurface) -> None:
        """Hold the swap, and serve requests until the supervisor lets it return."""
        if (frame := self._frames.pop(surface, None)) is None:
            return
        if self._clock is not None and surface.display.platform == "wayland":
            # The compositor's reply must not come a frame sooner in one run than in another.
            with suppress(egl.Error):  # The rest of the swap will meet the same trouble.
                synchronize_window(surface)
        identity = window_identity(surface)
        handle = identity if isinstance(identity, int) else repr(identity)
        window = os.getpid(), surface.display.platform, handle
        x11_variables = {name: value for name in _X11_VARIABLES if (value := os.environ.get(name))}
        with suppress(OSError), self._connection() as connection:
            connection.send(["frame", window, frame.size, x11_variables])
            while True:
                match connection.receive():
                    case ["continue", settings]:
                        self._adopt(settings)
                        break
                    case action:
                        _serve(action, surface, frame, connection)
        if self._clock is not None:
            self._clock.advance()

    @property
    def _settings(self) -> Settings:
        """They are asked for at the first call, so that a mere import of egl goes unreported."""
        return self._known_settings or self._adopt(self._report("hello") or Settings())

    def _adopt(self, settings: object) -> Settings:
        match settings:
            case [bool(traces), bool(is_strict), [*commands]]:
                self._known_settings = Settings(traces, is_strict, tuple(map(str, commands)))
                return self._known_settings
        self._known_settings = Settings()  # So only one call fails.
        raise _malformed(settings)

    def _report(self, *message: Any) -> Any:
        with suppress(OSError), self._connection() as connection:
            connection.send(message)
            return connection.receive()
        return None

    @contextmanager
    def _connection(self) -> Iterator[Channel]:
        """Lend a channel for one exchange. One that an exception cut short is dropped.

        Threads never share a channel, so there is no lock for a fork to leave locked.
        """
        with nullcontext() if self._clock is None else self._clock.real_time():
            connection = self._connect()
            yield connection
        self._idle.append(connection)

    def _connect(self) -> Channel:
        """Give an idle channel, or else a new one."""
        with suppress(IndexError):
            while True:
                idle = self._idle.pop()
                if idle.is_usable:
                    return idle
        if self._address is None:
            raise ConnectionRefusedError("the supervisor has gone")
        try:
            return Channel.connect(self._address)
        except (FileNotFoundError, ConnectionError, TimeoutError):
            self._address, self._known_settings = None, Settings()  # The program has outlived it.
            raise


def _malformed(answer: object) -> egl.Error:
    return egl.BadAccess(f"the supervisor answered {answer!a}; use one pyegl version throughout.")


def _can_leak(resource: object) -> bool:
    """A window of GLX's needs no destroying, since it goes with its X window."""
    from egl.front_end import FrontEndDisplay

    if isinstance(resource, egl.WindowSurface):
        return not isinstance(resource.display, FrontEndDisplay)
    return True


def _serve(
    action: list[Any], surface: egl.WindowSurface, frame: Buffer, connection: Channel
) -> None:
    """Answer with None, or with the reason why it could not be done."""
    try:
        if action == ["share-pixels"]:
            # A copy in a file of its own stays whole, whatever becomes of the program.
            with open(os.memfd_create("pyegl-frame"), "wb") as file:
                file.write(frame.memory)
                file.flush()
                connection.send([frame.format, frame.stride], [file.fileno()])
            return
        if action == ["divert-output"]:
            _flush_output()
            with open(os.memfd_create("pyegl-output"), "wb") as file:
                fcntl.fcntl(file, fcntl.F_SETFL, os.O_APPEND)
                connection.send(None, [1, file.fileno()])
                os.dup2(file.fileno(), 1)
            return
        if action == ["flush"]:
            _flush_output()
        elif action == ["exit"]:
            os._exit(0)
        else:
            actions.perform(action, surface)
    except egl.Error as error:
        connection.send(error.message)
    except OSError as cause:
        connection.send(str(cause))
    else:
        connection.send(None)


def _flush_output() -> None:
    """Flush what is within reach. For the program's own Python, see PYTHONUNBUFFERED."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()
    # Not all streams: another thread may hold standard input's lock for good.
    _libc.fflush(ffi.cast("uintptr_t*", _libc.address("stdout"))[0])
