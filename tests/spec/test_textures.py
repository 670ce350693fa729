"""Rendering to textures (3.6)."""

import pytest
from OpenGL import GLES2

import egl
from egl.api import *
from support import BLUE, GREEN, RED, colours, gl

pytestmark = pytest.mark.egl_scene(alpha_size=8)


def pbuffer(scene, format=EGL_TEXTURE_RGBA, **attributes):
    return scene.display.create_pbuffer_surface(
        scene.config, 4, 4, texture_format=format, texture_target=EGL_TEXTURE_2D, **attributes
    )


@pytest.mark.parametrize(("format", "alpha"), [(EGL_TEXTURE_RGBA, 51), (EGL_TEXTURE_RGB, 255)])
def test_a_pbuffer_becomes_a_texture_with_its_bottom_row_first(egl_scene, format, alpha):
    surface = pbuffer(egl_scene, format)
    with egl_scene.context.current(surface):
        egl_scene.clear((*RED, 51))
        egl_scene.clear((*BLUE, 51), (0, 0, 4, 1))
    texture = gl.new_texture()
    GLES2.glPixelStorei(GLES2.GL_UNPACK_ALIGNMENT, 8)
    GLES2.glPixelStorei(0x0CF3, 2)  # GL_UNPACK_SKIP_ROWS
    surface.bind_texture()
    assert gl.integers(GLES2.GL_UNPACK_ALIGNMENT) + gl.integers(0x0CF3) == [8, 2]
    assert gl.texels(texture, 1, 2)[:, 0].tolist() == [[*BLUE, alpha], [*RED, alpha]]
    surface.release_texture()
    assert gl.texels(texture) is None
    surface.release_texture()


def test_each_mipmap_level_is_drawn_by_itself(egl_scene):
    surface = pbuffer(egl_scene, mipmap_texture=True)
    with egl_scene.context.current(surface):
        for level, colour in ((0, RED), (1, GREEN), (99, BLUE)):
            surface.set(EGL_MIPMAP_LEVEL, level)
            egl_scene.clear(colour)
    assert surface.query(EGL_WIDTH) == 4
    texture = gl.new_texture()
    surface.bind_texture()
    levels = [gl.texels(texture, 4 >> level, 4 >> level, level) for level in range(3)]
    assert list(map(colours, levels)) == [{RED}, {GREEN}, {BLUE}]


def test_deleting_or_redefining_the_texture_releases_the_surface(egl_scene):
    surface = pbuffer(egl_scene)
    first = gl.new_texture()
    surface.bind_texture()
    gl.new_texture()
    with pytest.raises(egl.BadAccess):
        surface.bind_texture()
    GLES2.glDeleteTextures(1, [first])
    surface.bind_texture()
    GLES2.glTexImage2D(
        GLES2.GL_TEXTURE_2D, 0, GLES2.GL_RGBA, 2, 2, 0, GLES2.GL_RGBA, GLES2.GL_UNSIGNED_BYTE, None
    )
    surface.release_texture()
    assert gl.texels(gl.integers(GLES2.GL_TEXTURE_BINDING_2D)[0]) is not None


def test_binding_without_a_context_is_ignored(egl_scene):
    surface = pbuffer(egl_scene)
    egl.release_current()
    assert eglBindTexImage(egl_scene.display.handle, surface.handle, EGL_BACK_BUFFER)
    assert eglBindTexImage(egl_scene.display.handle, surface.handle, EGL_BACK_BUFFER)
