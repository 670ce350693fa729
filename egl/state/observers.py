"""The observers that the core reports to. Those who write one import `egl.observer`."""

from typing import Generic, NamedTuple, TypeVar

from egl.base.errors import Error
from egl.base.pixels import Buffer, Size

ResourceT = TypeVar("ResourceT")
SurfaceT = TypeVar("SurfaceT")


class Call(NamedTuple):
    """A finished command, spelled out for people."""

    command: str
    arguments: str
    result: str
    error: Error | None
    raised: bool
    """The error reached the program as an exception, so it cannot have been overlooked."""


class ObserverBase(Generic[ResourceT, SurfaceT]):
    """The public objects that it is given are opaque to this layer."""

    def calling(self, command: str) -> None:
        """A command is about to run. An Error raised here becomes its result."""

    def called(self, call: Call) -> None:
        """A command has run."""

    def warning(self, text: str) -> None:
        """Something works less well than usual, although no command has failed."""

    def created(self, resource: ResourceT) -> None:
        """A surface, context, sync, image or window was made."""

    def destroyed(self, resource: ResourceT) -> None:
        """It was closed, by the program or with its display."""

    def presenting(self, surface: SurfaceT, frame: Buffer) -> None:
        """`frame` is filled and about to be shown. It is valid until `presented` returns."""

    def swap_interval(self, interval: int) -> int:
        """Give the interval that the platform shall keep, in place of the program's."""
        return interval

    def presented(self, surface: SurfaceT) -> None:
        """The frame is with the window system, and the window's size is not yet asked."""

    def filler(self, size: Size) -> Buffer | None:
        """Give pixels to put where the spec leaves a surface's contents undefined."""
        return None


observers: list[ObserverBase[object, object]] = []
