"""Pbuffers, and their use as textures (3.5.2, 3.6)."""

from typing import Any

from egl.backing.client_buffer import ClientBufferBacking
from egl.backing.pbuffer import PbufferBacking, Texture
from egl.base.errors import BadAccess, BadMatch
from egl.objects.surfaces.base import Surface
from egl.rules.attributes import Attributes
from egl.state import ConfigState, DisplayState, implements, require, this_thread


class PbufferSurface(Surface):
    """A surface from `Display.create_pbuffer_surface`."""

    _state: PbufferBacking

    def __init__(
        self, display: DisplayState, config: Any, given: Attributes, image: Any = None
    ) -> None:
        """With an `image` of OpenVG's, the pbuffer's pixels are that image's (3.5.3)."""
        config = require(ConfigState, config, display)
        if image is None:
            super().__init__(PbufferBacking(config, given))
        else:
            super().__init__(ClientBufferBacking(config, image, given))

    @implements("eglBindTexImage")
    def bind_texture(self) -> None:
        """Become the image of the current context's bound GL_TEXTURE_2D (3.6.1)."""
        backing, thread = self._require_texture(), this_thread()
        if (binding := thread.gl) is None:
            return
        context = binding.context
        if context.display is not backing.display:
            raise BadMatch(f"the current context is on {context.display}; use one of this display.")
        thread.require_not_lost(context)
        if backing.has_texture(context):
            raise BadAccess(f"{self} is already bound to a texture; release it first.")
        backing.fill(Texture(context.share_group, backing.driver.bound_texture()))

    @implements("eglReleaseTexImage")
    def release_texture(self) -> None:
        """Leave the texture empty, and the surface free to draw on (3.6.2)."""
        backing, binding = self._require_texture(), this_thread().gl
        if binding is not None and (texture := backing.texture_in_reach(binding.context)):
            backing.driver.empty_texture(texture.name)
        backing.texture = None

    def _require_texture(self) -> PbufferBacking:
        self._state.require_unlocked()
        if not self._state.is_texture:
            raise BadMatch(f"{self} has no texture format; create it with EGL_TEXTURE_FORMAT.")
        return self._state
