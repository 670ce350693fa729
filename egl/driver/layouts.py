"""Which layouts the system's EGL can store off screen."""

from egl.driver.library import ffi, host
from egl.driver.locate import PACKAGES
from egl.driver.seam import Layout
from egl.errors import NotInitialized
from egl.tokens import *

_API_BITS = EGL_OPENGL_BIT | EGL_OPENGL_ES_BIT | EGL_OPENGL_ES2_BIT | EGL_OPENGL_ES3_BIT
_MOST_CONFIGS = 4096


def configs_by_layout(display: int) -> dict[Layout, int]:
    """Give the system's first config for each layout, those with the most colour first."""
    egl, handles, value = host(), ffi.new("uintptr_t[]", _MOST_CONFIGS), ffi.new("int*")
    egl.eglGetConfigs(display, handles, _MOST_CONFIGS, value)

    def get(handle: int, *names: int) -> tuple[int, ...]:
        return tuple(
            value[0] if egl.eglGetConfigAttrib(display, handle, n, value) else 0 for n in names
        )

    configs: dict[Layout, int] = {}
    for handle in list(handles[0 : value[0]]):
        kinds, apis = get(handle, EGL_SURFACE_TYPE, EGL_RENDERABLE_TYPE)
        colour = get(handle, EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE)
        if kinds & EGL_PBUFFER_BIT and apis & EGL_OPENGL_ES3_BIT and max(colour) <= 8:
            depth, stencil, samples, conformant = get(
                handle, EGL_DEPTH_SIZE, EGL_STENCIL_SIZE, EGL_SAMPLES, EGL_CONFORMANT
            )
            layout = Layout(
                colour, depth, stencil, samples, apis & _API_BITS, conformant & _API_BITS
            )
            configs.setdefault(layout, handle)
    if not configs:
        raise NotInitialized(
            "the GL driver has no off-screen config for OpenGL ES 3. "
            f"Install Mesa (on Debian: {PACKAGES})."
        )
    return dict(sorted(configs.items(), key=lambda item: (-sum(item[0].colour), item[0])))
