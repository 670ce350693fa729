"""Objects that have handles (3.6), and the group of contexts that share them."""

from collections.abc import Iterable, Mapping
from itertools import count
from typing import ClassVar, TypeVar

from egl_openvg.errors import BadHandle
from egl_openvg.objects.parameters import Parameters, constant

# One series for all groups, so that a stale or foreign handle is not mistaken for a live one.
_numbers = count()


class Object:
    """It outlives its handle for as long as another object, or a context, refers to it."""

    noun: ClassVar[str] = "VGHandle"
    handle = 0

    def facts(self) -> Mapping[int, float]:
        """The read-only parameters."""
        return {}

    def parameters(self) -> Parameters:
        table = {token: constant(value) for token, value in self.facts().items()}
        return Parameters(table, self.noun)

    def holds(self) -> Iterable["Object"]:
        """The other objects that this one keeps alive."""
        return ()


Kind = TypeVar("Kind", bound=Object)


class Handles(dict[int, Object]):
    def add(self, new: Object) -> int:
        while not new.handle or new.handle in self:
            new.handle = next(_numbers) & 0xFFFFFFFF
        self[new.handle] = new
        return new.handle

    def find(self, kind: type[Kind], handle: int) -> Kind:
        found = self.get(handle)
        if isinstance(found, kind):
            return found
        if found is not None:
            raise BadHandle(f"{handle:#x} is the handle of a {found.noun}; pass a {kind.noun}.")
        raise BadHandle(
            f"{handle:#x} is no live {kind.noun}; pass one that was created in this context or "
            "one that shares with it, and has not been destroyed."
        )

    def remove(self, old: Object) -> None:
        self.pop(old.handle, None)
