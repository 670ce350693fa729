"""Faults to inject, for `pyegl run --inject` and for the pytest plugin."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import egl
from egl import tokens
from egl.observer import ERRORS_BY_CODE, Observer, name_of
from egl.platform import Size
from egl_tools import options
from egl_tools.probe import orders

_FORMS = "context-lost@5, window-gone@5, resize=640x480@5 or eglCreateContext=EGL_BAD_ALLOC@1"


class FrameFault(NamedTuple):
    """Strikes just after frame `at` is posted."""

    text: str
    at: int
    size: Size | None = None

    def strike(self, surface: egl.WindowSurface) -> None:
        """Strike in this process."""
        orders.carry_out(self.order, surface)

    @property
    def order(self) -> list[Any]:
        return ["resize", *self.size] if self.size else [self.text.partition("@")[0]]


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

    from difflib import get_close_matches

    from egl import api

    commands = [each for each in dir(api) if re.match("egl[A-Z]", each)]
    if name not in commands:
        guess = get_close_matches(name, commands, 1, 0)[0]
        raise ValueError(f"there is no command {name}; write it as in {guess}={value}@{at}.")
    if (code := getattr(tokens, value, None)) not in ERRORS_BY_CODE:
        errors = ", ".join(map(name_of, ERRORS_BY_CODE))
        raise ValueError(f"{value} is no error; choose from {errors}.")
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
                raise orders.injected_error(fault.code, fault.text)


def due(faults: Iterable[Fault], frame: int) -> list[FrameFault]:
    return [fault for fault in faults if isinstance(fault, FrameFault) and fault.at == frame]
