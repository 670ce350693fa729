"""Hosts that are not llvmpipe, played by a library that forwards to Mesa."""

import ctypes
import os
import random

import numpy
import pytest
from OpenGL import GLES2

import egl
from egl.base.system_egl import host_library
from egl.tokens import *
from support import BLUE, RED, ROOT, colours, gl, in_process, quietly, run

NO_DEVICES = "EGL_EXT_platform_device"
PLATFORMS = f"{NO_DEVICES} EGL_MESA_platform_surfaceless"
FLIP, BGRA = "GL_ANGLE_pack_reverse_row_order", "GL_EXT_read_format_bgra"
SINCE_1_4 = (
    "EGL_KHR_create_context EGL_KHR_create_context_no_error EGL_KHR_context_flush_control "
    "EGL_KHR_fence_sync EGL_KHR_no_config_context EGL_KHR_surfaceless_context "
    f"EGL_MESA_query_driver EGL_EXT_device_base EGL_EXT_device_enumeration {PLATFORMS}"
)
HOSTS = {
    "no device platform": {"HIDE": NO_DEVICES},
    "only a default display": {"HIDE": PLATFORMS},
    "honours no-error": {"NO_ERROR": "1", "RENDERER": "Mesa-on-hardware"},
    "no configless contexts": {"HIDE": "EGL_KHR_no_config_context"},
    "no surfaceless contexts": {"HIDE": "EGL_KHR_surfaceless_context"},
    "no fences": {"HIDE": "EGL_KHR_fence_sync"},
    "no texture views": {"HIDE": "GL_OES_texture_view", "NO_ERROR": "1"},
    "no flipping": {"HIDE": FLIP, "RENDERER": "other"},
    "no BGRA": {"HIDE": BGRA, "RENDERER": "other"},
    "EGL 1.4": {"HIDE": SINCE_1_4, "EGL_1_4": "1"},
}


@pytest.fixture(scope="module")
def on_host(tmp_path_factory):
    """Give a function that calls another in a process whose host has those settings."""
    library = tmp_path_factory.mktemp("host") / "stand_in.so"
    source = ROOT / "tools" / "bench" / "stand_in.c"
    quietly(run("cc", "-shared", "-fPIC", "-Wl,-Bsymbolic", source, "-o", library))

    def call(function, **settings):
        variables = {f"STAND_IN_{name}": value for name, value in settings.items()}
        variables |= {"STAND_IN_FOR": host_library(), "PYEGL_HOST_EGL": str(library)}
        return in_process(function, env=variables)

    return call


def draw_and_resize(display, config):
    """Two bands of colour, in a picture that is odd in width and read in several pieces."""
    window = display.open_window(5, 4, config)
    with (
        display.create_window_surface(config, window) as surface,
        display.create_context(config) as context,
        context.current(surface),
    ):
        window.resize(601, 400)
        surface.swap_buffers()
        gl.clear(RED)
        gl.raw("glEnable", int(GLES2.GL_SCISSOR_TEST))
        gl.raw("glScissor", 0, 0, 601, 30)
        gl.clear(BLUE)
        surface.swap_buffers()
        gl.raw("glScissor", 7, 390, 3, 2)
        gl.clear(BLUE)
        surface.swap_buffers([(7, 390, 3, 2)])
    expected = numpy.full((400, 601, 3), RED, numpy.uint8)
    expected[370:] = expected[8:10, 7:10] = BLUE
    assert (window.native.frame[..., :3] == expected).all(), config


def write_and_read(display):
    config = display.choose_config(red_size=8, alpha_size=8, surface_type=EGL_LOCK_SURFACE_BIT_KHR)
    picture = numpy.frombuffer(random.Random(1).randbytes(7 * 5 * 4), "u1").reshape(5, 7, 4)
    with display.create_pbuffer_surface(config, 7, 5) as surface:
        with surface.lock() as pixels:
            pixels[:] = picture
        assert (surface.read_pixels() == picture).all()


