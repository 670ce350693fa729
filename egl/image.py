"""Images: pixels that contexts use together without a share group (EGL 1.5, 3.9)."""

from __future__ import annotations

import mmap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

from egl.attributes import BOOLEAN, INTEGER, Attributes, Option, integer, settle, unknown
from egl.calls import implements
from egl.context import Context, current_context
from egl.driver.gl import GL_RENDERBUFFER, GL_TEXTURE_2D
from egl.errors import BadAccess, BadAttribute, BadContext, BadMatch, BadParameter
from egl.pixels import ABGR8888, Buffer, address_of
from egl.resource import Resource, require
from egl.surface import PbufferSurface
from egl.tokens import *

if TYPE_CHECKING:
    from egl.display import Display

_CUBE_FACES = range(EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X, EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Z + 1)
_SOURCES = {
    EGL_GL_TEXTURE_2D: "EGL_KHR_gl_texture_2D_image",
    EGL_GL_TEXTURE_3D: "EGL_KHR_gl_texture_3D_image",
    EGL_GL_RENDERBUFFER: "EGL_KHR_gl_renderbuffer_image",
    **dict.fromkeys(_CUBE_FACES, "EGL_KHR_gl_texture_cubemap_image"),
}
_OPTIONS = {
    EGL_IMAGE_PRESERVED: Option(EGL_FALSE, BOOLEAN),
    EGL_GL_TEXTURE_LEVEL: Option(0, INTEGER),
    EGL_GL_TEXTURE_ZOFFSET: Option(0, INTEGER),
}


class _HarmlessHandles:
    """Addresses of zeroed memory that is never touched or freed.

    A program may find a way to hand an image straight to the driver. Some drivers take any
    value for a pointer, and with these they report a GL error and do not crash.
    """

    _SPAN = 1 << 20

    def __init__(self) -> None:
        self._pages: list[Buffer] = []
        self._unused: Iterator[int] = iter(())

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> int:
        while (handle := next(self._unused, None)) is None:
            memory = mmap.mmap(-1, self._SPAN + mmap.PAGESIZE, mmap.MAP_PRIVATE)
            self._pages.append(page := Buffer((0, 0), ABGR8888, memory=memory))
            self._unused = iter(range(address_of(page), address_of(page) + self._SPAN, 8))
        return handle


class Image(Resource):
    """A texture level or a renderbuffer, from `Display.create_image`."""

    _noun = "image"
    _handles = _HarmlessHandles()

    def __init__(
        self,
        display: Display,
        context: Context | None,
        target: int,
        name: int,
        attributes: Attributes,
    ) -> None:
        if integer(target, "the target", BadParameter) not in _SOURCES:
            raise unknown(target, _SOURCES, BadParameter)
        display._require_extension(_SOURCES[target], BadParameter)
        if context is None:
            raise BadContext("an image of a GL object needs a context; pass the one that has it.")
        require(Context, context, display)._require_not_lost()
        values = _settle_for(target, attributes)
        if not 0 < integer(name, "the GL name", BadParameter) < 2**32:
            raise BadParameter(f"{name} names no texture or renderbuffer; pass one from glGen*.")
        if target == EGL_GL_TEXTURE_2D:
            _require_no_pbuffer(context, name)
        self._driver = display._driver
        self._host = self._create(context._host, target, name, values)
        super().__init__(display)

    @implements("glEGLImageTargetTexture2DOES")
    def bind_texture(self) -> None:
        """Become the storage of the current context's bound GL_TEXTURE_2D."""
        self._require_current_context()
        self._use("glEGLImageTargetTexture2DOES", GL_TEXTURE_2D)

    @implements("glEGLImageTargetRenderbufferStorageOES")
    def bind_renderbuffer(self) -> None:
        """Become the storage of the current context's bound renderbuffer."""
        self._require_current_context()
        self._use("glEGLImageTargetRenderbufferStorageOES", GL_RENDERBUFFER)

    def _create(self, context: object, target: int, name: int, values: dict[int, int]) -> object:
        try:
            return self._driver.create_image(context, target, name, values)
        except BadMatch:
            if not (offset := values.get(EGL_GL_TEXTURE_ZOFFSET)):
                raise
        # Mesa gives a wrong offset the code of a wrong level. The first slice tells them apart.
        first_slice = {**values, EGL_GL_TEXTURE_ZOFFSET: 0, EGL_IMAGE_PRESERVED: EGL_TRUE}
        self._driver.destroy_image(self._driver.create_image(context, target, name, first_slice))
        raise BadParameter(f"the texture has no z offset {offset}; pass one within its depth.")

    def _require_current_context(self) -> None:
        if (context := current_context()) is None or context.display is not self.display:
            raise BadMatch(f"no context of {self.display} is current; make one current.")

    def _use(self, function: str, target: int, attribute_list: int = 0) -> None:
        self._hold()
        try:
            self._driver.use_image(function, target, self._host, attribute_list)
        finally:
            self._drop()

    def _free(self) -> None:
        self._driver.destroy_image(self._host)


def _settle_for(target: int, given: Attributes) -> dict[int, int]:
    """Check the attributes, and drop those that are for other targets (EGL_KHR_gl_image)."""
    try:
        values = settle(given, _OPTIONS)
    except BadAttribute as error:
        raise BadParameter(error.message) from None  # This command's own choice of code.
    if target != EGL_GL_TEXTURE_3D:
        del values[EGL_GL_TEXTURE_ZOFFSET]
    if target == EGL_GL_RENDERBUFFER:
        del values[EGL_GL_TEXTURE_LEVEL]
    if values.get(EGL_GL_TEXTURE_LEVEL, 0) < 0:
        raise BadMatch("the mipmap level is negative; pass one that the texture has.")
    if values.get(EGL_GL_TEXTURE_ZOFFSET, 0) < 0:
        raise BadParameter("the z offset is negative; pass one within the texture's depth.")
    return values


def _require_no_pbuffer(context: Context, texture: int) -> None:
    for resource in context.display._resources:
        if isinstance(resource, PbufferSurface) and resource._is_bound_to(context, texture):
            raise BadAccess(f"{resource} is bound to texture {texture}; release it first.")
