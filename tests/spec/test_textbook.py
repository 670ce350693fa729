"""The sequences that a textbook teaches a newcomer."""

from egl.api import *
from support import ES_2, GREEN, colours, gl

WANTED = [EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT, EGL_RED_SIZE, 5, EGL_GREEN_SIZE, 6]
WANTED += [EGL_BLUE_SIZE, 5, EGL_DEPTH_SIZE, 1]


def test_from_nothing_to_a_frame_in_a_window(egl_display, egl_rig):
    dpy = egl_display.handle
    config = eglChooseConfig(dpy, [*WANTED, EGL_NONE])[0]
    described = egl_display.choose_config(config_id=eglGetConfigAttrib(dpy, config, EGL_CONFIG_ID))
    window = egl_rig.open_window(egl_display, (40, 30), described)
    back_buffered = [EGL_RENDER_BUFFER, EGL_BACK_BUFFER, EGL_NONE]
    surface = eglCreateWindowSurface(dpy, config, window.native, back_buffered)
    context = eglCreateContext(dpy, config, EGL_NO_CONTEXT, ES_2)
    assert eglMakeCurrent(dpy, surface, surface, context)
    gl.clear(GREEN)
    assert (
        eglSwapBuffers(dpy, surface) and eglWaitClient() and eglWaitNative(EGL_CORE_NATIVE_ENGINE)
    )
    assert colours(egl_rig.screenshot(window)) == {GREEN}


def test_from_nothing_to_a_pbuffer(egl_rig):
    dpy = eglGetDisplay(EGL_DEFAULT_DISPLAY)
    assert eglInitialize(dpy) >= (1, 4)
    config = eglChooseConfig(dpy, [EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, *WANTED, EGL_NONE])[0]
    size = [EGL_WIDTH, 512, EGL_HEIGHT, 512, EGL_LARGEST_PBUFFER, EGL_TRUE, EGL_NONE]
    pbuffer = eglCreatePbufferSurface(dpy, config, size)
    assert [eglQuerySurface(dpy, pbuffer, side) for side in (EGL_WIDTH, EGL_HEIGHT)] == [512, 512]
    assert eglMakeCurrent(
        dpy, pbuffer, pbuffer, eglCreateContext(dpy, config, EGL_NO_CONTEXT, ES_2)
    )
    gl.clear(GREEN)
    assert colours(gl.read_rgba(512, 512)) == {GREEN}
    assert eglTerminate(dpy)