def use_everything():
    with egl.Display(platform="headless") as display:
        kinds = {(each.buffer_size, each.samples): each for each in display.configs}
        assert len(kinds) >= 3
        for config in kinds.values():
            # The surfaceless platform of Mesa 25 cannot multisample.
            if not (config.samples and os.environ.get("STAND_IN_HIDE") == NO_DEVICES):
                draw_and_resize(display, config)
        write_and_read(display)
        print(display.version, display.renderer.split()[0])


@pytest.mark.parametrize("host", HOSTS)
def test_pictures_are_right_and_nothing_hidden_is_used(on_host, host):
    settings = HOSTS[host]
    lacks_some_of_1_5 = host in ("no surfaceless contexts", "no fences", "EGL 1.4")
    version, renderer = (1, 4 if lacks_some_of_1_5 else 5), settings.get("RENDERER", "llvmpipe")
    assert on_host(use_everything, **settings) == f"{version} {renderer}\n"


def meet_the_limits():
    with egl.Display(platform="headless") as display:
        config = display.choose_config(red_size=8)
        limits = (config.max_pbuffer_width, config.max_pbuffer_height, config.max_pbuffer_pixels)
        for size in ((601, 1), (1, 601), (600, 301)):
            with pytest.raises(egl.BadAlloc, match="too large"):
                display.create_pbuffer_surface(config, *size)
        largest = display.create_pbuffer_surface(config, 5000, 10, largest_pbuffer=True)
        with display.create_context(config).current(largest):
            gl.clear(RED)
        assert colours(largest.read_pixels()) == {RED}
        print(limits, largest.size)


def test_the_hosts_pbuffer_limits_are_ours(on_host):
    assert on_host(meet_the_limits, MAX_PBUFFER="600") == "(600, 600, 180000) (600, 10)\n"


def test_the_limits_that_mesa_only_claims_do_not_hold_back_a_wide_surface(headless):
    config = headless.choose_config(red_size=8)
    surface = headless.create_pbuffer_surface(config, config.max_pbuffer_width, 2)
    with headless.create_context(config).current(surface):
        gl.clear(RED)
        assert gl.integers(GLES2.GL_MAX_TEXTURE_SIZE) == [surface.size[0]]
    assert colours(surface.read_pixels()) == {RED}


def meet_the_texture_size():
    with egl.Display(platform="headless") as display:
        config = display.choose_config(red_size=8)
        assert display.create_pbuffer_surface(config, 5000, 2).read_pixels().shape == (2, 5000, 4)
        with pytest.raises(egl.BadAlloc) as caught:
            display.create_pbuffer_surface(config, 5001, 2)
        print(caught.value.message)


def test_where_mesas_device_may_be_hardware_the_texture_size_is_the_limit(on_host):
    assert "keep to 5000" in on_host(meet_the_texture_size, HIDE=PLATFORMS, MAX_TEXTURE="5000")


def fail_to_start():
    with pytest.raises(egl.NotInitialized) as caught:
        egl.Display(platform="headless")
    print(caught.value.message)


@pytest.mark.parametrize(
    ("variable", "value", "reason"),
    [
        ("PYEGL_HOST_EGL", "/nowhere/libEGL.so.1", "No such file"),
        ("PYEGL_HOST_EGL", "libm.so.6", "no C function eglGetProcAddress"),
        ("__EGL_VENDOR_LIBRARY_FILENAMES", "/nowhere", "FILENAMES is '/nowhere'"),
    ],
)
def test_a_host_that_does_not_start_is_reported_with_the_reason(variable, value, reason):
    assert reason in in_process(fail_to_start, env={variable: value})


@pytest.mark.parametrize("is_configless", [False, True])
def test_desktop_gl_draws_to_and_reads_from_the_back_buffer(egl_scene, is_configless):
    back, config = int(GLES2.GL_BACK), None if is_configless else egl_scene.config
    context = egl_scene.display.create_context(config, api=EGL_OPENGL_API)
    with context.current(egl_scene.surface):
        gl.raw("glDrawBuffer", back)
        gl.raw("glReadBuffer", back)
        gl.clear(BLUE)
        assert colours(gl.read_rgba()) == {BLUE}
        assert gl.raw("glGetError", result=ctypes.c_uint) == 0
        egl_scene.surface.swap_buffers()
        assert colours(egl_scene.screenshot()) == {BLUE}
