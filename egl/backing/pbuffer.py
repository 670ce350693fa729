"""Behind a pbuffer: its mipmap levels, and the texture that it is bound to (3.5.2, 3.6)."""

from contextlib import suppress
from typing import NamedTuple

from egl.backing.base import Backing
from egl.base.errors import BadAlloc, BadMatch, BadParameter, Error
from egl.base.pixels import Size
from egl.driver import Storage
from egl.rules.attributes import Attributes
from egl.rules.surface_attributes import PBUFFER_OPTIONS
from egl.state import ConfigState, ContextState
from egl.state.share_group import ShareGroup
from egl.tokens import *


class Texture(NamedTuple):
    """The texture object that holds a pbuffer's pixels."""

    share_group: ShareGroup
    name: int


class PbufferBacking(Backing):
    noun = "pbuffer"
    type_bit = EGL_PBUFFER_BIT

    def __init__(self, config: ConfigState, given: Attributes) -> None:
        super().__init__(config, given, PBUFFER_OPTIONS)
        values = self.attributes
        values[EGL_MIPMAP_LEVEL] = 0
        size = (values[EGL_WIDTH] or 0, values[EGL_HEIGHT] or 0)
        if min(size) < 0:
            raise BadParameter(f"a pbuffer cannot be {size[0]}x{size[1]}; use sides from 0 up.")
        self.is_texture = values[EGL_TEXTURE_FORMAT] != EGL_NO_TEXTURE
        if self.is_texture != (values[EGL_TEXTURE_TARGET] != EGL_NO_TEXTURE):
            raise BadMatch("EGL_TEXTURE_FORMAT and EGL_TEXTURE_TARGET go together; give both.")
        if values[EGL_LARGEST_PBUFFER]:
            self.size, self.storage = self._allocate_largest(size)
        else:
            self.size, self.storage = size, self._allocate(size)
        values[EGL_WIDTH], values[EGL_HEIGHT] = self._base_size = self.size
        has_mipmaps = self.is_texture and values[EGL_MIPMAP_TEXTURE]
        self._last_level = max(*self.size, 1).bit_length() - 1 if has_mipmaps else 0
        self._levels = {0: self.storage}
        self.texture: Texture | None = None

    def fill(self, texture: Texture) -> None:
        has_alpha = self.attributes[EGL_TEXTURE_FORMAT] == EGL_TEXTURE_RGBA
        with self.borrowed():
            if self.shadow is not None:
                self.shadow.update_storage()
            levels = [self._level(level) for level in range(self._last_level + 1)]
            at_base = self.storage is levels[0]
            self.driver.fill_texture(texture.name, levels, has_alpha, may_generate=at_base)
        self.texture = texture

    def has_texture(self, current: ContextState) -> bool:
        """Deleting or redefining the texture releases the surface (3.6.1)."""
        if self.texture is None:
            return False
        if self.texture.share_group is current.share_group and not current.is_lost:
            return self.driver.texture_has_size(self.texture.name, self._levels[0].size)
        groups = (each.share_group for each in self.display.all(ContextState))
        return self.texture.share_group in groups

    def texture_in_reach(self, current: ContextState) -> Texture | None:
        """Give the texture, if the current context can use it."""
        is_shared = self.texture is not None and self.texture.share_group is current.share_group
        is_usable = is_shared and not current.is_lost and self.has_texture(current)
        return self.texture if is_usable else None

    def after_unbinding(self, successor: ContextState) -> None:
        # Drawing to a bound pbuffer is undefined (3.6.1). Where the texture is no copy it shows
        # through, and programs have come to rely on that.
        if not successor.is_vector and (texture := self.texture_in_reach(successor)):
            with suppress(Error):
                self.fill(texture)

    def select_level(self, level: int) -> None:
        nearest = min(max(level, 0), self._last_level)
        with self.borrowed():
            if (storage := self._level(nearest)) is not self.storage:
                if self.shadow is not None:
                    self.shadow.switch_to_gl()
                self.size = storage.size
                self._switch_storage(storage)
        self.attributes[EGL_MIPMAP_LEVEL] = level

    def _free_storage(self) -> None:
        for storage in self._levels.values():
            self.driver.destroy_storage(storage)

    def _level(self, level: int) -> Storage:
        if level not in self._levels:
            width, height = (max(side >> level, 1) for side in self._base_size)
            self._levels[level] = self._allocate((width, height))
        return self._levels[level]

    def _allocate_largest(self, wanted: Size) -> tuple[Size, Storage]:
        """Shrink until it fits. A texture keeps its shape (3.5.2)."""
        side, pixels = self.driver.max_side, self.driver.max_pixels
        width, height = wanted if self.is_texture else (min(wanted[0], side), min(wanted[1], side))
        scale = min(1, side / max(width, height, 1), (pixels / max(width * height, 1)) ** 0.5)
        while True:
            size = (_scaled(width, scale), _scaled(height, scale))
            try:
                return size, self._allocate(size)
            except (BadAlloc, MemoryError, OSError):
                if max(size) <= 1:
                    raise
                scale /= 2


def _scaled(side: int, scale: float) -> int:
    return max(int(side * scale + 1e-6), 1) if side else 0
