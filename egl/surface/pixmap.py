"""Pixmap surfaces, where GL and native drawing take turns (3.5.4, 3.8).

The driver cannot draw into a native pixmap, so there are two copies. A third, from when they
last agreed, shows which pixels GL has drawn since. Only those are written to the pixmap, and so
native drawing is never wiped out.
"""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from egl.attributes import Attributes
from egl.c_link import Watch
from egl.config import Config
from egl.errors import BadMatch, BadNativePixmap, BadParameter, Error
from egl.pixels import Buffer, cells_of, colour_name
from egl.platform import Pixmap
from egl.surface.base import Surface, identify_unused
from egl.thread import this_thread
from egl.tokens import *

if TYPE_CHECKING:
    from egl.display import Display


class _NoPixmapsOnWayland(BadParameter, BadNativePixmap):
    """It has the code of EGL_KHR_platform_wayland, and is caught as on other platforms too."""


class PixmapSurface(Surface):
    """A surface from `Display.create_pixmap_surface`."""

    _noun = "pixmap surface"
    _type_bit = EGL_PIXMAP_BIT
    _buffer_in_use = EGL_SINGLE_BUFFER
    _watches = (Watch.FLUSHES,)

    _agreed: Buffer

    def __init__(self, display: Display, config: Config, native: Any, given: Attributes) -> None:
        if not display._has_windows:
            raise BadNativePixmap("this display has no pixmaps; draw to a pbuffer instead.")
        if display.platform == "wayland":
            raise _NoPixmapsOnWayland("Wayland has no pixmaps; draw to a pbuffer instead.")
        pixmap = display._platform.pixmap(native)
        self._configure(display, config, given, {})
        self._attributes[EGL_RENDER_BUFFER] = EGL_SINGLE_BUFFER
        if not config._fits(pixmap.format):
            raise BadMatch(
                f"the pixmap is {colour_name(pixmap.format.sizes)}, which {config} cannot draw "
                "to. Choose a config with EGL_MATCH_NATIVE_PIXMAP."
            )
        self._identity = identify_unused(display, native)
        self._pixmap: Pixmap | None = pixmap
        self._size = pixmap.size
        self._storage = self._allocate(self._size)
        try:
            self._load(pixmap)
        except BaseException:
            self._free()
            raise
        super().__init__(display)
        display._surfaces_by_native[self._identity] = self

    def _flush_to_native(self) -> None:
        with self._native_lock:
            if self._pixmap is None:
                return
            drawn = self._read(self._pixmap.create_buffer())
            changed = (cells_of(drawn) != cells_of(self._agreed)).any(axis=2)
            if changed.any():
                merged = self._pixmap.read()
                cells_of(merged)[changed] = cells_of(drawn)[changed]
                self._pixmap.write(merged)
                self._agreed = drawn

    def _wait_native(self) -> None:
        with self._native_lock:
            if self._pixmap is None:
                raise BadNativePixmap(f"{self} was destroyed; make another surface current.")
            self._flush_to_native()
            self._load(self._pixmap)

    def _wait_client(self) -> None:
        # Taking in native drawing too keeps GL from mistaking a later pixel for an unchanged one.
        self._wait_native()

    def _prepare_for_binding(self) -> None:
        self._wait_native()

    def _load(self, pixmap: Pixmap) -> None:
        self._write(pixmap.read())
        self._agreed = self._read(pixmap.create_buffer())

    def _detach(self) -> None:
        with self._native_lock:
            if self._owner is this_thread():
                with suppress(Error):
                    self._flush_to_native()
            self._pixmap = None
            del self.display._surfaces_by_native[self._identity]
