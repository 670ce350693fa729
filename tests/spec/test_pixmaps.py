"""Pixmap surfaces and eglCopyBuffers (3.5.4, 3.9.2)."""

import numpy
import pytest

import egl
from egl.api import *
from support import BLUE, GREEN, RED, colours, failed_with, gl

pytestmark = pytest.mark.egl_platforms("headless", "x11")


def plain(colour, size=(16, 8)):
    return numpy.full((size[1], size[0], 3), colour, numpy.uint8)


@pytest.fixture
def pixmap(egl_rig):
    egl_rig.write_pixmap(native := egl_rig.create_pixmap((16, 8)), plain(BLUE))
    return native


@pytest.fixture
def surface(egl_scene, pixmap):
    made = egl_scene.display.create_pixmap_surface(egl_scene.config, pixmap)
    egl_scene.context.make_current(made)
    return made


@pytest.mark.parametrize(
    "wait",
    [
        eglWaitClient,
        eglWaitGL,
        lambda: gl.raw("glFlush"),
        lambda: gl.raw("glFinish"),
        egl.release_current,
    ],
)
def test_gl_drawing_is_in_the_pixmap_after_a_wait(egl_scene, pixmap, surface, wait):
    egl_scene.clear(RED, (0, 0, 16, 2))
    wait()
    picture = egl_scene.rig.read_pixmap(pixmap)
    assert (colours(picture[:6]), colours(picture[6:])) == ({BLUE}, {RED})
    assert surface.query(EGL_RENDER_BUFFER) == EGL_SINGLE_BUFFER


def test_unbinding_keeps_later_native_drawing_and_binding_takes_it_in(egl_scene, pixmap, surface):
    egl_scene.clear(RED)
    egl.wait_client()
    egl_scene.rig.write_pixmap(pixmap, plain(GREEN))
    egl.release_current()
    assert colours(egl_scene.rig.read_pixmap(pixmap)) == {GREEN}
    egl_scene.context.make_current(surface)
    assert colours(gl.read_rgba(16, 8)) == {GREEN}
    egl_scene.clear(RED)
    egl.wait_client()
    assert colours(egl_scene.rig.read_pixmap(pixmap)) == {RED}


def test_waiting_for_native_drawing_keeps_what_gl_drew(egl_scene, pixmap, surface):
    egl_scene.clear(RED, (0, 0, 16, 2))
    egl.wait_native()
    assert colours(surface.read_pixels()) == {RED, BLUE}


def test_a_copy_lands_upright_and_leaves_the_surface(egl_scene):
    target = egl_scene.rig.create_pixmap((64, 48))
    egl_scene.clear(GREEN)
    egl_scene.clear(RED, (0, 0, 64, 5))
    egl_scene.surface.copy_to(target)
    assert (egl_scene.rig.read_pixmap(target) == egl_scene.surface.read_pixels()[..., :3]).all()
    assert colours(egl_scene.rig.read_pixmap(target)[-5:]) == {RED}


def test_a_pixmap_that_does_not_fit_is_refused_and_untouched(egl_scene, pixmap):
    display, dpy, config = egl_scene.display, egl_scene.display.handle, egl_scene.config.handle
    assert failed_with(EGL_BAD_MATCH, eglCopyBuffers(dpy, egl_scene.surface.handle, pixmap))
    fitting = eglChooseConfig(dpy, [EGL_MATCH_NATIVE_PIXMAP, pixmap, EGL_SURFACE_TYPE, 0])
    assert config in fitting
    for each in display.configs:
        made = eglCreatePixmapSurface(dpy, each.handle, pixmap)
        assert (
            eglDestroySurface(dpy, made)
            if each.handle in fitting
            else failed_with(EGL_BAD_MATCH, made)
        )
    assert failed_with(
        EGL_BAD_ATTRIBUTE, eglCreatePixmapSurface(dpy, config, pixmap, [EGL_WIDTH, 1])
    )
    assert eglCreatePixmapSurface(dpy, config, pixmap)
    assert failed_with(EGL_BAD_ALLOC, eglCreatePixmapSurface(dpy, config, pixmap))
    assert colours(egl_scene.rig.read_pixmap(pixmap)) == {BLUE}


@pytest.mark.egl_platforms("x11")
def test_a_freed_pixmap_with_unflushed_drawing_is_a_bad_current_surface(egl_scene, pixmap, surface):
    egl_scene.clear(RED)
    pixmap.free()
    with pytest.raises(egl.BadCurrentSurface):
        egl.wait_client()
    with pytest.raises(egl.BadCurrentSurface):
        egl_scene.context.make_current(egl_scene.surface)
    egl.release_current()
    egl_scene.context.make_current(egl_scene.surface)


@pytest.mark.egl_platforms("headless")
@pytest.mark.parametrize(
    ("array", "red"),
    [
        (numpy.zeros((4, 6, 4), numpy.uint8), [255, 0, 0, 255]),
        (numpy.zeros((8, 12, 3), numpy.uint8)[::2, ::-2], [255, 0, 0]),
        (numpy.zeros((4, 6), numpy.uint16), 0xF800),
    ],
)
def test_each_kind_of_array_is_a_pixmap(egl_display, array, red):
    config = egl_display.choose_config(match_native_pixmap=array)
    with egl_display.create_context(config).current(
        egl_display.create_pixmap_surface(config, array)
    ):
        gl.clear(RED)
    assert (array == red).all()


@pytest.mark.egl_platforms("wayland")
def test_wayland_says_that_it_has_no_pixmaps(egl_scene):
    assert egl_scene.display.choose_configs(surface_type=EGL_PIXMAP_BIT) == []
    with pytest.raises(egl.BadNativePixmap, match="has no pixmaps"):
        egl_scene.display.create_pixmap_surface(egl_scene.config, plain(RED))
    with pytest.raises(egl.BadNativePixmap, match="has no pixmaps"):
        egl_scene.surface.copy_to(plain(RED))
