"""Faults to inject, for `pyegl run --inject` and for the pytest plugin."""

import re
from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

import egl
from egl import tokens
from egl.errors import BY_CODE
from egl.names import name_of
from egl.observer import Observer
from egl.pixels import Size
from egl_tools import options

_FORMS = "context-lost@5, window-gone@5, resize=640x480@5 or eglCreateContext=EGL_BAD_ALLOC@1"


class FrameFault(NamedTuple):
    """Strikes just after frame `at` is posted."""

    text: str
    at: int
    size: Size | None = None

    def strike(self, surface: egl.WindowSurface) -> None:
        if self.size is not None:
            surface._require_drawable().request_size(self.size)
        elif self.text.startswith("context-lost"):
            surface.display.lose_contexts()
        else:
            surface._detach()


class CallFault(NamedTuple):
    """Makes call number `at` of a command fail, and do nothing."""

    text: str
    at: int
    command: str
    code: int


Fault = FrameFault | CallFault


def parse(text: str) -> Fault:
    if (parts := re.fullmatch(r"([\w-]+)(?:=(\w+))?@([0-9]+)", text, re.ASCII)) is None:
        raise ValueError(f"{text!r} is no fault; write it as in {_FORMS}.")
    name, value, at = parts[1], parts[2], options.count(parts[3])
    if name in ("context-lost", "window-gone") and value is None:
        return FrameFault(text, at)
    if name == "resize" and value is not None:
        return FrameFault(text, at, options.size(value))
    if not name.startswith("egl") or value is None:
        raise ValueError(f"{text!r} is no fault; write it as in {_FORMS}.")

    from egl.api.command import commands

    if name not in commands:
        guess = get_close_matches(name, list(commands), 1, 0)[0]
        raise ValueError(f"there is no command {name}; write it as in {guess}={value}@{at}.")
    if (code := getattr(tokens, value, None)) not in BY_CODE:
        raise ValueError(f"{value} is no error; choose from {', '.join(map(name_of, BY_CODE))}.")
    assert code is not None
    return CallFault(text, at, name, code)


class CallInjector(Observer):
    """Counts calls from its creation, and fails those that a fault names."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self._faults = [fault for fault in faults if isinstance(fault, CallFault)]
        self._calls: Counter[str] = Counter()

    def calling(self, command: str) -> None:
        self._calls[command] += 1
        for fault in self._faults:
            if (fault.command, fault.at) == (command, self._calls[command]):
                self.striking(fault)
                raise BY_CODE[fault.code](f"this failure was injected, as {fault.text}.")

    def striking(self, fault: CallFault) -> None:
        """Hear of a fault just before it strikes."""


def due(faults: Iterable[Fault], frame: int) -> list[FrameFault]:
    return [fault for fault in faults if isinstance(fault, FrameFault) and fault.at == frame]
