"""Windows with no server, and numpy arrays as pixmaps. The shortest platform to read first."""

from egl_platforms.headless.platform import HeadlessPlatform
from egl_platforms.headless.window import HeadlessWindow

__all__ = ["HeadlessPlatform", "HeadlessWindow"]
