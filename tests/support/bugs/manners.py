"""Bugs in time, in lifetimes and in answers."""

import ctypes
import os
import signal
import threading
import time
from pathlib import PosixPath

import egl
from egl import platform
from egl.platform import KeyPressed, PixelFormat, Resized, Visual
from support.bugs import bug
from support.framebuffer import Buffer, Drawable, Pixmap, Platform, Toplevel, mapped

HOARD = []


def broken(name, base, check, cause, **methods):
    return bug(check, cause)(type(name, (base,), methods))


def leak(base, method, what):
    def leaking(self, *arguments):
        HOARD.append(what())
        return getattr(base, method)(self, *arguments)

    return {method: leaking}


class CountingPath(PosixPath):
    video_frames = 0


def pacing(name, cause, change):
    """The window counts video frames, so that a busy machine cannot hide the bug."""

    def present(self, buffer, damage, interval):
        self.path.video_frames += change(interval)
        Drawable.present(self, buffer, damage, 0)

    def open_window(self, *arguments):
        window = Platform.open_window(self, *arguments)
        window.native = CountingPath(window.native)
        return window

    drawable = type(name, (Drawable,), {"present": present})
    broken(name, Platform, "keep-to-the", cause, Drawable=drawable, open_window=open_window)


def nothing(*arguments):
    pass


def descriptor():
    return os.open(os.devnull, os.O_RDONLY)


# Platform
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


# Drawable and Buffer
broken("Turned", Drawable, "size-of-its", "width and height", size=lambda s: Drawable.size(s)[::-1])
broken(
    "Deaf",
    Drawable,
    "knows-of-a-resize",
    "Drawable.size must give",
    size=lambda self: vars(self).setdefault("first", Drawable.size(self)),
)
pacing("Unpaced", "the swap interval is ignored", lambda n: 0)
pacing("AlwaysOne", "the swap interval is ignored", lambda n: 1)
pacing("AtMostOne", "above 1 is ignored", lambda n: min(n, 1))
pacing("OneShort", "of 1 is ignored", lambda n: max(n - 1, 0))
pacing("NeverFree", "of 0 is ignored", lambda n: max(n, 1))
pacing("InSeconds", "far too slow", lambda n: 60 * n)
broken("NeverReleases", Drawable, "replaces", "never released", reclaim=nothing)
broken("StaysPut", Drawable, "test-tool", "request_size changes no size", request_size=nothing)
broken(
    "StrideInPixels",
    Drawable,
    "upright",
    "a stride counts bytes",
    create_buffer=lambda self, size: platform.Buffer(size, self.format, size[0]),
)
broken(
    "ReadOnly",
    Drawable,
    "upright",
    "read-only",
    create_buffer=lambda self, size: platform.Buffer(size, self.format, None, bytes(10**6)),
)
broken("Destroys", Drawable, "new-surface", "leave it alive", close=lambda s: s.path.unlink())
broken("StaysHooked", Drawable, "announced", "still called after", close=nothing)
broken(
    "CloseRaises",
    Drawable,
    "from-outside",
    "Drawable.close must never raise",
    close=lambda self: (Drawable.close(self), self.path.stat()),
)
broken("LeakyBuffer", Buffer, "surfaces-leak", "buffer leaks file descriptors", close=nothing)
broken(
    "LeakyFrame",
    Drawable,
    "surfaces-leak",
    "frame leaks memory:",
    **leak(Drawable, "present", lambda: bytes(12000)),
)


@bug("from-outside", "destroyed, a Drawable must raise BadNativeWindow")
class OutlivesItsWindow(Drawable):
    def size(self):
        return self.target().size

    def target(self):
        if not hasattr(self, "last") or self.path.exists():
            self.last = mapped(self.path)
        return self.last


@bug("replaces", "Drawable.reclaim does not wait")
class Impatient(Drawable):
    def present(self, buffer, damage, interval):
        super().present(buffer, damage, interval)
        self.due = time.monotonic() + 0.3

    def reclaim(self, timeout):
        if self.held and time.monotonic() > self.due:
            super().reclaim(timeout)


@bug("resizes-leak", "each resize leaks file descriptors")
class LeakyResize(Drawable):
    def size(self):
        if (size := super().size()) != vars(self).setdefault("known", size):
            self.known, self.handle = size, descriptor()
        return size


@bug("drawn-before", "not renewed")
class StaleStride(Drawable):
    def target(self):
        target = super().target()
        target.stride = min(target.stride, vars(self).setdefault("stride", target.stride))
        return target


@bug("another-thread", "any thread")
class OneThread(Drawable):
    def size(self):
        assert vars(self).setdefault("thread", threading.get_ident()) == threading.get_ident()
        return super().size()


@bug("synchronize", "synchronize returns before")
class Hurried(Drawable):
    def copy(self, source, target, damage):
        arguments = self, source.copy(), target, damage
        self.timer = threading.Timer(0.015, Drawable.copy, arguments)
        self.timer.start()

    def present(self, *arguments):
        if hasattr(self, "timer"):
            self.timer.join()
        super().present(*arguments)


# Toplevel
broken("Fixed", Toplevel, "can-resize-its", "Toplevel.resize changes no size", resize=nothing)
broken("Immortal", Toplevel, "destroys-it", "Toplevel.close must destroy", close=nothing)
broken("Silent", Toplevel, "resize-is-reported", "no Resized", events=lambda self: [])
broken("Repeats", Toplevel, "left-alone", "each event once", events=lambda s: [Resized(*s.size())])
broken("Waits", Toplevel, "left-alone", "must not wait", events=lambda s: time.sleep(0.05) or [])
broken(
    "ShoutsKeys",
    Toplevel,
    "keysym",
    "KeyPressed, or a wrong one",
    events=lambda self: [
        KeyPressed(each.name.upper()) if isinstance(each, KeyPressed) else each
        for each in Toplevel.events(self)
    ],
)

# Pixmap
broken("Aliased", Pixmap, "read-and-written", "must give a copy", read=Pixmap.target)
broken(
    "StaleRead",
    Pixmap,
    "read-and-written",
    "misses native drawing",
    read=lambda self: vars(self).setdefault("first", Pixmap.read(self)),
)
broken("Unwritten", Pixmap, "read-and-written", "Pixmap.write returns before", write=nothing)
broken(
    "OtherLayout",
    Pixmap,
    "read-and-written",
    "Pixmap.create_buffer must",
    create_buffer=platform.Pixmap.create_buffer,
)
broken(
    "WrongError",
    Pixmap,
    "no-pixmap",
    "must raise BadNativePixmap",
    target=lambda self: mapped(self.path, egl.BadNativeWindow),
)


def sleep_deafly(drawable):
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
    ctypes.PyDLL(None).sleep(999)


# These take their process with them.
FATAL = ["Hangs", "HangsInC", "Crashes", "Exits"]
broken(
    "Hangs", Drawable, "upright", r"present hangs.*manners.py", present=lambda *_: time.sleep(999)
)
broken(
    "HangsInC",
    Drawable,
    "synchronize",
    "Drawable.synchronize hangs",
    synchronize=sleep_deafly,
)
broken(
    "Crashes",
    Drawable,
    "upright",
    "present crashed.*SIGSEGV",
    present=lambda *_: ctypes.string_at(0),
)
broken("Exits", Platform, "dot-pitch", "dot_pitch ended.*code 3", dot_pitch=lambda _: os._exit(3))
