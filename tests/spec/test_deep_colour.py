"""Pbuffers of 10 bits a channel, and of half floats (EGL_EXT_pixel_format_float)."""

import ctypes

import numpy
import pytest
from OpenGL import GLES2

from egl.tokens import *
from support import gl
from support.system import system_can

FIXED, FLOAT = EGL_COLOR_COMPONENT_TYPE_FIXED_EXT, EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT
# A colour that eight bits cannot hold, and what they make of it.
COLOURS = {
    FIXED: ((513 / 1023, 1 / 1023, 1022 / 1023, 2 / 3), [128, 0, 255, 170]),
    FLOAT: ((1000.5, -2.25, 0.25 + 2**-12, 0.75), [255, 0, 64, 191]),
}


def clear(colour):
    gl.raw("glClearColor", *map(ctypes.c_float, colour))
    gl.raw("glClear", int(GLES2.GL_COLOR_BUFFER_BIT))


def deep_configs(display, kind, **more):
    configs = display.choose_configs(
        surface_type=EGL_PBUFFER_BIT, red_size=10, color_component_type=kind, **more
    )
    return {(each.alpha_size, each.samples): each for each in configs}.values()


def lacks(display, kind):
    """Floats must be offered exactly where the system can store them."""
    has_floats = system_can("store floats")
    assert ("EGL_EXT_pixel_format_float" in display.extensions) == has_floats
    assert any(config.red_size == 16 for config in display.configs) == has_floats
    return kind == FLOAT and not has_floats


@pytest.mark.parametrize("api", [EGL_OPENGL_ES_API, EGL_OPENGL_API])
@pytest.mark.parametrize("kind", [FIXED, FLOAT])
def test_read_pixels_gives_bytes_or_all_that_was_stored(headless, kind, api):
    if lacks(headless, kind):
        return
    (colour, as_bytes), configs = COLOURS[kind], deep_configs(headless, kind)
    assert len(configs) >= 3
    for config in configs:
        surface = headless.create_pbuffer_surface(config, 3, 2)
        with headless.create_context(config, api=api).current(surface):
            clear((0, 0, 0, 1))
            gl.raw("glEnable", int(GLES2.GL_SCISSOR_TEST))
            gl.raw("glScissor", 0, 1, 3, 1)
            clear(colour)
        precise, plain = surface.read_pixels(full_precision=True), surface.read_pixels()
        assert (precise.dtype, plain.dtype) == (numpy.float32, numpy.uint8)
        top = colour if config.alpha_size else (*colour[:3], 1)
        assert numpy.allclose(precise, [[top] * 3, [(0, 0, 0, 1)] * 3], rtol=1e-6), config
        assert plain[0, 0].tolist() == (as_bytes if config.alpha_size else [*as_bytes[:3], 255])


def test_full_precision_suits_ordinary_and_empty_surfaces_too(headless):
    for config, green in (
        (headless.choose_config(red_size=8), 0.2),
        (headless.choose_config(), 13 / 63),
    ):
        surface = headless.create_pbuffer_surface(config, 1, 1)
        with headless.create_context(config).current(surface):
            clear((1, green, 0, 1))
        assert numpy.allclose(surface.read_pixels(full_precision=True), (1, green, 0, 1))
    for config in (headless.configs[0], *deep_configs(headless, FLOAT)):
        empty = headless.create_pbuffer_surface(config, 0, 0)
        assert (
            empty.read_pixels(full_precision=True).shape == empty.read_pixels().shape == (0, 0, 4)
        )


@pytest.mark.parametrize("format", [EGL_TEXTURE_RGB, EGL_TEXTURE_RGBA])
@pytest.mark.parametrize("kind", [FIXED, FLOAT])
def test_a_texture_keeps_the_precision_of_its_pbuffer(headless, kind, format):
    if lacks(headless, kind):
        return
    colour, (config, *_) = COLOURS[kind][0], deep_configs(headless, kind, alpha_size=1)
    source = headless.create_pbuffer_surface(
        config, 1, 1, texture_format=format, texture_target=EGL_TEXTURE_2D
    )
    target, context = (
        headless.create_pbuffer_surface(config, 1, 1),
        headless.create_context(config, 3),
    )
    context.make_current(source)
    clear(colour)
    context.make_current(target)
    texture = gl.new_texture()
    source.bind_texture()
    reading = 0x8CA8  # GL_READ_FRAMEBUFFER
    GLES2.glBindFramebuffer(reading, GLES2.glGenFramebuffers(1))
    GLES2.glFramebufferTexture2D(
        reading, GLES2.GL_COLOR_ATTACHMENT0, GLES2.GL_TEXTURE_2D, texture, 0
    )
    box = (0, 0, 1, 1)
    gl.raw("glBlitFramebuffer", *box, *box, int(GLES2.GL_COLOR_BUFFER_BIT), int(GLES2.GL_NEAREST))
    expected = colour if format == EGL_TEXTURE_RGBA else (*colour[:3], 1)
    assert numpy.allclose(target.read_pixels(full_precision=True), expected, rtol=1e-6)


def test_a_request_that_eight_bits_satisfy_gets_eight(egl_display):
    for surface_type in (EGL_WINDOW_BIT, EGL_PBUFFER_BIT, 0, EGL_DONT_CARE):
        for sizes in ({"red_size": 1}, {"red_size": 8, "alpha_size": 1}, {"buffer_size": 25}):
            config = egl_display.choose_config(
                surface_type=surface_type, color_component_type=EGL_DONT_CARE, **sizes
            )
            assert config.red_size == 8 and config.surface_type & EGL_WINDOW_BIT
    is_deep = [config.red_size > 8 for config in egl_display.configs]
    assert is_deep == sorted(is_deep)  # They take no other config's ID.
