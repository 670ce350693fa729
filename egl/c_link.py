"""The core's line to the C side of libEGL.so.1, where this Python serves that library."""

from enum import IntFlag

from egl.c_library import CLibrary

runtime: CLibrary | None = None
program_has_python = False


class Watch(IntFlag):
    """The GL calls that must come through Python for now. All others stay in C."""

    NOTHING = 0
    IMAGES = 1
    FLUSHES = 2
    FRAME_START = 4


def watch(calls: int) -> None:
    """Say which GL calls of the calling thread to watch."""
    if runtime is not None:
        runtime.pyegl_watch(calls)
