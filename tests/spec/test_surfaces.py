"""Surface attributes, pbuffers and locking (3.5)."""

import ctypes

import pytest
from OpenGL import GLES2

import egl
from egl.api import *
from support import BLUE, ES_2, GREEN, RED, colours, failed_with, gl
from support.system import system_can

LOCKABLE = EGL_WINDOW_BIT | EGL_LOCK_SURFACE_BIT_KHR


def test_a_window_answers_all_of_table_3_5(egl_scene):
    expected = {
        EGL_CONFIG_ID: egl_scene.config.config_id,
        EGL_WIDTH: 64,
        EGL_HEIGHT: 48,
        EGL_RENDER_BUFFER: EGL_BACK_BUFFER,
        EGL_SWAP_BEHAVIOR: EGL_BUFFER_DESTROYED,
        EGL_MULTISAMPLE_RESOLVE: EGL_MULTISAMPLE_RESOLVE_DEFAULT,
        EGL_VG_ALPHA_FORMAT: EGL_VG_ALPHA_FORMAT_NONPRE,
        EGL_VG_COLORSPACE: EGL_VG_COLORSPACE_sRGB,
        EGL_GL_COLORSPACE: EGL_GL_COLORSPACE_LINEAR,
        **dict.fromkeys((EGL_LARGEST_PBUFFER, EGL_TEXTURE_FORMAT, EGL_TEXTURE_TARGET)),
        **dict.fromkeys((EGL_MIPMAP_TEXTURE, EGL_MIPMAP_LEVEL)),
    }
    egl_scene.surface.set(EGL_MIPMAP_LEVEL, 3)
    assert {name: egl_scene.surface.query(name) for name in expected} == expected


def test_the_dot_pitch_is_the_servers(egl_scene, egl_platform):
    names = EGL_HORIZONTAL_RESOLUTION, EGL_VERTICAL_RESOLUTION, EGL_PIXEL_ASPECT_RATIO
    pitch = [egl_scene.surface.query(name) for name in names]
    if egl_platform == "x11":
        screen = egl_scene.rig.client.screen()
        across = screen.width_in_pixels / screen.width_in_mms * 1000
        assert pitch == pytest.approx([across * 10000, across * 10000, 10000], rel=0.01)
    elif egl_platform == "wayland":
        assert pitch[0] > 0 and pitch[2] == pytest.approx(10000, rel=0.01)
    else:
        assert pitch == [EGL_UNKNOWN] * 3
    pbuffer = egl_scene.display.create_pbuffer_surface(egl_scene.config, 1, 1)
    assert [pbuffer.query(name) for name in names] == [EGL_UNKNOWN] * 3


@pytest.mark.parametrize("samples", [0, 4])
def test_preserved_contents_survive_a_resize(egl_display, egl_rig, samples):
    from egl_tools.scene import Scene

    scene = Scene(egl_display, egl_rig, samples=samples)
    scene.surface.set(EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED)
    scene.clear(RED)
    scene.clear(BLUE, (0, 0, 64, 10))
    before = scene.surface.read_pixels()
    for width, height in ((100, 70), (20, 44)):
        scene.resize(width, height)
        assert scene.surface.size != (width, height)
        scene.surface.swap_buffers()
        scene.surface.swap_buffers()
        assert scene.surface.size == (width, height)
        kept = slice(min(height, 48)), slice(min(width, 64))
        assert (scene.screenshot()[kept] == before[kept][..., :3]).all()


def test_a_config_without_alpha_has_none_to_report_or_blend(egl_scene):
    assert egl_scene.config.alpha_size == 0
    egl_scene.clear((10, 20, 30, 0))
    assert gl.integers(GLES2.GL_ALPHA_BITS) == [0]
    assert tuple(egl_scene.surface.read_pixels()[0, 0]) == (10, 20, 30, 255)


def test_an_empty_pbuffer_can_be_current(egl_scene):
    dpy, config = egl_scene.display.handle, egl_scene.config.handle
    empty = eglCreatePbufferSurface(dpy, config, None)
    assert eglMakeCurrent(dpy, empty, empty, eglCreateContext(dpy, config, EGL_NO_CONTEXT, ES_2))
    assert [eglQuerySurface(dpy, empty, side) for side in (EGL_WIDTH, EGL_HEIGHT)] == [0, 0]
    assert gl.integers(GLES2.GL_VIEWPORT, 4) == [0, 0, 0, 0]
    assert eglSwapBuffers(dpy, empty)


