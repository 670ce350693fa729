"""The flags by which Python tells the GL hooks in C what to do, and they tell it what they saw."""

from enum import IntEnum
from typing import Any

from egl.base import c_link
from egl.base.c_library import ffi


class HookFlag(IntEnum):
    """The places in an array of flags, which say what C does with a thread's GL calls."""

    IMAGES = 0
    """Send glEGLImageTarget* through Python. It is set wherever a context of ours is current."""
    FLUSHES = 1
    """Send glFlush and glFinish through Python."""
    NEXT_DRAWING = 2
    """Call Python before the next drawing command. Between frames, only one on the surface."""
    ADDED_BUFFERS = 3
    """Tell a front end of the calls that concern the front buffer or the accumulation buffer."""
    FRAME_STATE = 4
    """This place holds a `FrameState`."""


class FrameState(IntEnum):
    """How far a window surface is with its next frame. Other surfaces are always DRAWING."""

    DRAWING = 0
    """The frame has begun, and keeps its size until the swap."""
    BETWEEN_FRAMES = 1
    """The surface follows its window. C makes this DRAWING, unless it calls Python anyway."""
    NEW = 2
    """It was never bound, and follows its window with no contents to keep."""
    AGE_READ = 3
    """The frame has begun, and its damage region may be set (EGL_KHR_partial_update)."""
    REGION_SET = 4
    """The frame has begun, and has its damage region."""


def new_flags(*raised: HookFlag) -> Any:
    return ffi.new("uint8_t[]", [each in (HookFlag.IMAGES, *raised) for each in HookFlag])


def watch(flags: Any) -> None:
    """Have C heed these flags, or none, in the calling thread. They must stay alive."""
    if c_link.runtime is not None:
        c_link.runtime.pyegl_watch(flags or ffi.NULL)
