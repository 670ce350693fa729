"""Tries whether multisampling works on Mesa's surfaceless platform. On Mesa 25.0 it does not."""

from egl.base.threads import run_in_thread
from egl.driver.host.gl import GL_RGBA, GL_UNSIGNED_BYTE
from egl.driver.host.library import attribute_list, ffi, host
from egl.tokens import *

_WANTED = {
    EGL_SURFACE_TYPE: EGL_PBUFFER_BIT,
    EGL_RENDERABLE_TYPE: EGL_OPENGL_ES2_BIT,
    EGL_SAMPLES: 2,
}
_NOTHING = (EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT)


def surfaceless_multisamples() -> bool:
    """To terminate the display ends the threads that its context starts, so a fork stays safe."""
    egl = host()
    # An empty list gives another display than the one with no list, which other libraries use.
    display = egl.eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, 0, attribute_list({}))
    is_in_use = bool(egl.eglQueryString(display, EGL_VERSION))
    if not egl.eglInitialize(display, ffi.NULL, ffi.NULL):
        return False
    try:
        if egl.eglGetCurrentContext() or not egl.eglMakeCurrent(display, *_NOTHING):
            return run_in_thread(lambda: _reads_samples(display))  # This one is another library's.
        return _reads_samples(display)
    finally:
        if not is_in_use:
            egl.eglTerminate(display)


def _reads_samples(display: int) -> bool:
    egl, config, count = host(), ffi.new("uintptr_t*"), ffi.new("int*")
    egl.eglChooseConfig(display, attribute_list(_WANTED), config, 1, count)
    size, version = {EGL_WIDTH: 1, EGL_HEIGHT: 1}, {EGL_CONTEXT_CLIENT_VERSION: 2}
    surface = count[0] and egl.eglCreatePbufferSurface(display, config[0], attribute_list(size))
    context = surface and egl.eglCreateContext(display, config[0], 0, attribute_list(version))
    try:
        if not (context and egl.eglMakeCurrent(display, surface, surface, context)):
            return False
        egl.glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, ffi.new("char[4]"))
        return not egl.glGetError()
    finally:
        egl.eglMakeCurrent(display, *_NOTHING)
        egl.eglDestroyContext(display, context)
        egl.eglDestroySurface(display, surface)
