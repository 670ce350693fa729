"""Configs: each pairs a layout that the driver can store with a visual that can show it (3.4)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from egl.attributes import unknown
from egl.calls import implements
from egl.driver import Layout
from egl.errors import BadConfig
from egl.limits import MAX_SWAP_INTERVAL
from egl.names import token_for
from egl.pixels import ARGB8888, RGB565, XRGB8888, PixelFormat, colour_name
from egl.platform import Visual
from egl.resource import Owned
from egl.tokens import *

if TYPE_CHECKING:
    from egl.display import Display

# The colour formats on offer, each as a locked surface shows it.
_FORMATS = {format.sizes: format for format in (ARGB8888, XRGB8888, RGB565)}
_LOCK_TOKENS = {ARGB8888: EGL_FORMAT_RGBA_8888_EXACT_KHR, RGB565: EGL_FORMAT_RGB_565_EXACT_KHR}
_ANOTHER_LOCK_FORMAT = 0


class Config(Owned):
    """What a surface is made of. Read `config.red_size`, or `config[EGL_RED_SIZE]`."""

    _noun = "config"
    _invalid = BadConfig

    def __init__(
        self, display: Display, id: int, layout: Layout, visual: Visual | None, lockable: bool
    ) -> None:
        super().__init__(display)
        self._layout = layout
        self._visual = visual
        self._format = _FORMATS[layout.colour]
        red, green, blue, alpha = layout.colour
        driver = display._driver
        surface_type = EGL_PBUFFER_BIT | EGL_SWAP_BEHAVIOR_PRESERVED_BIT
        if visual is not None:
            surface_type |= EGL_WINDOW_BIT
            if display._platform.has_pixmaps and not layout.samples:
                surface_type |= EGL_PIXMAP_BIT
        if lockable:
            surface_type |= EGL_LOCK_SURFACE_BIT_KHR
        lock_format = _LOCK_TOKENS.get(self._format, _ANOTHER_LOCK_FORMAT)
        # RGB565 must be converted to be read. Where no window needs it, it should not sort first.
        is_second_best = self._format == RGB565 and visual is None and display._has_windows
        visual_type = None if visual is None else visual.type
        self._attributes = {
            EGL_CONFIG_ID: id,
            EGL_SURFACE_TYPE: surface_type,
            EGL_RENDERABLE_TYPE: layout.apis,
            EGL_CONFORMANT: layout.conformant,
            EGL_CONFIG_CAVEAT: EGL_SLOW_CONFIG if is_second_best else EGL_NONE,
            EGL_COLOR_BUFFER_TYPE: EGL_RGB_BUFFER,
            EGL_BUFFER_SIZE: sum(layout.colour),
            EGL_RED_SIZE: red,
            EGL_GREEN_SIZE: green,
            EGL_BLUE_SIZE: blue,
            EGL_LUMINANCE_SIZE: 0,
            EGL_ALPHA_SIZE: alpha,
            EGL_ALPHA_MASK_SIZE: 0,
            EGL_DEPTH_SIZE: layout.depth,
            EGL_STENCIL_SIZE: layout.stencil,
            EGL_SAMPLE_BUFFERS: int(layout.samples > 0),
            EGL_SAMPLES: layout.samples,
            EGL_BIND_TO_TEXTURE_RGB: EGL_TRUE,
            EGL_BIND_TO_TEXTURE_RGBA: int(alpha > 0),
            EGL_LEVEL: 0,
            EGL_MAX_SWAP_INTERVAL: MAX_SWAP_INTERVAL,
            EGL_MIN_SWAP_INTERVAL: 0,
            EGL_NATIVE_RENDERABLE: int(surface_type & EGL_PIXMAP_BIT != 0),
            EGL_NATIVE_VISUAL_ID: 0 if visual is None else visual.id,
            EGL_NATIVE_VISUAL_TYPE: EGL_NONE if visual_type is None else visual_type,
            EGL_TRANSPARENT_TYPE: EGL_NONE,
            EGL_TRANSPARENT_RED_VALUE: 0,
            EGL_TRANSPARENT_GREEN_VALUE: 0,
            EGL_TRANSPARENT_BLUE_VALUE: 0,
            EGL_MATCH_FORMAT_KHR: lock_format if lockable else EGL_NONE,
            EGL_MAX_PBUFFER_WIDTH: driver.max_side,
            EGL_MAX_PBUFFER_HEIGHT: driver.max_side,
            EGL_MAX_PBUFFER_PIXELS: driver.max_pixels,
        }

    def __repr__(self) -> str:
        return f"config {self[EGL_CONFIG_ID]} ({colour_name(self._layout.colour)})"

    def __getitem__(self, attribute: int) -> int:
        if attribute not in self._attributes:
            raise unknown(attribute, self._attributes)
        return self._attributes[attribute]

    def __getattr__(self, keyword: str) -> int:
        if keyword.startswith("_") or (name := token_for(keyword)) not in self._attributes:
            raise AttributeError(f"a config has no attribute {keyword!r}")
        assert name is not None
        return self._attributes[name]

    @implements("eglGetConfigAttrib")
    def query(self, attribute: int) -> int:
        """Give an attribute of table 3.1, if the config is still valid."""
        self._require_open()
        return self[attribute]

    def _supports(self, surface_bit: int) -> bool:
        return self[EGL_SURFACE_TYPE] & surface_bit != 0

    def _fits(self, native: PixelFormat) -> bool:
        """Say whether a window or pixmap of that format corresponds to this config."""
        return self._visual is not None and self._visual.format.sizes == native.sizes


def make_configs(display: Display, visuals: Sequence[Visual]) -> list[Config]:
    layouts = [each for each in display._driver.layouts if each.colour in _FORMATS]
    pairs = list(_pair(layouts, visuals))
    # Locking changes a window's defaults (EGL_KHR_lock_surface3), so it has configs of its own.
    # Their higher IDs keep them from programs that do not ask for them.
    plain = [(layout, visual) for layout, visual in pairs if not (layout.depth or layout.samples)]
    choices = [(*pair, False) for pair in pairs] + [(*pair, True) for pair in plain]
    return [Config(display, id, *choice) for id, choice in enumerate(choices, start=1)]


def _pair(
    layouts: list[Layout], visuals: Sequence[Visual]
) -> Iterator[tuple[Layout, Visual | None]]:
    for visual in visuals:
        yield from ((layout, visual) for layout in layouts if _shows(visual, layout))
    for layout in layouts:
        if not any(_shows(visual, layout) for visual in visuals):
            yield layout, None


def _shows(visual: Visual, layout: Layout) -> bool:
    if visual.ignores_alpha:
        return visual.format.sizes[:3] == layout.colour[:3]
    return visual.format.sizes == layout.colour
