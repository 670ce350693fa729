"""Sync objects and images."""

import ctypes
from concurrent.futures import ThreadPoolExecutor

import pytest
from OpenGL import GLES2

from egl.api import *
from support import BLUE, GREEN, RED, colours, eventually, gl, in_thread

TEXTURE_2D = int(GLES2.GL_TEXTURE_2D)


def test_a_fence_is_signalled_for_any_thread(egl_scene):
    dpy = egl_scene.display.handle
    egl_scene.clear(RED)
    fence = eglCreateSyncKHR(dpy, EGL_SYNC_FENCE_KHR, None)
    assert eglWaitSyncKHR(dpy, fence, 0)
    gl.raw("glFlush")
    assert (
        in_thread(lambda: eglClientWaitSyncKHR(dpy, fence, 0, EGL_FOREVER_KHR))
        == EGL_CONDITION_SATISFIED
    )
    names = EGL_SYNC_TYPE, EGL_SYNC_STATUS, EGL_SYNC_CONDITION
    assert [eglGetSyncAttribKHR(dpy, fence, name) for name in names] == [
        EGL_SYNC_FENCE,
        EGL_SIGNALED,
        EGL_SYNC_PRIOR_COMMANDS_COMPLETE,
    ]
    assert eglDestroySyncKHR(dpy, fence)


@pytest.mark.parametrize("release", ["signal and reset", "destroy", "terminate"])
def test_a_reusable_sync_releases_those_who_wait(headless, release):
    dpy, sync = headless.handle, headless.create_reusable_sync()
    assert eglClientWaitSync(dpy, sync.handle, 0, 1000) == EGL_TIMEOUT_EXPIRED
    with ThreadPoolExecutor() as pool:
        waiter = pool.submit(eglClientWaitSync, dpy, sync.handle, 0, EGL_FOREVER)
        eventually(lambda: sync._state.signal._cond._waiters)
        if release == "signal and reset":
            assert eglSignalSyncKHR(dpy, sync.handle, EGL_SIGNALED)
            assert eglSignalSyncKHR(dpy, sync.handle, EGL_UNSIGNALED)
            assert not sync.signaled
        else:
            (sync if release == "destroy" else headless).close()
        assert waiter.result() == EGL_CONDITION_SATISFIED


def test_a_texture_image_joins_contexts_that_share_nothing(egl_scene):
    display, source = egl_scene.display, gl.new_texture(GREEN)
    image = eglCreateImageKHR(
        display.handle, egl_scene.context.handle, EGL_GL_TEXTURE_2D_KHR, source
    )
    with display.create_context(None).current():
        sibling = gl.new_texture()
        gl.raw("glEGLImageTargetTexture2DOES", TEXTURE_2D, ctypes.c_void_p(image))
        assert eglDestroyImageKHR(display.handle, image)
        assert colours(gl.texels(sibling, 4, 4)) == {GREEN}
        gl.raw("glEGLImageTargetTexture2DOES", TEXTURE_2D, ctypes.c_void_p(image))
        assert gl.raw("glGetError") == GLES2.GL_INVALID_VALUE


def test_drawing_to_a_renderbuffer_image_shows_in_its_sibling(egl_scene):
    GLES2.glBindRenderbuffer(GLES2.GL_RENDERBUFFER, source := int(GLES2.glGenRenderbuffers(1)))
    GLES2.glRenderbufferStorage(GLES2.GL_RENDERBUFFER, 0x8058, 4, 4)  # GL_RGBA8
    image = egl_scene.display.create_image(egl_scene.context, EGL_GL_RENDERBUFFER, source)
    with egl_scene.display.create_context(None).current():
        GLES2.glBindRenderbuffer(GLES2.GL_RENDERBUFFER, target := GLES2.glGenRenderbuffers(1))
        image.bind_renderbuffer()
        GLES2.glBindFramebuffer(GLES2.GL_FRAMEBUFFER, GLES2.glGenFramebuffers(1))
        GLES2.glFramebufferRenderbuffer(
            GLES2.GL_FRAMEBUFFER, GLES2.GL_COLOR_ATTACHMENT0, GLES2.GL_RENDERBUFFER, target
        )
        gl.clear(BLUE)
    texture = gl.new_texture()
    image.bind_texture()
    assert colours(gl.texels(texture, 4, 4)) == {BLUE}


@pytest.mark.egl_platforms("headless")
def test_an_image_handle_given_straight_to_the_driver_is_an_error_and_no_crash(egl_scene):
    from egl.driver import call

    image = egl_scene.display.create_image(
        egl_scene.context, EGL_GL_TEXTURE_2D, gl.new_texture(RED)
    )
    call("glEGLImageTargetTexture2DOES", TEXTURE_2D, image.handle, 0)
    assert gl.raw("glGetError") == GLES2.GL_INVALID_VALUE
