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
    attempt = {
        "run ES 1": lambda config: system.eglCreateContext(display, config, None, None),
        "store sRGB": lambda config: system.eglCreatePbufferSurface(display, config, srgb),
    }[what]
    print(any(attempt(handle(config)) for config in configs[: count.value]))
