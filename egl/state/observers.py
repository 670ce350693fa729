"""The observers that the core reports to. `egl.observer` is the door for those who write one."""

from typing import Any, NamedTuple

from egl.base.errors import Error
from egl.base.pixels import Buffer, Size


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

    def created(self, resource: Any) -> None:
        """A surface, context, sync, image or window was made."""

    def destroyed(self, resource: Any) -> None:
        """It was closed, by the program or with its display."""

    def presenting(self, surface: Any, frame: Buffer) -> None:
        """`frame` is filled and about to be shown. It is valid until `presented` returns."""

    def swap_interval(self, interval: int) -> int:
        """Give the interval that the platform shall keep, in place of the program's."""
        return interval

    def presented(self, surface: Any) -> None:
        """The frame is with the window system, and the window's size is not yet asked."""

    def filler(self, size: Size) -> Buffer | None:
        """Give pixels to put where the spec leaves a surface's contents undefined."""
        return None


observers: list[Observer] = []
