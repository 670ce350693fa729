"""What contexts that share their GL objects have in common (2.4)."""

from typing import Protocol

from egl.driver import Driver, Sibling


class SharedPixmap(Protocol):
    """A native pixmap that an image shares pixels with."""

    def flush_to_native(self) -> None: ...

    def wait_native(self) -> None: ...

    def hold(self) -> None: ...

    def drop(self) -> None: ...


class ShareGroup:
    def __init__(self) -> None:
        self.contexts: set[int] = set()
        self.pixmaps: dict[Sibling, SharedPixmap] = {}
        """What is behind textures and renderbuffers. They hold it, as they outlive its image."""

    def link(self, sibling: Sibling, pixmap: SharedPixmap | None) -> None:
        """Note what a texture or renderbuffer has behind it from now on."""
        before = self.pixmaps.pop(sibling, None)
        if pixmap is not None:
            pixmap.hold()
            self.pixmaps[sibling] = pixmap
        if before is not None:
            before.drop()

    def forget_deleted(self, driver: Driver) -> None:
        """One of the contexts must be current, for only that can tell what has been deleted."""
        for sibling in list(self.pixmaps):
            if not driver.has_sibling(sibling):
                self.link(sibling, None)

    def leave(self, context: int) -> None:
        self.contexts.remove(context)
        for sibling in () if self.contexts else list(self.pixmaps):
            self.link(sibling, None)
