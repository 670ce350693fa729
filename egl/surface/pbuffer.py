"""Pbuffers, and their use as textures (3.5.2, 3.6)."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from egl.attributes import BOOLEAN, INTEGER, Attributes, Option
from egl.calls import implements
from egl.config import Config
from egl.driver import Storage
from egl.errors import BadAccess, BadAlloc, BadMatch, BadParameter, Error
from egl.pixels import Size
from egl.surface.base import Surface
from egl.thread import this_thread
from egl.tokens import *

if TYPE_CHECKING:
    from egl.context import Context
    from egl.display import Display

_OPTIONS = {
    EGL_WIDTH: Option(0, INTEGER),
    EGL_HEIGHT: Option(0, INTEGER),
    EGL_LARGEST_PBUFFER: Option(EGL_FALSE, BOOLEAN),
    EGL_TEXTURE_FORMAT: Option(EGL_NO_TEXTURE, (EGL_NO_TEXTURE, EGL_TEXTURE_RGB, EGL_TEXTURE_RGBA)),
    EGL_TEXTURE_TARGET: Option(EGL_NO_TEXTURE, (EGL_NO_TEXTURE, EGL_TEXTURE_2D)),
    EGL_MIPMAP_TEXTURE: Option(EGL_FALSE, BOOLEAN),
}


class _Texture(NamedTuple):
    """The texture object that holds a pbuffer's pixels."""

    share_group: object
    name: int


class PbufferSurface(Surface):
    """A surface from `Display.create_pbuffer_surface`."""

    _noun = "pbuffer"
    _type_bit = EGL_PBUFFER_BIT

    def __init__(self, display: Display, config: Config, given: Attributes) -> None:
        self._configure(display, config, given, _OPTIONS)
        values = self._attributes
        values[EGL_MIPMAP_LEVEL] = 0
        size = (values[EGL_WIDTH] or 0, values[EGL_HEIGHT] or 0)
        if min(size) < 0:
            raise BadParameter(f"a pbuffer cannot be {size[0]}x{size[1]}; use sides from 0 up.")
        self._is_texture = values[EGL_TEXTURE_FORMAT] != EGL_NO_TEXTURE
        if self._is_texture != (values[EGL_TEXTURE_TARGET] != EGL_NO_TEXTURE):
            raise BadMatch("EGL_TEXTURE_FORMAT and EGL_TEXTURE_TARGET go together; give both.")
        if values[EGL_LARGEST_PBUFFER]:
            self._size, self._storage = self._allocate_largest(size)
        else:
            self._size, self._storage = size, self._allocate(size)
        has_mipmaps = self._is_texture and values[EGL_MIPMAP_TEXTURE]
        self._last_level = max(*self._size, 1).bit_length() - 1 if has_mipmaps else 0
        self._levels = {0: self._storage}
        self._base_size = self._size
        self._texture: _Texture | None = None
        super().__init__(display)

    @implements("eglQuerySurface")
    def query(self, attribute: int) -> int | None:
        if attribute in (EGL_WIDTH, EGL_HEIGHT):
            self._require_open()
            return self._base_size[attribute == EGL_HEIGHT]
        return super().query(attribute)

    @implements("eglBindTexImage")
    def bind_texture(self) -> None:
        """Become the image of the current context's bound GL_TEXTURE_2D (3.6.1)."""
        self._require_texture()
        if (binding := this_thread().current) is None:
            return
        context = binding.context
        if context.display is not self.display:
            raise BadMatch(f"the current context is on {context.display}; use one of this display.")
        context._require_not_lost()
        if self._texture is not None and not self._texture_is_gone(context):
            raise BadAccess(f"{self} is already bound to a texture; release it first.")
        self._fill(_Texture(context._share_group, self._driver.bound_texture()))

    @implements("eglReleaseTexImage")
    def release_texture(self) -> None:
        """Leave the texture empty, and the surface free to draw on (3.6.2)."""
        self._require_texture()
        binding = this_thread().current
        if binding is not None and self._reaches_texture(binding.context):
            assert self._texture is not None
            self._driver.empty_texture(self._texture.name)
        self._texture = None

    def _require_texture(self) -> None:
        self._require_unlocked()
        if not self._is_texture:
            raise BadMatch(f"{self} has no texture format; create it with EGL_TEXTURE_FORMAT.")

    def _fill(self, texture: _Texture) -> None:
        has_alpha = self._attributes[EGL_TEXTURE_FORMAT] == EGL_TEXTURE_RGBA
        with self._borrowed():
            levels = [self._level(level) for level in range(self._last_level + 1)]
            at_base = self._storage is levels[0]
            self._driver.fill_texture(texture.name, levels, has_alpha, may_generate=at_base)
        self._texture = texture

    def _texture_is_gone(self, context: Context) -> bool:
        """Deleting or redefining the texture releases the surface (3.6.1)."""
        assert self._texture is not None
        if self._texture.share_group is not context._share_group or context.lost:
            owners = (getattr(each, "_share_group", None) for each in list(self.display._resources))
            return self._texture.share_group not in owners
        return not self._driver.texture_has_size(self._texture.name, self._levels[0].size)

    def _reaches_texture(self, context: Context) -> bool:
        return (
            self._texture is not None
            and self._texture.share_group is context._share_group
            and not (context.lost or self._texture_is_gone(context))
        )

    def _is_bound_to(self, context: Context, name: int) -> bool:
        """Only a current context of the group can tell that the texture has since been deleted."""
        binding = this_thread().current
        return (
            self._texture == _Texture(context._share_group, name)
            and binding is not None
            and self._reaches_texture(binding.context)
        )

    def _after_unbinding(self, successor: Context) -> None:
        # Drawing to a bound pbuffer is undefined (3.6.1). Where the texture is no copy it shows
        # through, and programs have come to rely on that.
        if self._reaches_texture(successor):
            assert self._texture is not None
            with suppress(Error):
                self._fill(self._texture)

    def _select_level(self, level: int) -> None:
        nearest = min(max(level, 0), self._last_level)
        with self._borrowed():
            if (storage := self._level(nearest)) is not self._storage:
                self._size = storage.size
                self._switch_storage(storage)
        self._attributes[EGL_MIPMAP_LEVEL] = level

    def _level(self, level: int) -> Storage:
        if level not in self._levels:
            width, height = (max(side >> level, 1) for side in self._base_size)
            self._levels[level] = self._allocate((width, height))
        return self._levels[level]

    def _allocate_largest(self, wanted: Size) -> tuple[Size, Storage]:
        """Shrink until it fits. A texture keeps its shape (3.5.2)."""
        side, pixels = self.config[EGL_MAX_PBUFFER_WIDTH], self.config[EGL_MAX_PBUFFER_PIXELS]
        width, height = wanted if self._is_texture else (min(wanted[0], side), min(wanted[1], side))
        scale = min(1, side / max(width, height, 1), math.sqrt(pixels / max(width * height, 1)))
        while True:
            size = (_scaled(width, scale), _scaled(height, scale))
            try:
                return size, self._allocate(size)
            except (BadAlloc, MemoryError, OSError):
                if max(size) <= 1:
                    raise
                scale /= 2

    def _free(self) -> None:
        for storage in self._levels.values():
            self._driver.destroy_storage(storage)


def _scaled(side: int, scale: float) -> int:
    return side and max(int(side * scale + 1e-6), 1)
