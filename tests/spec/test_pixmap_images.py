"""EGL_KHR_image_pixmap and EGL_KHR_image."""

import numpy
import pytest
from OpenGL import GLES2

import egl
from egl.api import *
from egl.backing.pixmap_image import PixmapImage
from support import BLUE, GREEN, RED, colours, failed_with, gl

pytestmark = pytest.mark.egl_platforms("headless", "x11")
WIDTH, HEIGHT = 7, 4
NAMES = {"EGL_KHR_image", "EGL_KHR_image_pixmap"}


def banded(top, rest):
    picture = numpy.full((HEIGHT, WIDTH, 3), rest, numpy.uint8)
    picture[0] = top
    return picture


@pytest.fixture
def pixmap(egl_rig):
    egl_rig.write_pixmap(native := egl_rig.create_pixmap((WIDTH, HEIGHT)), banded(RED, BLUE))
    return native


def texture_of(scene, pixmap):
    """The image goes at once, as in most programs."""
    texture = gl.new_texture()
    with scene.display.create_image(None, EGL_NATIVE_PIXMAP_KHR, pixmap) as image:
        image.bind_texture()
    return texture


def draw_on(texture):
    GLES2.glBindFramebuffer(GLES2.GL_FRAMEBUFFER, GLES2.glGenFramebuffers(1))
    GLES2.glFramebufferTexture2D(
        GLES2.GL_FRAMEBUFFER, GLES2.GL_COLOR_ATTACHMENT0, GLES2.GL_TEXTURE_2D, texture, 0
    )


def test_native_drawing_is_in_the_texture_after_the_wait_top_row_first(egl_scene, pixmap):
    assert {*egl_scene.display.extensions} >= NAMES
    texture = texture_of(egl_scene, pixmap)
    assert (gl.texels(texture, WIDTH, HEIGHT)[..., :3] == banded(RED, BLUE)).all()
    egl_scene.rig.write_pixmap(pixmap, banded(GREEN, RED))
    egl.wait_native()
    texels = gl.texels(texture, WIDTH, HEIGHT)
    assert (texels[..., :3] == banded(GREEN, RED)).all() and (texels[..., 3] == 255).all()


@pytest.mark.parametrize(
    "wait", [eglWaitClient, eglWaitGL, lambda: gl.raw("glFinish"), egl.release_current]
)
def test_gl_drawing_is_in_the_pixmap_after_a_wait_and_spares_the_rest(egl_scene, pixmap, wait):
    egl_scene.context.make_current()
    draw_on(texture_of(egl_scene, pixmap))
    egl_scene.rig.write_pixmap(pixmap, banded(RED, RED))
    egl_scene.clear(GREEN, (0, 0, WIDTH, 1))
    wait()
    assert (egl_scene.rig.read_pixmap(pixmap) == banded(GREEN, RED)).all()


def test_it_can_be_a_renderbuffer_of_desktop_gl(egl_scene, pixmap):
    egl_scene.display.create_context(egl_scene.config, api=EGL_OPENGL_API).make_current()
    GLES2.glBindRenderbuffer(GLES2.GL_RENDERBUFFER, name := GLES2.glGenRenderbuffers(1))
    egl_scene.display.create_image(None, EGL_NATIVE_PIXMAP_KHR, pixmap).bind_renderbuffer()
    GLES2.glBindFramebuffer(GLES2.GL_FRAMEBUFFER, GLES2.glGenFramebuffers(1))
    GLES2.glFramebufferRenderbuffer(
        GLES2.GL_FRAMEBUFFER, GLES2.GL_COLOR_ATTACHMENT0, GLES2.GL_RENDERBUFFER, name
    )
    gl.clear(GREEN)
    egl.wait_client()
    assert colours(egl_scene.rig.read_pixmap(pixmap)) == {GREEN}


def test_a_pixmap_may_have_a_surface_too(egl_scene, pixmap):
    egl_scene.context.make_current(
        egl_scene.display.create_pixmap_surface(egl_scene.config, pixmap)
    )
    texture = texture_of(egl_scene, pixmap)
    gl.clear(GREEN)
    egl.wait_client()
    assert colours(gl.texels(texture, WIDTH, HEIGHT)) == {GREEN}


@pytest.mark.egl_platforms("x11")
def test_the_texture_outlives_the_pixmap(egl_scene, pixmap):
    texture = texture_of(egl_scene, pixmap)
    pixmap.free()
    egl.wait_native()
    assert colours(gl.texels(texture, WIDTH, HEIGHT)) == {RED, BLUE}


def test_the_copies_go_with_the_last_texture_or_context(egl_scene, pixmap):
    def count():
        return len(egl_scene.display._state.all(PixmapImage))

    for _ in range(3):
        GLES2.glDeleteTextures(1, [texture_of(egl_scene, pixmap)])
    texture_of(egl_scene, pixmap)
    assert count() == 1
    egl.release_current()
    egl_scene.context.close()
    assert count() == 0


@pytest.mark.egl_platforms("headless")
@pytest.mark.parametrize(("shape", "kind"), [((3, 5, 4), "u1"), ((3, 5, 3), "u1"), ((3, 5), "<u2")])
def test_every_bit_of_each_format_goes_from_pixmap_to_pixmap(egl_scene, shape, kind):
    source = numpy.random.default_rng(1).integers(0, 65536, shape).astype(kind)
    draw_on(texture_of(egl_scene, source))
    texture_of(egl_scene, target := numpy.zeros_like(source))
    GLES2.glCopyTexSubImage2D(GLES2.GL_TEXTURE_2D, 0, 0, 0, 0, 0, 5, 3)
    egl.wait_client()
    assert (target == source).all()


@pytest.mark.parametrize("create", [eglCreateImage, eglCreateImageKHR])
def test_its_arguments_are_checked_and_other_attributes_ignored(egl_scene, pixmap, create):
    dpy, target = egl_scene.display.handle, EGL_NATIVE_PIXMAP_KHR
    for context, native, attributes in (
        (egl_scene.context.handle, pixmap, []),
        (EGL_NO_CONTEXT, 0, []),
        (EGL_NO_CONTEXT, egl_scene.window.native, []),
        (EGL_NO_CONTEXT, pixmap, [EGL_IMAGE_PRESERVED_KHR, 2]),
    ):
        assert failed_with(EGL_BAD_PARAMETER, create(dpy, context, target, native, attributes))
    attributes = [EGL_IMAGE_PRESERVED_KHR, EGL_TRUE, EGL_GL_TEXTURE_LEVEL, -1]
    assert create(dpy, EGL_NO_CONTEXT, target, pixmap, attributes)


@pytest.mark.egl_platforms("x11")
def test_a_bitmap_makes_no_image(egl_scene):
    bitmap = egl_scene.rig.client.screen().root.create_pixmap(4, 4, 1)
    with pytest.raises(egl.BadParameter, match="no RGB"):
        egl_scene.display.create_image(None, EGL_NATIVE_PIXMAP_KHR, bitmap)


@pytest.mark.egl_platforms("wayland")
def test_displays_without_pixmaps_do_not_offer_it(egl_display):
    surfaceless = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY)
    eglInitialize(surfaceless)
    for dpy in (egl_display.handle, surfaceless):
        assert not NAMES & {*eglQueryString(dpy, EGL_EXTENSIONS).split()}
        assert failed_with(EGL_BAD_PARAMETER, eglCreateImage(dpy, 0, EGL_NATIVE_PIXMAP_KHR, 1))
    eglTerminate(surfaceless)
