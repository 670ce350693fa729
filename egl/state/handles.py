"""Handles: the numbers by which `egl.api` and C programs know things."""

from collections.abc import Iterator
from itertools import count
from typing import Any, ClassVar, TypeVar
from weakref import WeakValueDictionary

from egl.base.errors import BadParameter, Error


class State:
    """What lies behind a handle."""

    noun: ClassVar[str]
    invalid: ClassVar[type[Error]] = BadParameter
    handles: ClassVar[Iterator[int]] = count(0x0E600010, 0x10)
    """Handles are never reused. They start far from the small numbers that mistakes produce."""

    def __init__(self) -> None:
        self.handle = next(self.handles)
        self.label = 0

    def __repr__(self) -> str:
        return f"{self.noun} {self.handle:#x}"

    def publish(self, public: Any) -> None:
        """Make the handle valid. `public` is the object that programs have for this state."""
        self.public = public
        live[self.handle] = self


live: WeakValueDictionary[int, State] = WeakValueDictionary()
S = TypeVar("S", bound=State)


def find(kind: type[S], handle: object) -> S:
    found = live.get(handle) if isinstance(handle, int) else None
    if not isinstance(found, kind):
        shown = hex(handle) if isinstance(handle, int) else repr(handle)
        raise kind.invalid(
            f"{shown} names no live {kind.noun}: it was destroyed, or never was one. "
            "Pass a handle that EGL gave you and that is still valid."
        )
    return found
