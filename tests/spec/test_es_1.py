"""OpenGL ES 1 works where the system's EGL has it, and is refused in words where that has not."""

import ctypes

import pytest
from OpenGL import GLES2

import egl
from egl.api import *
from support import GREEN, colours, gl
from support.system import system_can

GL_GENERATE_MIPMAP = 0x8191


def test_es_1_is_the_default_and_draws_and_generates_mipmaps(egl_scene):
    display, config = egl_scene.display, egl_scene.config
    if not system_can("run ES 1"):
        with pytest.raises(egl.BadMatch, match="OpenGL ES 1"):
            display.create_context(config, 1)
        return
    default = eglCreateContext(display.handle, config.handle, EGL_NO_CONTEXT, None)
    assert eglQueryContext(display.handle, default, EGL_CONTEXT_CLIENT_VERSION) == 1

    context = display.create_context(config, 1, share=egl_scene.context)
    with context.current(egl_scene.surface):
        assert "OpenGL ES-CM 1.1" in gl.version()
        gl.clear(GREEN)
        egl_scene.surface.swap_buffers()
    assert colours(egl_scene.screenshot()) == {GREEN}

    texture = {"texture_format": EGL_TEXTURE_RGB, "texture_target": EGL_TEXTURE_2D}
    pbuffer = display.create_pbuffer_surface(config, 4, 4, mipmap_texture=True, **texture)
    with context.current(pbuffer):
        gl.clear(GREEN)
        gl.raw("glGenTextures", 1, names := (ctypes.c_int * 1)())
        gl.raw("glBindTexture", int(GLES2.GL_TEXTURE_2D), names[0])
        gl.raw("glTexParameteri", int(GLES2.GL_TEXTURE_2D), GL_GENERATE_MIPMAP, 1)
        pbuffer.bind_texture()
        assert gl.raw("glGetError") == 0
    assert colours(gl.texels(names[0], level=2)) == {GREEN}
