"""A ready window for a test: the pytest plugin's `egl_scene`, and the stage of `pyegl conform`."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from OpenGL import GLES2 as gl

import egl
from egl.observer import observers
from egl.platform import Size
from egl_tools.failure import Failure
from egl_tools.rigs import Rig
from egl_tools.testing import faults, pictures
from egl_tools.testing.pictures import Picture

__all__ = ["Scene"]


class Scene:
    """A `window` with its `surface`, and an OpenGL ES 2 `context` that is current on it."""

    def __init__(
        self,
        display: egl.Display,
        rig: Rig,
        size: Size = (64, 48),
        *,
        updates_references: bool = False,
        **config_attributes: Any,
    ) -> None:
        self.display = display
        self.rig = rig
        deepest_colour = {"red_size": 1, "green_size": 1, "blue_size": 1}
        self.config = display.choose_config(**deepest_colour | config_attributes)
        self.window = rig.open_window(display, size, self.config)
        self.surface = display.create_window_surface(self.config, self.window)
        self.context = display.create_context(self.config)
        self.context.make_current(self.surface)
        self._updates_references = updates_references
        self._injectors: list[_Injector] = []

    def clear(self, colour: Sequence[int], area: Sequence[int] | None = None) -> None:
        """Fill with RGB or RGBA from 0 to 255: all, or (x, y, width, height) with y going up."""
        gl.glClearColor(*(part / 255 for part in (*colour, 255)[:4]))
        if area is not None:
            gl.glEnable(gl.GL_SCISSOR_TEST)
            gl.glScissor(*area)
        gl.glClear(gl.GL_COLOR_BUFFER_BIT)
        gl.glDisable(gl.GL_SCISSOR_TEST)

    def resize(self, width: int, height: int) -> Size:
        """Resize the window as another program would, and give the size that it got."""
        return self.rig.resize(self.window, (width, height))

    def screenshot(self) -> Picture:
        """Give what the server shows in the window: (height, width, 3), RGB, top row first."""
        return self.rig.screenshot(self.window)[..., :3]

    def assert_matches(self, reference: str | PathLike[str], tolerance: int = 0) -> None:
        """Compare the screenshot with a PNG. A mismatch is saved beside it, as *.diff.png."""
        __tracebackhide__ = True
        path, actual = Path(reference), self.screenshot()
        if self._updates_references:
            path.parent.mkdir(parents=True, exist_ok=True)
            pictures.save(actual, path)
            return
        try:
            expected = pictures.load(path)
        except Failure as failure:
            raise AssertionError(f"{failure} Use pytest --egl-update-references.") from None
        if how := pictures.difference(expected, actual, tolerance):
            evidence = path.with_suffix(f".{self.display.platform}.diff.png")
            pictures.save(pictures.side_by_side(expected, actual, tolerance), evidence)
            raise AssertionError(f"the window is not like {path}: {how}. See {evidence}.")

    def inject(self, fault: str) -> None:
        """Arrange a fault in the words of `pyegl run --inject`. Frames and calls count from now."""
        self._injectors.append(_Injector(faults.parse(fault), self.surface))
        observers.append(self._injectors[-1])

    def close(self) -> None:
        while self._injectors:
            observers.remove(self._injectors.pop())
        egl.release_current()
        for resource in (self.context, self.surface, self.window):
            resource.close()


class _Injector(faults.CallInjector):
    def __init__(self, fault: faults.Fault, surface: egl.WindowSurface) -> None:
        super().__init__([fault])
        self._fault = fault
        self._surface = surface
        self._frames = 0

    def presented(self, surface: egl.WindowSurface) -> None:
        if surface is self._surface:
            self._frames += 1
            for fault in faults.due([self._fault], self._frames):
                fault.strike(surface)
