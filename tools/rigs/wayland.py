"""The Wayland rig: a private Weston, read by its own screenshooter."""

import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy

import egl
from egl.platform import Size
from egl.tokens import EGL_LOCK_SURFACE_BIT_KHR, EGL_WINDOW_BIT
from egl_tools.failure import Failure
from egl_tools.rigs.rig import Rig
from egl_tools.servers import private_server
from egl_tools.testing import pictures
from egl_tools.testing.pictures import Picture

_OUTPUT = (1024, 768)
_BACKGROUND = (1, 2, 3)
_SECONDS = 30


class WaylandRig(Rig):
    def __init__(self, arguments: Sequence[str] = ()) -> None:
        self._arguments = arguments

    @contextmanager
    def serve(self) -> Iterator[Mapping[str, str]]:
        with private_server("weston", _OUTPUT, arguments=self._arguments) as server:
            self.server = server
            deadline = time.monotonic() + _SECONDS
            while self.foreground().size:
                if time.monotonic() > deadline:
                    raise Failure("Weston draws no desktop; reinstall its package.")
            yield server.variables

    def screenshot(self, window: egl.Window) -> Picture:
        return self.foreground()

    def open_window(self, display: egl.Display, size: Size, config: egl.Config) -> egl.Window:
        """Weston places a window at random, and it may then grow off the edge.

        One that first appears as large as the output, and clear, stays in the corner.
        """
        lockable = EGL_WINDOW_BIT | EGL_LOCK_SURFACE_BIT_KHR
        clear = display.choose_config(alpha_size=8, surface_type=lockable)
        window = display.open_window(*_OUTPUT, config)
        with display.create_window_surface(clear, window) as surface:
            with surface.lock() as pixels:
                pixels[...] = 0
            surface.swap_buffers()
        window.resize(*size)
        window.events()
        return window

    def foreground(self) -> Picture:
        """Give the smallest part of the output that has all the windows in it."""
        with tempfile.TemporaryDirectory() as folder:
            environment = self.server.environment() | {"XDG_PICTURES_DIR": folder}
            subprocess.run(
                "weston-screenshooter", cwd=folder, env=environment, check=True, timeout=_SECONDS
            )
            output = pictures.load(next(Path(folder).glob("*.png")))
        covered = (output != _BACKGROUND).any(axis=2)
        rows, columns = (
            numpy.flatnonzero(covered.any(axis=1)),
            numpy.flatnonzero(covered.any(axis=0)),
        )
        if not rows.size:
            return output[:0, :0]
        return output[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
