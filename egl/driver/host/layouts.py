"""Which layouts the system's EGL can store off screen."""

from functools import partial

from egl.base.errors import NotInitialized
from egl.base.system_egl import PACKAGES
from egl.driver.host.library import ffi, host
from egl.driver.seam import Layout
from egl.tokens import *

_API_BITS = EGL_OPENGL_BIT | EGL_OPENGL_ES_BIT | EGL_OPENGL_ES2_BIT | EGL_OPENGL_ES3_BIT
_MOST_CONFIGS = 4096


def configs_by_layout(display: int, extensions: frozenset[str]) -> dict[Layout, int]:
    """Give the system's first config for each layout, those with the most colour first."""
    handles, count = ffi.new("uintptr_t[]", _MOST_CONFIGS), ffi.new("int*")
    host().eglGetConfigs(display, handles, _MOST_CONFIGS, count)
    get = partial(config_attributes, display)
    # Only EGL_KHR_create_context has a bit for ES 3. Older hosts offer it on their ES 2 configs.
    needed = EGL_OPENGL_ES3_BIT if "EGL_KHR_create_context" in extensions else EGL_OPENGL_ES2_BIT
    configs: dict[Layout, int] = {}
    for handle in list(handles[0 : count[0]]):
        kinds, apis = get(handle, EGL_SURFACE_TYPE, EGL_RENDERABLE_TYPE)
        colour = get(handle, EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE)
        if kinds & EGL_PBUFFER_BIT and apis & needed and max(colour) <= 8:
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


def config_attributes(display: int, config: int, *names: int) -> tuple[int, ...]:
    get, value = host().eglGetConfigAttrib, ffi.new("int*")
    return tuple([value[0] if get(display, config, name, value) else 0 for name in names])
