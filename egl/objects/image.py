"""Images: pixels that contexts use together without a share group (EGL 1.5, 3.9)."""

import mmap
from collections.abc import Iterator
from typing import Any, Self

from egl.backing.pbuffer import PbufferBacking, Texture
from egl.backing.pixmap_image import PixmapImage
from egl.base.errors import *
from egl.base.hook_flags import HookFlag
from egl.base.pixels import ABGR8888, Buffer, address_of
from egl.objects.resource import Resource
from egl.rules.attributes import *
from egl.state import ContextState, DisplayState, Held, implements, require, this_thread
from egl.state.thread import require_binding
from egl.tokens import *

_GL_TEXTURE_2D, _GL_RENDERBUFFER = 0x0DE1, 0x8D41
_CUBE_FACES = range(EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X, EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Z + 1)
_SOURCES = {
    EGL_GL_TEXTURE_2D: "EGL_KHR_gl_texture_2D_image",
    EGL_GL_TEXTURE_3D: "EGL_KHR_gl_texture_3D_image",
    EGL_GL_RENDERBUFFER: "EGL_KHR_gl_renderbuffer_image",
    EGL_NATIVE_PIXMAP_KHR: "EGL_KHR_gl_texture_2D_image",
    **dict.fromkeys(_CUBE_FACES, "EGL_KHR_gl_texture_cubemap_image"),
}
IMAGE_OPTIONS = {
    EGL_IMAGE_PRESERVED: Option(EGL_FALSE, BOOLEAN),
    EGL_GL_TEXTURE_LEVEL: Option(0, INTEGER),
    EGL_GL_TEXTURE_ZOFFSET: Option(0, INTEGER),
}


class _ZeroPageHandles:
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


class ImageState(Held):
    noun = "image"
    handles = _ZeroPageHandles()

    def __init__(self, display: DisplayState, host: object, pixmap: PixmapImage | None) -> None:
        super().__init__(display)
        self._host = host
        self._pixmap = pixmap

    def use(self, function: str, target: int, attribute_list: int = 0) -> None:
        """Call one of the glEGLImageTarget* functions."""
        binding = require_binding(this_thread().gl, self.display)
        with self.kept():
            if self._pixmap is not None:
                self._pixmap.wait_native()  # Compositors bind it anew when they are told of damage.
                binding.watched[HookFlag.FLUSHES] = True
            self.driver.use_image(function, target, self._host, attribute_list)
            group = binding.context.share_group
            if self._pixmap or group.pixmaps:
                if sibling := self.driver.sibling_for(function, target):
                    group.link(sibling, self._pixmap)
                group.forget_deleted(self.driver)

    def free(self) -> None:
        if self._pixmap is None:
            self.driver.destroy_image(self._host)
        else:
            self._pixmap.drop()


class Image(Resource[ImageState]):
    """A texture level, a renderbuffer or a native pixmap, from `Display.create_image`."""

    def __init__(
        self, display: DisplayState, context: Any, target: int, name: Any, attributes: Attributes
    ) -> None:
        if integer(target, "the target", BadParameter) not in _SOURCES:
            raise unknown(target, _SOURCES, BadParameter)
        display.require_extension(_SOURCES[target], BadParameter)
        if target == EGL_NATIVE_PIXMAP_KHR:
            pixmap = _of_pixmap(display, context, name, attributes)
            super().__init__(ImageState(display, pixmap.host, pixmap))
        else:
            host = _of_gl_object(display, context, target, name, attributes)
            super().__init__(ImageState(display, host, None))

    @implements("glEGLImageTargetTexture2DOES")
    def bind_texture(self) -> None:
        """Become the storage of the current context's bound GL_TEXTURE_2D."""
        self._state.use("glEGLImageTargetTexture2DOES", _GL_TEXTURE_2D)

    @implements("glEGLImageTargetRenderbufferStorageOES")
    def bind_renderbuffer(self) -> None:
        """Become the storage of the current context's bound renderbuffer."""
        self._state.use("glEGLImageTargetRenderbufferStorageOES", _GL_RENDERBUFFER)


def _of_pixmap(display: DisplayState, context: Any, native: Any, given: Attributes) -> PixmapImage:
    if not (display.request.has_windows and display.platform.has_pixmaps):
        raise BadParameter("this display has no pixmaps; make an image of a texture instead.")
    if context is not None:
        raise BadParameter("the image of a pixmap belongs to no context; pass EGL_NO_CONTEXT.")
    # Pixels are always preserved, and the other attributes are ignored (EGL_KHR_image_pixmap).
    checked(EGL_IMAGE_PRESERVED, given.get(EGL_IMAGE_PRESERVED, EGL_FALSE), BOOLEAN, BadParameter)
    with reported_as(BadParameter, BadNativePixmap):
        return PixmapImage(display, display.platform.pixmap(native))


def _of_gl_object(
    display: DisplayState, context: Any, target: int, name: int, given: Attributes
) -> object:
    if context is None:
        raise BadContext("an image of a GL object needs a context; pass the one that has it.")
    this_thread().require_not_lost(context := require(ContextState, context, display))
    if context.is_vector:
        raise BadMatch(f"{context} is OpenVG's; pass the GL context that has the object.")
    values = _options_for(target, given)
    if not 0 < integer(name, "the GL name", BadParameter) < 2**32:
        raise BadParameter(f"{name} names no texture or renderbuffer; pass one from glGen*.")
    if target == EGL_GL_TEXTURE_2D:
        _require_no_pbuffer(context, name)
    return _create(context, target, name, values)


def _create(context: ContextState, target: int, name: int, values: dict[int, int]) -> object:
    driver = context.driver
    try:
        return driver.create_image(context.host, target, name, values)
    except BadMatch:
        if not (offset := values.get(EGL_GL_TEXTURE_ZOFFSET)):
            raise
    # Mesa gives a wrong offset the code of a wrong level. The first slice tells them apart.
    first_slice = {**values, EGL_GL_TEXTURE_ZOFFSET: 0, EGL_IMAGE_PRESERVED: EGL_TRUE}
    driver.destroy_image(driver.create_image(context.host, target, name, first_slice))
    raise BadParameter(f"the texture has no z offset {offset}; pass one within its depth.")


def _options_for(target: int, given: Attributes) -> dict[int, int]:
    """Check the attributes, and drop those that are for other targets (EGL_KHR_gl_image)."""
    with reported_as(BadParameter, BadAttribute):
        values = parse_options(given, IMAGE_OPTIONS)
    if target != EGL_GL_TEXTURE_3D:
        del values[EGL_GL_TEXTURE_ZOFFSET]
    if target == EGL_GL_RENDERBUFFER:
        del values[EGL_GL_TEXTURE_LEVEL]
    if values.get(EGL_GL_TEXTURE_LEVEL, 0) < 0:
        raise BadMatch("the mipmap level is negative; pass one that the texture has.")
    if values.get(EGL_GL_TEXTURE_ZOFFSET, 0) < 0:
        raise BadParameter("the z offset is negative; pass one within the texture's depth.")
    return values


def _require_no_pbuffer(context: ContextState, name: int) -> None:
    """Only a current context of the group can tell that the texture has since been deleted."""
    if (binding := this_thread().gl) is not None:
        for pbuffer in context.display.all(PbufferBacking):
            if pbuffer.texture_in_reach(binding.context) == Texture(context.share_group, name):
                raise BadAccess(f"{pbuffer} is bound to texture {name}; release it first.")
