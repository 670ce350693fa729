"""Window surfaces: posting frames, and following the window's size (3.5.1, 3.9.1).

There is one rule for size. Between frames the surface takes its window's size whenever it is used.
A frame begins with the first drawing or with a query of its age, and keeps its size until the swap.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from egl.attributes import BOOLEAN, Attributes, Option
from egl.c_link import Watch
from egl.calls import implements
from egl.config import Config
from egl.damage import from_program, is_large
from egl.errors import BadAccess, BadAlloc, BadMatch, BadNativeWindow, Error
from egl.fork import is_forked
from egl.observer import observers
from egl.pixels import ABGR8888, Buffer, Size, colour_name
from egl.platform import Drawable
from egl.resource import require
from egl.surface.attributes import SWAP_BEHAVIORS
from egl.surface.base import Surface, identify_unused
from egl.swapchain import Swapchain
from egl.thread import this_thread
from egl.tokens import *
from egl.window import Window

if TYPE_CHECKING:
    from egl.display import Display

_OPTIONS = {
    EGL_RENDER_BUFFER: Option(EGL_BACK_BUFFER, (EGL_BACK_BUFFER, EGL_SINGLE_BUFFER)),
    EGL_PRESENT_OPAQUE_EXT: Option(EGL_FALSE, BOOLEAN),
}
_LOCKABLE_OPTIONS = {**_OPTIONS, EGL_SWAP_BEHAVIOR: Option(EGL_BUFFER_PRESERVED, SWAP_BEHAVIORS)}
_DOT_PITCH = (EGL_HORIZONTAL_RESOLUTION, EGL_VERTICAL_RESOLUTION, EGL_PIXEL_ASPECT_RATIO)


class WindowSurface(Surface):
    """A surface from `Display.create_window_surface`."""

    _noun = "window surface"
    _type_bit = EGL_WINDOW_BIT

    def __init__(self, display: Display, config: Config, window: Any, given: Attributes) -> None:
        if not display._has_windows:
            raise BadNativeWindow("this display has no windows; draw to a pbuffer instead.")
        is_lockable = require(Config, config, display)._supports(EGL_LOCK_SURFACE_BIT_KHR)
        self._configure(display, config, given, _LOCKABLE_OPTIONS if is_lockable else _OPTIONS)
        if not is_lockable:
            self._attributes[EGL_SWAP_BEHAVIOR] = EGL_BUFFER_DESTROYED
        if isinstance(window, Window):
            window._require_open()
            window = window.native
        self._identity = identify_unused(display, window)

        assert config._visual is not None
        format = config._visual.format
        if self._attributes[EGL_PRESENT_OPAQUE_EXT]:
            format = format.without_alpha()
        drawable = display._platform.attach(window, format)
        try:
            if drawable.format != format and not config._fits(drawable.format):
                raise BadMatch(
                    f"the window is {colour_name(drawable.format.sizes)}, which {config} cannot "
                    "draw to. Create the window with the config's EGL_NATIVE_VISUAL_ID "
                    f"({config[EGL_NATIVE_VISUAL_ID]:#x})."
                )
            self._size = drawable.size()
            self._storage = self._allocate(self._size)
        except BaseException:
            drawable.close()
            raise
        shows_alpha = drawable.format.alpha_mask != 0 or drawable.reads_padding
        self._must_be_opaque = shows_alpha and not format.alpha_mask and format.bits_per_pixel == 32
        self._drawable: Drawable | None = drawable
        self._swapchain = Swapchain(drawable)
        self._was_bound = False
        self._await_frame()
        super().__init__(display)
        display._surfaces_by_native[self._identity] = self
        drawable.on_resize = self._hear_of_resize

    @implements("eglQuerySurface")
    def query(self, attribute: int) -> int | None:
        if attribute in (EGL_WIDTH, EGL_HEIGHT):
            self._catch_up()
        if attribute in _DOT_PITCH:
            with self.display._creating():
                self._require_open()
                pitch = self.display._platform.dot_pitch()
            if pitch is not None:
                across, down = pitch
                value = (across, down, down / across)[_DOT_PITCH.index(attribute)]
                return min(round(value * EGL_DISPLAY_SCALING), 2**31 - 1)
        return super().query(attribute)

    @implements("eglSetDamageRegionKHR")
    def set_damage_region(self, region: Iterable[Sequence[int]] | None) -> None:
        """Promise to draw only there in this frame. Read `buffer_age` first.

        The storage is whole at all times, so the promise is checked and gains nothing. It is
        the damage given to `swap_buffers` that saves work.
        """
        self._require_unlocked()
        if (binding := this_thread().current) is None or binding.draw is not self:
            raise BadMatch(f"{self} is not the current draw surface; make it current first.")
        if self._is_preserved:
            raise BadMatch(f"{self} is preserved; set EGL_SWAP_BEHAVIOR to EGL_BUFFER_DESTROYED.")
        if self._region_was_set:
            raise BadAccess("this frame has its damage region already; set it once per swap.")
        if not self._age_was_read:
            raise BadAccess("the buffer's age was not queried in this frame; query it first.")
        from_program(region, self._size)
        self._region_was_set = True

    def _post(self, damage: Iterable[Sequence[int]] | None) -> None:
        area = from_program(damage, self._size)
        if not is_large(area):
            self._driver.flush()  # The driver's threads wake up while we find a buffer.
        with self._native_lock:
            drawable = self._require_drawable()
            if acquired := self._swapchain.acquire(self._size, area):
                buffer, outdated = acquired
                self._driver.read(self._storage, buffer, outdated, self._must_be_opaque)
                for observer in observers:
                    observer.presenting(self, buffer)
                self._swapchain.present(buffer, self._swap_interval)
            self._age = 1
            self._await_frame()
            if observers:
                self._tell_observers()
            if self._drawable is not None:
                self._follow(drawable.size(), keep_contents=self._is_preserved)

    def _tell_observers(self) -> None:
        if not self._is_preserved:
            self._mark_undefined(self._storage)
        for observer in observers:
            observer.presented(self)

    def _follow(self, size: Size, *, keep_contents: bool) -> None:
        """Replace the storage if the window's size is new. Contents stay at the top left."""
        if size == self._size:
            return
        contents = self._read(Buffer(self._size, ABGR8888)) if keep_contents else None
        old = self._storage
        self._switch_storage(self._allocate(size))
        self._size, self._age = size, 0
        self._driver.destroy_storage(old)
        if contents is not None:
            self._write(contents)

    def _await_frame(self) -> None:
        self._age_was_read = self._region_was_set = False
        self._watched[Watch.FRAME_START] = self._watched[Watch.DRAWING] = True

    @property
    def _is_between_frames(self) -> bool:
        return bool(self._watched[Watch.DRAWING]) and self._mapped is None

    def _prepare_for_binding(self) -> None:
        with self._native_lock:
            size = self._require_drawable().size()
            if size != self._size and self._is_between_frames:
                # Not all drawing can be seen, so what is there is kept. The swap will report a
                # window that has grown too large.
                with suppress(BadAlloc):
                    self._follow(size, keep_contents=self._was_bound)
        self._was_bound = True

    def _catch_up(self) -> None:
        """Follow the window now, if the rule allows. A failure comes again at the swap."""
        if self._is_between_frames and self._owner in (None, this_thread()) and not is_forked():
            with suppress(Error, MemoryError, OSError), self._borrowed():
                self._prepare_for_binding()

    def _begin_frame(self) -> None:
        self._watched[Watch.FRAME_START] = False
        self._catch_up()

    def _hear_of_resize(self) -> None:
        self._watched[Watch.FRAME_START] = True
        if self._owner is this_thread():  # Its GL calls may be out of our sight.
            self._catch_up()

    def _unlock(self) -> None:
        super()._unlock()
        self._watched[Watch.DRAWING] = False

    def _wait_client(self) -> None:
        with self._native_lock:
            self._require_drawable().synchronize()

    def _wait_native(self) -> None:
        self._wait_client()

    def _read_age(self) -> int:
        self._begin_frame()
        self._watched[Watch.DRAWING] = False
        self._age_was_read = True
        return self._age

    @property
    def _is_preserved(self) -> bool:
        return self._attributes[EGL_SWAP_BEHAVIOR] == EGL_BUFFER_PRESERVED

    def _require_drawable(self) -> Drawable:
        if self._drawable is None:
            raise BadNativeWindow(f"{self} has lost its window; make a new window and surface.")
        return self._drawable

    def _detach(self) -> None:
        with self._native_lock:
            drawable, self._drawable = self._drawable, None
            if drawable is not None:
                del self.display._surfaces_by_native[self._identity]
                self._swapchain.close()
                drawable.close()
