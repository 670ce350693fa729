"""The observer seam, where tools trace calls, capture frames and inject faults."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from egl.errors import BY_CODE, Error
from egl.limits import MAX_SIDE
from egl.names import name_of

if TYPE_CHECKING:
    from egl.pixels import Buffer, Size
    from egl.resource import Resource
    from egl.surface import WindowSurface

__all__ = [
    "ERRORS_BY_CODE",
    "MAX_SIDE",
    "Call",
    "Observer",
    "name_of",
    "observers",
    "resize_window",
    "synchronize_window",
    "take_window_away",
    "window_identity",
]

ERRORS_BY_CODE: Mapping[int, type[Error]] = BY_CODE


class Call(NamedTuple):
    """A finished command, spelled out for people."""

    command: str
    arguments: str
    result: str
    error: Error | None
    raised: bool
    """The error reached the program as an exception, so it cannot have been overlooked."""


class Observer:
    """Override what you need, and append an instance to `observers`."""

    def calling(self, command: str) -> None:
        """A command is about to run. An Error raised here becomes its result."""

    def called(self, call: Call) -> None:
        """A command has run."""

    def created(self, resource: Resource) -> None:
        """A surface, context, sync, image or window was made."""

    def destroyed(self, resource: Resource) -> None:
        """It was closed, by the program or with its display."""

    def presenting(self, surface: WindowSurface, frame: Buffer) -> None:
        """`frame` is filled and about to be shown. It is valid until `presented` returns."""

    def presented(self, surface: WindowSurface) -> None:
        """The frame is with the window system, and the window's size is not yet asked."""

    def swap_interval(self, interval: int) -> int:
        """Give the interval that the platform shall keep, in place of the program's."""
        return interval

    def filler(self, size: Size) -> Buffer | None:
        """Give pixels to put where the spec leaves a surface's contents undefined."""
        return None


observers: list[Observer] = []


def observed_interval(interval: int) -> int:
    """Give the swap interval to present with."""
    for observer in observers:
        interval = observer.swap_interval(interval)
    return interval


def window_identity(surface: WindowSurface) -> Hashable:
    """Give what `Platform.identify` calls the surface's window. On X11 that is its XID."""
    return surface._identity


def synchronize_window(surface: WindowSurface) -> None:
    """Return once the window system has taken the surface's frames."""
    surface._wait_client()


def resize_window(surface: WindowSurface, size: Size) -> None:
    """Resize the surface's window as another program would. Not every platform can."""
    surface._require_drawable().request_size(size)


def take_window_away(surface: WindowSurface) -> None:
    """Act as if the window were destroyed. It lives on, for the program to destroy."""
    surface._detach()


def attach_from_environment() -> None:
    """Let a launcher observe this process: PYEGL_OBSERVER names a `module:factory`."""
    if entry := os.environ.get("PYEGL_OBSERVER"):
        module, _, factory = entry.partition(":")
        observers.append(getattr(import_module(module), factory)())
