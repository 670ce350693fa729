"""What the system's EGL can do off screen, asked without pyegl. Mesa's releases differ."""

import ctypes
from functools import cache

from egl.tokens import *
from support import in_process


@cache
def system_can(what):
    return in_process(_ask, what) == "True\n"


def _ask(what):
    system, handle = ctypes.CDLL("libEGL.so.1"), ctypes.c_void_p
    for function in ("eglGetPlatformDisplay", "eglCreateContext", "eglCreatePbufferSurface"):
        getattr(system, function).restype = handle
    display = handle(system.eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, None, None))
    configs, count = (handle * 1000)(), ctypes.c_int()
    assert system.eglInitialize(display, None, None)
    assert system.eglGetConfigs(display, configs, len(configs), ctypes.byref(count))
    srgb = (ctypes.c_int * 3)(EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB, EGL_NONE)

    def multisample(config):
        samples, gl = ctypes.c_int(), ctypes.CDLL("libGLESv2.so.2")
        system.eglGetConfigAttrib(display, config, EGL_SAMPLES, ctypes.byref(samples))
        if not samples.value:
            return False
        size = (ctypes.c_int * 5)(EGL_WIDTH, 1, EGL_HEIGHT, 1, EGL_NONE)
        version = (ctypes.c_int * 3)(EGL_CONTEXT_CLIENT_VERSION, 3, EGL_NONE)
        surface = handle(system.eglCreatePbufferSurface(display, config, size))
        context = handle(system.eglCreateContext(display, config, None, version))
        pixel, rgba, of_bytes = ctypes.create_string_buffer(4), 0x1908, 0x1401
        if not system.eglMakeCurrent(display, surface, surface, context):
            return False
        gl.glReadPixels(0, 0, 1, 1, rgba, of_bytes, pixel)
        return gl.glGetError() == 0

    attempt = {
        # Only this platform has float configs, and pyegl will not give up multisampling for them.
        "store floats": multisample,
        "run ES 1": lambda config: system.eglCreateContext(display, config, None, None),
        "store sRGB": lambda config: system.eglCreatePbufferSurface(display, config, srgb),
    }[what]
    print(any(attempt(handle(config)) for config in configs[: count.value]))
