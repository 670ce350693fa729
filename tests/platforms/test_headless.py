"""What is the headless platform's alone."""

import pytest

import egl
from egl_platforms.headless import HeadlessWindow
from support import RED, colours, gl


def test_a_window_of_ones_own_keeps_its_frame_and_can_be_destroyed(headless):
    window, config = HeadlessWindow(6, 4), headless.choose_config()
    surface = headless.create_window_surface(config, window)
    assert window.frame is None
    with headless.create_context(config).current(surface):
        gl.clear(RED)
        surface.swap_buffers()
        window.destroy()
        with pytest.raises(egl.BadNativeWindow):
            surface.swap_buffers()
    assert (window.frame.shape, colours(window.frame)) == ((4, 6, 4), {RED})


def test_a_simple_window_reports_its_resizes_and_refuses_nonsense(egl_scene):
    window = egl_scene.window
    window.resize(30, 20)
    assert (window.events(), window.events(), window.size) == ([egl.Resized(30, 20)], [], (30, 20))
    for size in ((0, 5), (5, -1), (1.5, 2), (10**6, 1)):
        with pytest.raises(egl.BadParameter):
            window.resize(*size)
    assert window.size == (30, 20)
