"""GL through eglGetProcAddress, for calls that PyOpenGL would check or lacks, and a few chores."""

import ctypes

import numpy
from OpenGL import GLES2 as gl

from egl.api import eglGetProcAddress


def raw(name, *arguments, result=ctypes.c_int):
    types = [ctypes.c_int if isinstance(each, int) else type(each) for each in arguments]
    return ctypes.CFUNCTYPE(result, *types)(eglGetProcAddress(name))(*arguments)


def integers(name, count=1):
    values = (ctypes.c_int * count)()
    raw("glGetIntegerv", int(name), values)
    return list(values)


def version():
    return raw("glGetString", int(gl.GL_VERSION), result=ctypes.c_char_p).decode()


def clear(colour):
    raw("glClearColor", *(ctypes.c_float(part / 255) for part in (*colour, 255)[:4]))
    raw("glClear", int(gl.GL_COLOR_BUFFER_BIT))


def read_rgba(width=1, height=1):
    """Read with glReadPixels, bottom row first."""
    pixels = numpy.zeros((height, width, 4), numpy.uint8)
    place = ctypes.c_void_p(pixels.ctypes.data)
    raw("glReadPixels", 0, 0, width, height, int(gl.GL_RGBA), int(gl.GL_UNSIGNED_BYTE), place)
    return pixels


def new_texture(colour=None):
    gl.glBindTexture(gl.GL_TEXTURE_2D, texture := int(gl.glGenTextures(1)))
    gl.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MIN_FILTER, gl.GL_NEAREST)
    if colour is not None:
        pixels = numpy.full((4, 4, 4), (*colour, 255), numpy.uint8)
        gl.glTexImage2D(
            gl.GL_TEXTURE_2D, 0, gl.GL_RGBA, 4, 4, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, pixels
        )
    return texture


def texels(texture, width=1, height=1, level=0):
    """Give a texture's pixels, first row first, or None if that level has no image."""
    gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, gl.glGenFramebuffers(1))
    gl.glFramebufferTexture2D(
        gl.GL_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, gl.GL_TEXTURE_2D, texture, level
    )
    is_complete = gl.glCheckFramebufferStatus(gl.GL_FRAMEBUFFER) == gl.GL_FRAMEBUFFER_COMPLETE
    pixels = read_rgba(width, height) if is_complete else None
    gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)
    return pixels
