"""Window surfaces (3.5.1)."""

from typing import Any

from egl.backing.base import Damage
from egl.backing.window import WindowBacking
from egl.base.errors import BadAccess, BadMatch, BadNativeWindow
from egl.base.hook_flags import FrameState
from egl.objects.surfaces.base import Surface
from egl.objects.window import Window
from egl.rules.attributes import Attributes
from egl.rules.damage import from_program
from egl.state import ConfigState, DisplayState, implements, require, this_thread
from egl.tokens import *

_DOT_PITCH = (EGL_HORIZONTAL_RESOLUTION, EGL_VERTICAL_RESOLUTION, EGL_PIXEL_ASPECT_RATIO)


class WindowSurface(Surface):
    """A surface from `Display.create_window_surface`."""

    _state: WindowBacking

    def __init__(self, display: DisplayState, config: Any, window: Any, given: Attributes) -> None:
        if not display.request.has_windows:
            raise BadNativeWindow("this display has no windows; draw to a pbuffer instead.")
        config = require(ConfigState, config, display)
        if isinstance(window, Window):
            window._state.require_open()
            window = window.native
        super().__init__(WindowBacking(config, window, given))

    @implements("eglQuerySurface")
    def query(self, attribute: int) -> int | None:
        if attribute in (EGL_WIDTH, EGL_HEIGHT):
            self._state.follow_window()
        elif attribute in _DOT_PITCH:
            with self._state.display.kept_initialized():
                self._state.require_open()
                pitch = self._state.display.platform.dot_pitch()
            if pitch is not None:
                across, down = pitch
                value = (across, down, down / across)[_DOT_PITCH.index(attribute)]
                return min(round(value * EGL_DISPLAY_SCALING), 2**31 - 1)
        return super().query(attribute)

    @implements("eglSetDamageRegionKHR")
    def set_damage_region(self, region: Damage) -> None:
        """Promise to draw only there in this frame. Read `buffer_age` first.

        The storage is whole at all times, so the promise is checked and gains nothing. It is
        the damage given to `swap_buffers` that saves work.
        """
        backing = self._state
        backing.require_unlocked()
        if (binding := this_thread().current) is None or binding.draw is not backing:
            raise BadMatch(f"{self} is not the current draw surface; make it current first.")
        if backing.buffer_in_use == EGL_SINGLE_BUFFER:
            raise BadMatch(f"{self} is single-buffered; only a back buffer has a damage region.")
        if backing.is_preserved:
            raise BadMatch(f"{self} is preserved; set EGL_SWAP_BEHAVIOR to EGL_BUFFER_DESTROYED.")
        if backing.state == FrameState.REGION_SET:
            raise BadAccess("this frame has its damage region already; set it once per swap.")
        if backing.state != FrameState.AGE_READ:
            raise BadAccess("the buffer's age was not queried in this frame; query it first.")
        from_program(region, self.size)
        backing.state = FrameState.REGION_SET
