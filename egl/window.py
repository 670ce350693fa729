"""Simple windows, for programs that have no toolkit. They are no part of the EGL spec."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from egl.attributes import integer
from egl.config import Config
from egl.errors import BadMatch, BadNativeWindow, BadParameter
from egl.fork import refuse_if_forked
from egl.limits import MAX_SIDE
from egl.pixels import Size
from egl.platform import Event, Toplevel
from egl.resource import Resource, require

if TYPE_CHECKING:
    from egl.display import Display

_LONGEST_TITLE = 512


class Window(Resource):
    """A window from `Display.open_window`. `native` is the platform's own handle for it."""

    _noun = "window"
    _invalid = BadNativeWindow

    def __init__(self, display: Display, size: Size, config: Config, title: str) -> None:
        visual = require(Config, config, display)._visual
        if visual is None:
            raise BadMatch(f"{config} cannot be shown; choose one with EGL_WINDOW_BIT.")
        if not isinstance(title, str):
            raise BadParameter(f"the title must be text, not {title!r}.")
        # Window systems take titles as C strings of UTF-8, in messages of limited length.
        title = title[:_LONGEST_TITLE].replace("\0", " ").encode(errors="replace").decode()
        self._toplevel = display._platform.open_window(_checked(size), visual, title)
        self.native: Any = self._toplevel.native
        self._identity = display._platform.identify(self.native)
        super().__init__(display)

    @property
    def size(self) -> Size:
        with self.display._lock:
            return self._open().size()

    def events(self) -> list[Event]:
        """Give the Closed, Resized and KeyPressed events since the last call. It never waits."""
        with self.display._lock:
            return self._open().events()

    def resize(self, width: int, height: int) -> None:
        """Ask for a new size. The window's surface follows by the next swap."""
        with self.display._lock:
            self._open().resize(_checked((width, height)))

    def _open(self) -> Toplevel:
        refuse_if_forked()
        self._require_open()
        return self._toplevel

    def _detach(self) -> None:
        if (surface := self.display._surfaces_by_native.get(self._identity)) is not None:
            surface._detach()
        self._toplevel.close()


def _checked(size: Size) -> Size:
    width, height = (integer(side, "a window's side", BadParameter) for side in size)
    if not (0 < width <= MAX_SIDE and 0 < height <= MAX_SIDE):
        raise BadParameter(f"a window cannot be {width}x{height}; use sides from 1 to {MAX_SIDE}.")
    return width, height
