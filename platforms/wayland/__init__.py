"""Wayland: frames go in `wl_shm` buffers, with events on queues of our own."""

from egl_platforms.wayland.egl_window import EglWindow
from egl_platforms.wayland.platform import WaylandPlatform

__all__ = ["EglWindow", "WaylandPlatform"]
