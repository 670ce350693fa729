"""What the public objects have in common."""

from typing import Any, Generic, Self, TypeVar

from egl.state.handles import S
from egl.state.lifetime import Held, W

H = TypeVar("H", bound=Held)


class Named(Generic[S]):
    """An object that `egl.api` knows by its `handle`."""

    def __init__(self, state: S) -> None:
        """Call this last, when nothing can fail any more."""
        self._state = state
        self.handle = state.handle
        state.publish(self)

    def __repr__(self) -> str:
        return repr(self._state)


class OnDisplay(Named[W]):
    """An object that is valid on one `display`, until that is terminated."""

    def __init__(self, state: W) -> None:
        self.display: Any = state.display.public
        super().__init__(state)


class Resource(OnDisplay[H]):
    """An object that the program creates and destroys."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Destroy the object. Doing so twice, or after the display, is harmless."""
        self._state.close()
