"""Displays, devices and debug output."""

import pytest

import egl
from egl.api import *
from support import failed_with, gl


def test_the_same_request_gives_the_same_display(egl_rig):
    default = eglGetDisplay(EGL_DEFAULT_DISPLAY)
    assert default == eglGetDisplay(None) != EGL_NO_DISPLAY
    surfaceless = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, None)
    assert (
        surfaceless
        == eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, 0, [EGL_NONE])
        != default
    )


def test_a_display_describes_itself(egl_display):
    dpy = egl_display.handle
    assert eglInitialize(dpy) == (1, 5)
    assert eglQueryString(dpy, EGL_VENDOR) == "pyegl"
    assert eglQueryString(dpy, EGL_VERSION).startswith("1.5 ")
    assert eglQueryString(dpy, EGL_CLIENT_APIS) == "OpenGL OpenGL_ES OpenVG"
    of_client = set(eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS).split())
    assert "EGL_EXT_platform_base" in of_client
    assert "EGL_KHR_fence_sync" in egl_display.extensions
    assert not of_client & set(egl_display.extensions)
    assert "EGL_MESA_drm_image" not in egl_display.extensions  # The driver's own stay hidden.


@pytest.mark.egl_platforms("x11", "wayland")
def test_the_default_is_the_first_platform_that_connects(egl_platform, egl_rig, monkeypatch):
    monkeypatch.delenv("EGL_PLATFORM")
    with egl.Display() as display:
        assert display.platform == egl_platform
    monkeypatch.setenv("EGL_PLATFORM", "surfaceless")
    with egl.Display() as display:
        assert display.platform == "headless"


def test_a_platform_asked_for_by_name_never_falls_back(monkeypatch):
    with egl.Display() as display:
        assert display.platform == "headless"
    with pytest.raises(egl.NotInitialized, match=r"DISPLAY is not set.*xvfb"):
        egl.Display(platform="x11")
    for name in ("wayland", "nonsense"):
        monkeypatch.setenv("EGL_PLATFORM", name)
        assert failed_with(EGL_NOT_INITIALIZED, eglInitialize(eglGetDisplay(EGL_DEFAULT_DISPLAY)))


def test_a_display_that_tracks_references_ends_with_the_last():
    tracking = [EGL_TRACK_REFERENCES_KHR, EGL_TRUE]
    for attributes, survives in ((tracking, True), (None, False)):
        dpy = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, None, attributes)
        assert eglInitialize(dpy) and eglInitialize(dpy)
        assert eglQueryDisplayAttribKHR(dpy, EGL_TRACK_REFERENCES_KHR) == survives
        assert eglTerminate(dpy)
        assert bool(eglGetConfigs(dpy)) == survives
        assert eglTerminate(dpy) and eglTerminate(dpy)
        assert failed_with(EGL_NOT_INITIALIZED, eglGetConfigs(dpy))


def test_a_chosen_device_does_the_drawing(egl_rig):
    [device] = [each for each in egl.devices() if "EGL_MESA_device_software" in each.extensions]
    assert device.handle in eglQueryDevicesEXT()
    with egl.Display(device=device) as display, display.create_context(None).current():
        assert eglQueryDisplayAttribEXT(display.handle, EGL_DEVICE_EXT) == device.handle
        assert display.renderer == device.renderer
        assert gl.version().startswith("OpenGL ES")
    dpy = eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device.handle)
    assert eglInitialize(dpy) and eglTerminate(dpy)


def test_the_debug_callback_gets_sentences_and_labels(headless):
    dpy, heard = headless.handle, []
    surface = headless.create_pbuffer_surface(headless.configs[0], 1, 1).handle
    assert eglLabelObjectKHR(None, EGL_OBJECT_THREAD_KHR, None, 1) == EGL_SUCCESS
    assert eglLabelObjectKHR(dpy, EGL_OBJECT_DISPLAY_KHR, dpy, 2) == EGL_SUCCESS
    assert eglLabelObjectKHR(dpy, EGL_OBJECT_SURFACE_KHR, surface, 3) == EGL_SUCCESS
    assert eglLabelObjectKHR(dpy, EGL_OBJECT_CONTEXT_KHR, surface, 3) == EGL_BAD_PARAMETER
    assert eglDebugMessageControlKHR(print, [EGL_WIDTH, 1]) == EGL_BAD_ATTRIBUTE
    try:
        assert eglDebugMessageControlKHR(lambda *message: heard.append(message)) == EGL_SUCCESS
        assert failed_with(EGL_BAD_SURFACE, eglSwapBuffers(dpy, surface))
        eglCreatePbufferSurface(dpy, headless.configs[0].handle, [EGL_WIDTH, 1 << 20])
        eglDebugMessageControlKHR(print, [EGL_DEBUG_MSG_ERROR_KHR, EGL_FALSE])
        assert eglQueryDebugKHR(EGL_DEBUG_MSG_ERROR_KHR) == EGL_FALSE
    finally:
        eglDebugMessageControlKHR(None)
    assert eglQueryDebugKHR(EGL_DEBUG_MSG_ERROR_KHR) == EGL_TRUE
    assert [message[:5] for message in heard] == [
        (EGL_BAD_SURFACE, "eglSwapBuffers", EGL_DEBUG_MSG_ERROR_KHR, 1, 3),
        (EGL_BAD_ALLOC, "eglCreatePbufferSurface", EGL_DEBUG_MSG_CRITICAL_KHR, 1, 2),
    ]
    assert "make it current first" in heard[0][5]
