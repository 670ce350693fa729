"""Surfaces (3.5): what all have in common, and a file for each of the three kinds."""

from egl.surface.base import Surface
from egl.surface.pbuffer import PbufferSurface
from egl.surface.pixmap import PixmapSurface
from egl.surface.window import WindowSurface

__all__ = ["PbufferSurface", "PixmapSurface", "Surface", "WindowSurface"]
