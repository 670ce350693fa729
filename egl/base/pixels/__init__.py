"""Pixels in memory: their formats, the buffers that hold them, and conversion between those."""

from egl.base.pixels.buffer import *
from egl.base.pixels.formats import *
from egl.base.pixels.sharing import shared_memory as shared_memory
