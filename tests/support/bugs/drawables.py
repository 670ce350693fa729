"""Bugs in the timing, lifetime and answers of a Drawable and its buffers."""

import threading
import time
from pathlib import PosixPath

from egl import platform
from support.bugs import broken, bug, descriptor, leak, nothing
from support.framebuffer import Buffer, Drawable, Platform, mapped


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
