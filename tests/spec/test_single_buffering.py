"""Single-buffered windows (2.2.2, 3.5.1), and EGL_KHR_mutable_render_buffer."""

import pytest

import egl
from egl.api import *
from egl.observer import Observer, observers, synchronize_window
from support import BLUE, GREEN, RED, colours, failed_with, gl

GL_FRONT = 0x0404
on_headless = pytest.mark.egl_platforms("headless")


def flush():
    gl.raw("glFlush")


def shown(scene):
    synchronize_window(scene.surface)
    return colours(scene.screenshot())


def make_single(scene, api=EGL_OPENGL_ES_API):
    scene.surface.close()
    scene.surface = scene.display.create_window_surface(
        scene.config, scene.window, render_buffer=EGL_SINGLE_BUFFER
    )
    scene.context = scene.display.create_context(scene.config, api=api)
    scene.context.make_current(scene.surface)
    return scene


@pytest.fixture
def single(egl_scene):
    return make_single(egl_scene)


@pytest.fixture
def frames():
    """The colours of each frame that observers see. Like a strict run, it spoils what it may."""

    class Recorder(Observer):
        def presenting(self, surface, frame):
            seen.append(colours(frame.to_rgba()))

        def presented(self, surface):
            synchronize_window(surface)

        def filler(self, size):
            return egl.platform.Buffer(size, egl.platform.XRGB8888)

    seen = []
    observers.append(recorder := Recorder())
    yield seen
    observers.remove(recorder)


@pytest.mark.parametrize("api", [EGL_OPENGL_API, EGL_OPENGL_ES_API])
def test_drawing_shows_at_every_kind_of_flush(egl_scene, api):
    scene = make_single(egl_scene, api)
    assert scene.surface.query(EGL_RENDER_BUFFER) == EGL_SINGLE_BUFFER
    assert scene.context.query(EGL_RENDER_BUFFER) == EGL_SINGLE_BUFFER
    if api == EGL_OPENGL_API:
        gl.raw("glDrawBuffer", GL_FRONT)
    flushes = [flush, lambda: gl.raw("glFinish"), eglWaitClient, scene.surface.swap_buffers]
    flushes += [lambda: scene.display.create_fence().wait(), egl.release_current]
    for number, action in enumerate(flushes, start=1):
        gl.clear(colour := (40 * number, 0, 255))
        action()
        assert shown(scene) == {colour}, number
    assert scene.context.query(EGL_RENDER_BUFFER) == EGL_NONE


def test_the_render_buffer_changes_at_the_next_swap(egl_scene):
    surface, context = egl_scene.surface, egl_scene.context
    assert "EGL_KHR_mutable_render_buffer" in egl_scene.display.extensions
    assert egl_scene.config.surface_type & EGL_MUTABLE_RENDER_BUFFER_BIT_KHR
    gl.clear(BLUE)
    surface.swap_buffers()
    for old, new, colour in (
        (EGL_BACK_BUFFER, EGL_SINGLE_BUFFER, RED),
        (EGL_SINGLE_BUFFER, EGL_BACK_BUFFER, GREEN),
    ):
        surface.set(EGL_RENDER_BUFFER, new)
        assert (surface.query(EGL_RENDER_BUFFER), context.query(EGL_RENDER_BUFFER)) == (new, old)
        gl.clear(colour)
        flush()
        assert shown(egl_scene) == {BLUE if old == EGL_BACK_BUFFER else colour}
        surface.swap_buffers()
        assert (shown(egl_scene), context.query(EGL_RENDER_BUFFER)) == ({colour}, new)
        assert surface.buffer_age == 0
        gl.clear(BLUE)
        flush()
        assert shown(egl_scene) == {BLUE if new == EGL_SINGLE_BUFFER else colour}


@on_headless
def test_only_a_window_changes_its_render_buffer(egl_scene):
    dpy, window = egl_scene.display.handle, egl_scene.surface
    pbuffer = egl_scene.display.create_pbuffer_surface(egl_scene.config, 2, 2)
    for surface, value, code in (
        (pbuffer, EGL_SINGLE_BUFFER, EGL_BAD_MATCH),
        (window, EGL_NONE, EGL_BAD_PARAMETER),
    ):
        assert failed_with(code, eglSurfaceAttrib(dpy, surface.handle, EGL_RENDER_BUFFER, value))
        assert surface.query(EGL_RENDER_BUFFER) == EGL_BACK_BUFFER


@on_headless
def test_a_flush_of_something_new_is_a_frame_and_the_picture_stays(frames, single):
    egl.release_current()
    assert single.window.native.frame is None
    single.context.make_current(single.surface)
    single.clear(RED)
    flush()
    single.clear(BLUE, (0, 0, 4, 4))
    flush()
    egl.wait_client()
    egl.release_current()
    assert frames == [{RED}, {RED, BLUE}]
    assert single.window.native.video_frames == 0


@pytest.mark.egl_platforms("headless", "x11")
def test_it_follows_its_window_with_no_swap(single):
    single.clear(RED)
    single.resize(80, 60)
    flush()
    assert single.surface.size == (80, 60)
    assert colours(single.surface.read_pixels()[:48, :64]) == {RED}
    single.clear(GREEN)
    flush()
    assert shown(single) == {GREEN}


@pytest.mark.egl_platforms("x11")
def test_native_drawing_stays_until_gl_draws_and_an_uncovered_window_is_filled(single):
    window = single.rig.client.create_resource_object("window", single.window.native)
    single.clear(RED)
    egl.wait_client()
    window.fill_rectangle(window.create_gc(foreground=0xFF), 0, 0, 4, 4)
    single.rig.client.sync()
    egl.wait_native()
    flush()
    assert shown(single) == {RED, BLUE}
    window.unmap()
    window.map()
    single.rig.client.sync()
    synchronize_window(single.surface)
    single.clear(RED)
    flush()
    assert shown(single) == {RED}


@on_headless
def test_a_lost_window_is_reported_at_the_wait_and_never_stops_a_release(single):
    single.window.native.destroy()
    single.clear(RED)
    assert failed_with(EGL_BAD_CURRENT_SURFACE, eglWaitClient())
    single.clear(BLUE)
    egl.release_current()
    assert egl.current_context() is None
