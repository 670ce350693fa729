"""Contexts: their kinds, sharing, binding and loss (2.6, 3.7)."""

import pytest
from OpenGL import GLES2

import egl
from egl.api import *
from support import BLUE, ES_2, GREEN, RED, colours, failed_with, gl

CORE = {"context_opengl_profile_mask": EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT}


@pytest.mark.parametrize(
    ("api", "version", "attributes", "words"),
    [
        (EGL_OPENGL_ES_API, 2, {}, "OpenGL ES "),
        (EGL_OPENGL_ES_API, (3, 1), {"context_opengl_robust_access": 1}, "OpenGL ES 3."),
        (EGL_OPENGL_ES_API, 2, {"context_opengl_no_error": 1}, "OpenGL ES "),
        (EGL_OPENGL_API, 1, {}, "Compatibility Profile"),
        (EGL_OPENGL_API, (3, 3), CORE, "Core Profile"),
    ],
)
def test_each_kind_of_context_draws_to_a_window(egl_scene, api, version, attributes, words):
    context = egl_scene.display.create_context(egl_scene.config, version, api=api, **attributes)
    with context.current(egl_scene.surface):
        assert words in gl.version()
        gl.clear(GREEN)
        egl_scene.surface.swap_buffers()
    assert colours(egl_scene.screenshot()) == {GREEN}
    assert context.query(EGL_CONTEXT_CLIENT_TYPE) == api
    assert egl.current_context() is egl_scene.context


def test_desktop_gl_may_name_the_back_buffer(egl_scene):
    with egl_scene.display.create_context(egl_scene.config, api=EGL_OPENGL_API).current(
        egl_scene.surface
    ):
        gl.raw("glDrawBuffer", int(GLES2.GL_BACK))
        gl.clear(BLUE)
        assert gl.raw("glGetError") == 0
        egl_scene.surface.swap_buffers()
    assert colours(egl_scene.screenshot()) == {BLUE}


def test_a_context_is_for_the_bound_api(egl_scene):
    dpy, config = egl_scene.display.handle, egl_scene.config.handle
    context = eglCreateContext(dpy, config, EGL_NO_CONTEXT, ES_2)
    assert eglQueryContext(dpy, context, EGL_CONTEXT_CLIENT_VERSION) == 2
    assert eglQueryContext(dpy, context, EGL_CONFIG_ID) == egl_scene.config.config_id
    assert eglBindAPI(EGL_OPENGL_API) and eglQueryAPI() == EGL_OPENGL_API
    desktop = eglCreateContext(dpy, config, EGL_NO_CONTEXT, None)
    assert eglQueryContext(dpy, desktop, EGL_CONTEXT_CLIENT_TYPE) == EGL_OPENGL_API


def test_shared_objects_outlive_the_context_that_made_them(egl_scene):
    display, texture = egl_scene.display, gl.new_texture(BLUE)
    sharing = display.create_context(egl_scene.config, share=egl_scene.context)
    egl_scene.context.close()
    with display.create_context(egl_scene.config).current():
        assert not GLES2.glIsTexture(texture)
    with sharing.current():
        assert colours(gl.texels(texture)) == {BLUE}


def test_draw_and_read_may_be_different_surfaces(egl_scene):
    source = egl_scene.display.create_pbuffer_surface(egl_scene.config, 4, 4)
    with egl_scene.context.current(source):
        egl_scene.clear(BLUE)
    egl_scene.context.make_current(egl_scene.surface, source)
    egl_scene.clear(RED)
    egl_scene.surface.swap_buffers()
    assert (colours(gl.read_rgba()), colours(egl_scene.screenshot())) == ({BLUE}, {RED})
    assert [eglGetCurrentSurface(each) for each in (EGL_DRAW, EGL_READ)] == [
        egl_scene.surface.handle,
        source.handle,
    ]
    assert eglGetCurrentDisplay() == egl_scene.display.handle


def test_only_the_first_binding_sets_viewport_and_scissor(egl_scene):
    egl_scene.context.make_current(egl_scene.display.create_pbuffer_surface(egl_scene.config, 4, 4))
    assert (
        gl.integers(GLES2.GL_VIEWPORT, 4) == gl.integers(GLES2.GL_SCISSOR_BOX, 4) == [0, 0, 64, 48]
    )


def test_a_context_with_no_config_fits_every_surface(headless):
    context = headless.create_context(None)
    assert context.query(EGL_CONFIG_ID) == 0
    for config in headless.configs:
        with headless.create_pbuffer_surface(config, 2, 2) as surface, context.current(surface):
            gl.clear(GREEN)
            assert colours(surface.read_pixels()) == {GREEN}


def test_lost_contexts_are_reported_and_replaced(egl_scene):
    display, config, surface = egl_scene.display, egl_scene.config, egl_scene.surface
    idle = display.create_context(config)
    egl_scene.clear(RED)
    display.lose_contexts()
    gl.clear(BLUE)
    assert colours(surface.read_pixels()) == {RED}
    dpy, handle = display.handle, surface.handle
    assert failed_with(EGL_CONTEXT_LOST, eglSwapBuffers(dpy, handle))
    assert failed_with(EGL_CONTEXT_LOST, eglCopyBuffers(dpy, handle, 0))
    assert failed_with(EGL_CONTEXT_LOST, eglMakeCurrent(dpy, handle, handle, idle.handle))
    assert eglDestroyContext(dpy, idle.handle) and eglDestroyContext(dpy, egl_scene.context.handle)
    display.create_context(config).make_current(surface)
    egl_scene.clear(GREEN)
    surface.swap_buffers()
    assert colours(egl_scene.screenshot()) == {GREEN}
