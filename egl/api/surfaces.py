"""Commands for surfaces (3.5, 3.6 and 3.9)."""

from typing import Any

from egl.api.command import alias, command
from egl.api.kinds import *
from egl.attributes import Attributes
from egl.display import Display
from egl.errors import BadAccess, BadContext, BadMatch, BadParameter, BadSurface
from egl.names import name_of
from egl.pixels import address_of
from egl.surface import PbufferSurface, PixmapSurface, Surface, WindowSurface
from egl.thread import this_thread
from egl.tokens import *


@command
def eglCreateWindowSurface(
    display: LiveDisplay, config: OptionalConfig, window: Native, attributes: IntList = {}
) -> GivesObject:
    return _create(WindowSurface, display, config, window, attributes)


@command
def eglCreatePlatformWindowSurface(
    display: LiveDisplay,
    config: OptionalConfig,
    window: NativeReference,
    attributes: AttribList = {},
) -> GivesObject:
    return _create(WindowSurface, display, config, window, attributes)


@command
def eglCreatePlatformWindowSurfaceEXT(
    display: LiveDisplay, config: OptionalConfig, window: NativeReference, attributes: IntList = {}
) -> GivesObject:
    return _create(WindowSurface, display, config, window, attributes)


@command
def eglCreatePixmapSurface(
    display: LiveDisplay, config: OptionalConfig, pixmap: Native, attributes: IntList = {}
) -> GivesObject:
    return _create(PixmapSurface, display, config, pixmap, attributes)


@command
def eglCreatePlatformPixmapSurface(
    display: LiveDisplay,
    config: OptionalConfig,
    pixmap: NativeReference,
    attributes: AttribList = {},
) -> GivesObject:
    return _create(PixmapSurface, display, config, pixmap, attributes)


@command
def eglCreatePlatformPixmapSurfaceEXT(
    display: LiveDisplay, config: OptionalConfig, pixmap: NativeReference, attributes: IntList = {}
) -> GivesObject:
    return _create(PixmapSurface, display, config, pixmap, attributes)


@command
def eglCreatePbufferSurface(
    display: LiveDisplay, config: AConfig, attributes: IntList = {}
) -> GivesObject:
    with display._creating():
        return PbufferSurface(display, config, attributes)


@command
def eglCreatePbufferFromClientBuffer(
    display: LiveDisplay, kind: Enum, buffer: Handle, config: AConfig, attributes: IntList = {}
) -> GivesObject:
    if kind != EGL_OPENVG_IMAGE:
        raise BadParameter(f"{name_of(kind)} is no buffer type; there is only EGL_OPENVG_IMAGE.")
    raise BadAccess("no OpenVG context is current, as pyegl has no OpenVG; use an EGLImage.")


@command
def eglDestroySurface(display: LiveDisplay, surface: ASurface) -> Done:
    surface._require_unlocked()
    surface.close()


@command
def eglSurfaceAttrib(display: LiveDisplay, surface: ASurface, name: Token, value: Token) -> Done:
    surface.set(name, value)


@command
def eglQuerySurface(display: LiveDisplay, surface: ASurface, attribute: Token) -> GivesInt:
    return surface.query(attribute)


@command
def eglQuerySurface64KHR(display: LiveDisplay, surface: ASurface, attribute: Token) -> GivesAttrib:
    if attribute == EGL_BITMAP_POINTER_KHR:
        return address_of(surface._require_mapped())
    return surface.query(attribute)


@command
def eglLockSurfaceKHR(display: LiveDisplay, surface: ASurface, attributes: IntList = {}) -> Done:
    surface._lock(attributes)


@command
def eglUnlockSurfaceKHR(display: LiveDisplay, surface: ASurface) -> Done:
    surface._unlock()


@command
def eglBindTexImage(display: LiveDisplay, surface: ASurface, buffer: Token) -> Done:
    _texture_source(surface, buffer).bind_texture()


@command
def eglReleaseTexImage(display: LiveDisplay, surface: ASurface, buffer: Token) -> Done:
    _texture_source(surface, buffer).release_texture()


@command
def eglSwapBuffers(display: LiveDisplay, surface: ASurface) -> Done:
    surface.swap_buffers()


@command
def eglSwapBuffersWithDamageKHR(
    display: LiveDisplay, surface: ASurface, damage: Rectangles
) -> Done:
    surface.swap_buffers(damage)


eglSwapBuffersWithDamageEXT = alias("eglSwapBuffersWithDamageEXT", eglSwapBuffersWithDamageKHR)


@command
def eglSetDamageRegionKHR(display: LiveDisplay, surface: ASurface, region: Rectangles) -> Done:
    if not isinstance(surface, WindowSurface):
        raise BadMatch(f"{surface} posts nothing; only window surfaces have a damage region.")
    surface.set_damage_region(region)


@command
def eglCopyBuffers(display: LiveDisplay, surface: ASurface, pixmap: Native) -> Done:
    surface.copy_to(pixmap)


@command
def eglSwapInterval(display: LiveDisplay, interval: Int) -> Done:
    binding = this_thread().current
    if binding is None or binding.context.display is not display:
        raise BadContext(f"no context of {display} is current in this thread; make one current.")
    if binding.draw is None:
        raise BadSurface("the current context has no surface; make it current with one.")
    binding.draw._require_open()
    binding.draw._set_bound_interval(interval)


def _create(
    kind: type[WindowSurface | PixmapSurface],
    display: Display,
    config: Any,
    native: object,
    attributes: Attributes,
) -> Surface:
    with display._creating():
        return kind(display, config, native, attributes)


def _texture_source(surface: Surface, buffer: int) -> PbufferSurface:
    if not isinstance(surface, PbufferSurface):
        raise BadSurface(f"{surface} is no pbuffer; only pbuffers bind to textures.")
    if buffer != EGL_BACK_BUFFER:
        raise BadParameter(f"{name_of(buffer)} is no buffer of a pbuffer; pass EGL_BACK_BUFFER.")
    return surface
