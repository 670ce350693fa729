"""Pixmap surfaces (3.5.4)."""

from typing import Any

from egl.backing.pixmap import PixmapBacking
from egl.base.errors import BadNativePixmap, BadParameter
from egl.objects.surfaces.base import Surface
from egl.rules.attributes import Attributes
from egl.state import ConfigState, DisplayState, require


class _NoPixmapsOnWayland(BadParameter, BadNativePixmap):
    """It has the code of EGL_KHR_platform_wayland, and is caught as on other platforms too."""


class PixmapSurface(Surface):
    """A surface from `Display.create_pixmap_surface`."""

    def __init__(self, display: DisplayState, config: Any, native: Any, given: Attributes) -> None:
        if not display.request.has_windows:
            raise BadNativePixmap("this display has no pixmaps; draw to a pbuffer instead.")
        if display.platform_name == "wayland":
            raise _NoPixmapsOnWayland("Wayland has no pixmaps; draw to a pbuffer instead.")
        pixmap = display.platform.pixmap(native)
        super().__init__(
            PixmapBacking(require(ConfigState, config, display), native, pixmap, given)
        )
