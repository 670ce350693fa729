"""X11: frames go by MIT-SHM or PutImage, over the program's own connection if it gave us one."""

from egl_platforms.x11.platform import X11Platform

__all__ = ["X11Platform"]
