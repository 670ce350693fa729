"""What every surface does: keep storage, answer queries, be copied and be locked."""

from __future__ import annotations

import threading
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, ClassVar

from egl.attributes import Attributes, Option, integer, settle, unknown
from egl.c_link import Watch, new_flags
from egl.calls import implements
from egl.config import Config
from egl.driver import Storage
from egl.errors import BadAccess, BadAlloc, BadMatch, BadNativePixmap, BadParameter, BadSurface
from egl.observer import observers
from egl.pixels import ABGR8888, Buffer, Rect, Size, as_rgba, cells_of, colour_name
from egl.resource import Resource, require
from egl.surface import attributes as table
from egl.thread import this_thread
from egl.tokens import *

if TYPE_CHECKING:
    from egl.context import Context
    from egl.display import Display
    from egl.pixels import Picture


class Surface(Resource):
    """Something to draw on: a window, a pbuffer or a pixmap."""

    _noun = "surface"
    _invalid = BadSurface
    _type_bit: ClassVar[int]
    _buffer_in_use: ClassVar[int] = EGL_BACK_BUFFER
    _watches: ClassVar[tuple[Watch, ...]] = ()

    _storage: Storage
    _size: Size

    def _configure(
        self, display: Display, config: Config, given: Attributes, options: Mapping[int, Option]
    ) -> None:
        """Check the arguments that all kinds take. This allocates nothing."""
        if not require(Config, config, display)._supports(self._type_bit):
            raise BadMatch(f"{config} makes no {self._noun}; choose by EGL_SURFACE_TYPE.")
        self.config = config
        self._attributes = table.initial(config, given, options)
        self._is_srgb = self._attributes[EGL_GL_COLORSPACE] == EGL_GL_COLORSPACE_SRGB
        if self._is_srgb:
            display._require_extension("EGL_KHR_gl_colorspace", BadMatch)
        self._driver = display._driver
        self._mapped: Buffer | None = None
        self._swap_interval = self._unbound_interval = 1
        self._age = 0
        self._watched = new_flags(*self._watches)
        # Held while the native window or pixmap is in use, so that a close waits for a swap.
        self._native_lock = threading.RLock()

    @property
    def size(self) -> Size:
        """The width and height. A window's surface follows the window at a swap."""
        return self._size

    @property
    def swap_interval(self) -> int:
        """The least number of video frames between two swaps. It is clamped when set (3.9.3)."""
        return self._swap_interval

    @swap_interval.setter
    def swap_interval(self, interval: int) -> None:
        self._set_bound_interval(interval)
        self._unbound_interval = self._swap_interval

    def _set_bound_interval(self, interval: int) -> None:
        """eglSwapInterval has no effect on swaps without a context (EGL_KHR_lock_surface3)."""
        lowest, highest = self.config[EGL_MIN_SWAP_INTERVAL], self.config[EGL_MAX_SWAP_INTERVAL]
        self._swap_interval = min(
            max(integer(interval, "the interval", BadParameter), lowest), highest
        )

    @property
    def buffer_age(self) -> int:
        """How many swaps ago the back buffer's contents were drawn, or 0 if they are undefined."""
        self._require_open()
        if (binding := this_thread().current) is None or binding.draw is not self:
            raise BadSurface(f"{self} is not the current draw surface; make it current first.")
        return self._read_age()

    @implements("eglQuerySurface")
    def query(self, attribute: int) -> int | None:
        """Give an attribute of table 3.5, or None if it has no meaning for this kind."""
        self._require_open()
        if attribute == EGL_BUFFER_AGE_KHR:
            return self.buffer_age
        if attribute == EGL_BITMAP_PITCH_KHR:
            return self._require_mapped().stride
        values = {**self._attributes, EGL_WIDTH: self._size[0], EGL_HEIGHT: self._size[1]}
        if attribute not in values:
            raise unknown(attribute, values)
        return values[attribute]

    @implements("eglSurfaceAttrib")
    def set(self, attribute: int, value: int) -> None:
        """Change EGL_SWAP_BEHAVIOR, EGL_MIPMAP_LEVEL or EGL_MULTISAMPLE_RESOLVE (3.5.6)."""
        self._require_unlocked()
        value = table.changed(self.config, attribute, value)
        if attribute == EGL_MIPMAP_LEVEL:
            self._select_level(value)
        else:
            self._attributes[attribute] = value

    @implements("read_pixels")
    def read_pixels(self) -> Picture:
        """Copy the colour buffer to a numpy array: (height, width, 4), RGBA, top row first."""
        self._require_unlocked()
        with self._borrowed():
            return cells_of(self._read(Buffer(self._size, ABGR8888)))

    @implements("eglSwapBuffers")
    def swap_buffers(self, damage: Iterable[Sequence[int]] | None = None) -> None:
        """Show the frame. `damage` lists what changed: (x, y, width, height), y going up."""
        self._require_postable()
        if self._owner is this_thread():
            self._post(damage)
        else:
            with self._borrowed():
                self._post_unbound(damage)

    @implements("eglCopyBuffers")
    def copy_to(self, pixmap: Any) -> None:
        """Copy the colour buffer to a native pixmap of the same size and colour (3.9.2)."""
        self._require_postable()
        if self._attributes[EGL_PRESENT_OPAQUE_EXT]:
            raise BadAccess(f"{self} has EGL_PRESENT_OPAQUE_EXT, which rules out copies; drop it.")
        with self.display._creating(), self._borrowed():
            if not self.display._has_windows:
                raise BadNativePixmap("this display has no pixmaps; use glReadPixels instead.")
            target = self.display._platform.pixmap(pixmap)
            colour = self.config._layout.colour
            if target.size != self._size or target.format.sizes[:3] != colour[:3]:
                raise BadMatch(
                    f"the pixmap is {_describe(target.size, target.format.sizes)}, but {self} is "
                    f"{_describe(self._size, colour)}. Make a pixmap like the surface."
                )
            target.write(self._read(target.create_buffer()))

    @contextmanager
    def lock(self) -> Iterator[Picture]:
        """Draw by hand, on a numpy array like that of `read_pixels`. No context is needed.

        The config needs EGL_LOCK_SURFACE_BIT_KHR, and the surface must not be current.
        """
        self._lock({}, in_rgba=True)
        try:
            yield cells_of(self._require_mapped())
        finally:
            self._unlock()

    @implements("eglLockSurfaceKHR")
    def _lock(self, given: Attributes, *, in_rgba: bool = False) -> None:
        self._require_unlocked()
        settle(given, table.LOCK_OPTIONS)  # Pixels are always preserved, whatever the hints.
        if not self.config._supports(EGL_LOCK_SURFACE_BIT_KHR):
            raise BadAccess(f"{self} is not lockable; choose by EGL_LOCK_SURFACE_BIT_KHR.")
        if self._owner is not None:
            raise BadAccess(f"{self} is current in {self._owner}; release it there first.")
        with self._borrowed():
            self._prepare_for_binding()
            format = ABGR8888 if in_rgba else self.config._format
            self._mapped = self._read(Buffer(self._size, format))

    @implements("eglUnlockSurfaceKHR")
    def _unlock(self) -> None:
        with self._borrowed():
            self._write(self._require_mapped())
            self._mapped = None
            self._flush_to_native()

    def _post_unbound(self, damage: Iterable[Sequence[int]] | None) -> None:
        bound, self._swap_interval = self._swap_interval, self._unbound_interval
        try:
            self._post(damage)
        finally:
            self._swap_interval = bound

    def _require_mapped(self) -> Buffer:
        if self._mapped is None:
            raise BadAccess(f"{self} is not locked; lock it first.")
        return self._mapped

    def _require_unlocked(self) -> None:
        self._require_open()
        if self._mapped is not None:
            raise BadAccess(f"{self} is locked; unlock it first.")

    def _require_postable(self) -> None:
        """Only the current surface posts (3.9.3), or a lockable one that is current nowhere."""
        self._require_unlocked()
        binding = this_thread().current
        if binding is not None and (self is binding.draw or self is binding.read):
            binding.context._require_not_lost()
        elif self._owner is not None or not self.config._supports(EGL_LOCK_SURFACE_BIT_KHR):
            raise BadSurface(f"{self} is not current in this thread; make it current first.")

    @contextmanager
    def _borrowed(self) -> Iterator[None]:
        self._hold(this_thread())
        try:
            yield
        finally:
            self._drop()

    def _allocate(self, size: Size) -> Storage:
        (width, height), side = size, self.config[EGL_MAX_PBUFFER_WIDTH]
        pixels = self.config[EGL_MAX_PBUFFER_PIXELS]
        if max(size) > side or width * height > pixels:
            raise BadAlloc(
                f"{width}x{height} is too large; keep to {side} a side and {pixels} pixels."
            )
        storage = self._driver.create_storage(self.config._layout, size, self._is_srgb)
        self._mark_undefined(storage)
        return storage

    def _mark_undefined(self, storage: Storage) -> None:
        for observer in observers:
            if (filler := observer.filler(storage.size)) is not None:
                self._driver.write(storage, as_rgba(filler))
                self._driver.spoil_ancillary_buffers(storage)
                self._age = 0

    def _switch_storage(self, storage: Storage) -> None:
        """Draw to other storage from now on. The calling thread must hold the surface."""
        self._storage = storage
        if (binding := this_thread().current) is not None and self in binding.surfaces:
            binding.connect()

    def _read(self, buffer: Buffer) -> Buffer:
        if 0 not in buffer.size:
            self._driver.read(self._storage, buffer, [Rect(0, 0, *buffer.size)])
        return buffer

    def _write(self, buffer: Buffer) -> None:
        if 0 not in buffer.size:
            self._driver.write(self._storage, as_rgba(buffer))

    def _free(self) -> None:
        self._driver.destroy_storage(self._storage)

    # What the three kinds do differently.

    def _post(self, damage: Iterable[Sequence[int]] | None) -> None:
        """Swapping anything but a window has no effect beyond the flush (3.9.1)."""
        self._driver.flush()
        self._flush_to_native()

    def _begin_frame(self) -> None:
        """GL is about to draw, for the first time since the swap."""

    def _read_age(self) -> int:
        return self._age

    def _select_level(self, level: int) -> None:
        """The mipmap level may be set on any surface, but only a texture heeds it (3.5.6)."""

    def _prepare_for_binding(self) -> None:
        """Check the native side, and take in what changed there."""

    def _after_unbinding(self, successor: Context) -> None:
        """Follow up a binding, now that `successor` is current."""

    def _flush_to_native(self) -> None:
        """Pass GL's drawing on to a native side that shares the pixels."""

    def _wait_client(self) -> None:
        self._flush_to_native()

    def _wait_native(self) -> None:
        """Take in native drawing."""


def identify_unused(display: Display, native: Any) -> Hashable:
    """A window or pixmap carries one surface at a time (3.5.1, 3.5.4)."""
    identity = display._platform.identify(native)
    if (surface := display._surfaces_by_native.get(identity)) is not None:
        raise BadAlloc(f"{surface} is already on that window or pixmap; destroy it first.")
    return identity


def _describe(size: Size, colour: tuple[int, ...]) -> str:
    return f"{size[0]}x{size[1]} {colour_name(colour)}"