def test_the_largest_pbuffer_is_what_fits(headless):
    config = headless.choose_config()
    side = config.max_pbuffer_width
    plain = headless.create_pbuffer_surface(config, 4 * side, 8, largest_pbuffer=True)
    assert (plain.size, plain.query(EGL_LARGEST_PBUFFER)) == ((side, 8), EGL_TRUE)
    texture = {"texture_format": EGL_TEXTURE_RGB, "texture_target": EGL_TEXTURE_2D}
    in_shape = headless.create_pbuffer_surface(config, 4 * side, 8, largest_pbuffer=True, **texture)
    assert in_shape.size == (side, 2)


@pytest.mark.egl_scene(alpha_size=8)
def test_an_srgb_surface_encodes_what_is_drawn_and_keeps_it_across_a_resize(egl_scene):
    egl_scene.surface.close()
    if not system_can("store sRGB"):
        assert "EGL_KHR_gl_colorspace" not in egl_scene.display.extensions
        with pytest.raises(egl.BadMatch, match="EGL_KHR_gl_colorspace"):
            egl_scene.display.create_pbuffer_surface(
                egl_scene.config, 1, 1, gl_colorspace=EGL_GL_COLORSPACE_SRGB
            )
        return
    surface = egl_scene.display.create_window_surface(
        egl_scene.config, egl_scene.window, gl_colorspace=EGL_GL_COLORSPACE_SRGB
    )
    surface.set(EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED)
    egl_scene.context.make_current(surface)
    egl_scene.clear((128, 0, 255))
    egl_scene.resize(30, 30)
    surface.swap_buffers()
    surface.swap_buffers()
    assert colours(egl_scene.screenshot()) == {(188, 0, 255)}


def test_a_locked_window_is_drawn_on_with_numpy_and_no_context(egl_display, egl_rig):
    config = egl_display.choose_config(red_size=8, surface_type=LOCKABLE)
    window = egl_rig.open_window(egl_display, (20, 10), config)
    surface = egl_display.create_window_surface(config, window)
    assert surface.query(EGL_SWAP_BEHAVIOR) == EGL_BUFFER_PRESERVED
    with surface.lock() as pixels:
        pixels[...] = (*RED, 255)
    with surface.lock() as pixels:
        pixels[:3] = (*GREEN, 255)
    surface.swap_buffers()
    shown = egl_rig.screenshot(window)
    assert (colours(shown[:3]), colours(shown[3:])) == ({GREEN}, {RED})


@pytest.mark.parametrize("format", [EGL_FORMAT_RGBA_8888_KHR, EGL_FORMAT_RGB_565_EXACT_KHR])
def test_a_mapped_surface_is_laid_out_as_its_attributes_say(headless, format):
    dpy, config = headless.handle, headless.choose_config(match_format=format)
    surface = headless.create_pbuffer_surface(config, 5, 3)
    assert eglLockSurfaceKHR(dpy, surface.handle, [EGL_MAP_PRESERVE_PIXELS_KHR, EGL_TRUE])
    start = eglQuerySurface64KHR(dpy, surface.handle, EGL_BITMAP_POINTER_KHR)
    length = surface.query(EGL_BITMAP_PIXEL_SIZE_KHR) // 8
    blue = (1 << config.blue_size) - 1 << surface.query(EGL_BITMAP_PIXEL_BLUE_OFFSET_KHR)
    assert surface.query(EGL_BITMAP_ORIGIN_KHR) == EGL_UPPER_LEFT_KHR
    place = start + 2 * surface.query(EGL_BITMAP_PITCH_KHR) + length
    ctypes.memmove(place, blue.to_bytes(length, "little"), length)
    assert eglUnlockSurfaceKHR(dpy, surface.handle)
    assert tuple(surface.read_pixels()[2, 1, :3]) == BLUE
    with headless.create_context(config).current(surface):
        assert failed_with(EGL_BAD_ACCESS, eglLockSurfaceKHR(dpy, surface.handle))
