"""Bugs in a Platform."""

import os

from egl.platform import PixelFormat, Visual
from support.bugs import broken, bug, descriptor, leak, nothing
from support.framebuffer import Platform

broken("ClaimsAll", Platform, "claimed", "not its own", claims=classmethod(lambda cls, n: True))
broken("ClaimsRaises", Platform, "claimed", "never raises", claims=classmethod(lambda _, n: n.name))
broken("NoVisuals", Platform, "connects", "one Visual or more", visuals=lambda self: [])
broken(
    "BytesPerPixel",
    Platform,
    "connects",
    "bits and not bytes",
    visuals=lambda self: [Visual(PixelFormat(4, 0xFF0000, 0xFF00, 0xFF))],
)
broken("Inches", Platform, "dot-pitch", "per metre", dot_pitch=lambda self: (96, 96))
broken("AllOneWindow", Platform, "two-windows", "taken for one", identify=lambda self, native: 1)
broken(
    "NeverKnownAgain",
    Platform,
    "known-again",
    "Platform.identify must give equal",
    identify=lambda self, native: object(),
)
broken("HiddenPixmaps", Platform, "no-pixmap", "has_pixmaps", has_pixmaps=False)
broken("LeakyDisplay", Platform, "displays-leak", "display leaks file descriptors", close=nothing)
broken(
    "LeakySurface",
    Platform,
    "surfaces-leak",
    "surface leaks file",
    **leak(Platform, "attach", descriptor),
)
broken(
    "LeakyWindow",
    Platform,
    "windows-leak",
    "window leaks memory:",
    **leak(Platform, "open_window", lambda: bytearray(12000)),
)


@bug("missing-server", "must raise NotInitialized")
class RawError(Platform):
    def __init__(self, native_display, screen):
        os.stat(os.environ["FRAMEBUFFERS"])
        super().__init__(native_display, screen)


@bug("no-window", "accepts a bad window")
class AnyWindow(Platform):
    def attach(self, native_window, format):
        if not isinstance(native_window, os.PathLike):
            native_window = self.open_window((8, 8), Visual(format), "").native
        return super().attach(native_window, format)


@bug("size-of-its", "width and height are swapped")
class OpensTurned(Platform):
    def open_window(self, size, visual, title):
        return super().open_window(size[::-1], visual, title)


@bug("channels-in-order", "does not suit the visual")
class OneVisual(Platform):
    def open_window(self, size, visual, title):
        return super().open_window(size, self.visuals()[0], title)


@bug("any-title", "any text as a title")
class AsciiTitle(Platform):
    def open_window(self, size, visual, title):
        return super().open_window(size, visual, title.encode("ascii"))
