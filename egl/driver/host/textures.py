"""Copies pbuffers into the program's textures (3.6), leaving the rest of its state as it was."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from egl.base.pixels import Buffer, Size
from egl.driver.host.gl import *
from egl.driver.host.library import ffi, host, text

_UNPACK_DEFAULTS = {GL_UNPACK_ROW_LENGTH: 0, GL_UNPACK_SKIP_ROWS: 0, GL_UNPACK_SKIP_PIXELS: 0}


def bound() -> int:
    return host().integer(GL_TEXTURE_BINDING_2D)


def fill(name: int, levels: Sequence[Buffer], alpha: bool, may_generate: bool) -> None:
    format = GL_RGBA if alpha else GL_RGB
    ordered = list(enumerate(levels))
    with _uploading_to(name):
        _empty_all_levels()
        # GL_GENERATE_MIPMAP acts when level 0 is set, so the order says which levels survive.
        for level, buffer in reversed(ordered) if may_generate else ordered:
            _set_image(level, format, buffer.size, ffi.from_buffer(_texels(buffer, alpha)))


def empty(name: int) -> None:
    with _uploading_to(name):
        _empty_all_levels()


def has_size(name: int, size: Size) -> bool:
    gl = host()
    if name and not gl.glIsTexture(name):
        return False
    if not _context_is_at_least(es=(3, 1), desktop=(1, 0)):
        return True
    actual = ffi.new("int[2]")
    with _uploading_to(name):
        gl.glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, actual)
        gl.glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_HEIGHT, actual + 1)
    return tuple(actual) == size


def _texels(buffer: Buffer, alpha: bool) -> bytearray:
    """Give the bytes of a packed ABGR8888 buffer as GL takes them, bottom row first."""
    starts = reversed(range(0, len(buffer.memory), buffer.stride))
    texels = bytearray().join(buffer.memory[start : start + buffer.stride] for start in starts)
    if not alpha:
        del texels[3::4]
    return texels


def _empty_all_levels() -> None:
    for level in range(host().integer(GL_MAX_TEXTURE_SIZE).bit_length()):
        _set_image(level, GL_RGBA, (0, 0), ffi.NULL)


def _set_image(level: int, format: int, size: Size, pixels: object) -> None:
    host().glTexImage2D(GL_TEXTURE_2D, level, format, *size, 0, format, GL_UNSIGNED_BYTE, pixels)


@contextmanager
def _uploading_to(name: int) -> Iterator[None]:
    gl = host()
    settings = {GL_UNPACK_ALIGNMENT: 1}
    with ExitStack() as restore:
        # To ask an older context about this state would leave an error for the program to find.
        if _context_is_at_least(es=(3, 0), desktop=(2, 1)):
            settings |= _UNPACK_DEFAULTS
            buffer = gl.integer(GL_PIXEL_UNPACK_BUFFER_BINDING)
            restore.callback(gl.glBindBuffer, GL_PIXEL_UNPACK_BUFFER, buffer)
            gl.glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0)
        for setting, value in settings.items():
            restore.callback(gl.glPixelStorei, setting, gl.integer(setting))
            gl.glPixelStorei(setting, value)
        restore.callback(gl.glBindTexture, GL_TEXTURE_2D, bound())
        gl.glBindTexture(GL_TEXTURE_2D, name)
        yield


def _context_is_at_least(es: tuple[int, int], desktop: tuple[int, int]) -> bool:
    description = text(host().glGetString(GL_VERSION))
    version = tuple(map(int, re.findall(r"\d+", description)[:2]))
    return version >= (es if description.startswith("OpenGL ES") else desktop)
