"""X11: frames go by MIT-SHM or PutImage, over a connection of our own.

Errors on that connection are ours alone, so the program's error handler never sees them.
"""

from egl_platforms.x11.platform import X11Platform

__all__ = ["X11Platform"]
