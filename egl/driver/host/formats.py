"""What OpenGL ES 3 calls our pixel formats."""

from egl.base.pixels import ABGR32F, ABGR8888, ABGR2101010
from egl.driver.host.gl import *

# For each `rgba_format`, the format and type of a transfer, and a texture to take it.
TRANSFERS = {
    ABGR8888: (GL_RGBA, GL_UNSIGNED_BYTE),
    ABGR2101010: (GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV),
    ABGR32F: (GL_RGBA, GL_FLOAT),
}
TEXTURES = {ABGR8888: GL_RGBA, ABGR2101010: GL_RGB10_A2, ABGR32F: GL_RGBA16F}

# By channel sizes. Samples resolve only into their own format, and there is none for RGB101010.
RENDERBUFFERS: dict[tuple[int, ...], int] = {
    (8, 8, 8, 8): GL_RGBA8,
    (8, 8, 8, 0): GL_RGB8,
    (5, 6, 5, 0): GL_RGB565,
    (4, 4, 4, 4): GL_RGBA4,
    (5, 5, 5, 1): GL_RGB5_A1,
    (10, 10, 10, 2): GL_RGB10_A2,
    (16, 16, 16, 16): GL_RGBA16F,
    (16, 16, 16, 0): GL_RGB16F,
}
