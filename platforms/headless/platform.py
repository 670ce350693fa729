"""The headless platform, which always connects."""

from typing import Any

from egl import BadNativeWindow
from egl.platform import ARGB8888, RGB565, XRGB8888, PixelFormat, Platform, Size, Visual
from egl_platforms.headless.pixmap import ArrayPixmap
from egl_platforms.headless.window import HeadlessDrawable, HeadlessToplevel, HeadlessWindow


class HeadlessPlatform(Platform):
    has_pixmaps = True

    def visuals(self) -> list[Visual]:
        return [Visual(ARGB8888), Visual(XRGB8888), Visual(RGB565)]

    def attach(self, native_window: Any, format: PixelFormat) -> HeadlessDrawable:
        if not isinstance(native_window, HeadlessWindow):
            raise BadNativeWindow(
                f"{native_window!r} is no headless window. Pass a HeadlessWindow or, if you meant "
                "a real window, see with `pyegl info` why its platform does not connect."
            )
        return HeadlessDrawable(native_window, format)

    def open_window(self, size: Size, visual: Visual, title: str) -> HeadlessToplevel:
        return HeadlessToplevel(HeadlessWindow(*size))

    def pixmap(self, native_pixmap: Any) -> ArrayPixmap:
        return ArrayPixmap(native_pixmap)
