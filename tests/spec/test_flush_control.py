"""EGL_KHR_context_flush_control."""

import pytest

import egl
from egl.tokens import *
from support import BLUE, RED, colours, gl

GL_CONTEXT_RELEASE_BEHAVIOR, GL_FLUSH = 0x82FB, 0x82FC
NONE, FLUSH = EGL_CONTEXT_RELEASE_BEHAVIOR_NONE_KHR, EGL_CONTEXT_RELEASE_BEHAVIOR_FLUSH_KHR


@pytest.mark.parametrize("api", [EGL_OPENGL_ES_API, EGL_OPENGL_API])
def test_gl_reports_the_behaviour_that_was_asked_for(headless, api):
    assert "EGL_KHR_context_flush_control" in headless.extensions
    config = headless.choose_config(red_size=8)
    for each in (config, None):
        for asked, reported in ((NONE, 0), (FLUSH, GL_FLUSH)):
            with headless.create_context(each, api=api, context_release_behavior=asked).current():
                assert gl.integers(GL_CONTEXT_RELEASE_BEHAVIOR) == [reported]
    with headless.create_context(config, api=api).current():
        assert gl.integers(GL_CONTEXT_RELEASE_BEHAVIOR) == [GL_FLUSH]
    for wrong in (EGL_NONE, EGL_DONT_CARE):
        with pytest.raises(egl.BadAttribute):
            headless.create_context(config, api=api, context_release_behavior=wrong)


def test_work_that_was_not_flushed_is_not_lost(egl_scene):
    lazy = egl_scene.display.create_context(egl_scene.config, context_release_behavior=NONE)
    pbuffer = egl_scene.display.create_pbuffer_surface(egl_scene.config, 4, 4)
    lazy.make_current(egl_scene.surface)
    gl.clear(RED)
    egl_scene.context.make_current(pbuffer)
    gl.clear(BLUE)
    lazy.make_current(egl_scene.surface)
    egl_scene.surface.swap_buffers()
    assert (colours(egl_scene.screenshot()), colours(pbuffer.read_pixels())) == ({RED}, {BLUE})
