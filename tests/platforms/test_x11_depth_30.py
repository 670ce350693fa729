"""X11 screens with ten bits a channel."""

import numpy
import pytest
from Xlib import X

import egl
from egl.tokens import *
from egl_tools.rigs.x11 import X11Rig
from support import gl, pyegl, quietly

LEVELS = (513, 1, 1022)  # Eight bits hold none of them.


@pytest.fixture(scope="module")
def server():
    with (rig := X11Rig(depth=30)).serve() as variables:
        yield rig.client, variables


@pytest.fixture
def x11(server, lead_to):
    lead_to(server[1] | {"EGL_PLATFORM": "x11"})
    return server[0]


@pytest.fixture
def display(x11):
    with egl.Display(x11) as display:
        yield display


def clear(levels):
    gl.clear([255 * level / 1023 for level in levels])


def levels_in(drawable, size, masks=(0x3FF << 20, 0x3FF << 10, 0x3FF)):
    data = drawable.get_image(0, 0, *size, X.ZPixmap, 0xFFFFFFFF).data
    words = numpy.frombuffer(data.encode() if isinstance(data, str) else data, "<u4").tolist()
    return {tuple((word & mask) // (mask & -mask) for mask in masks) for word in words}


def test_every_kind_of_deep_window_shows_all_ten_bits(x11, display):
    assert display.choose_config(red_size=8).native_visual_id == x11.screen().root_visual
    visuals = {v.visual_id: v for depth in x11.screen().allowed_depths for v in depth.visuals}
    configs = display.choose_configs(red_size=10)
    kinds = {(each.native_visual_id, each.alpha_size, each.samples): each for each in configs}
    assert len(kinds) >= 6
    for config in kinds.values():
        with (
            display.open_window(9, 5, config) as window,
            display.create_window_surface(config, window) as surface,
            display.create_context(config).current(surface),
        ):
            clear(LEVELS)
            surface.swap_buffers()
            egl.wait_client()
            theirs, visual = (
                x11.create_resource_object("window", window.native),
                visuals[config.native_visual_id],
            )
            masks = visual.red_mask, visual.green_mask, visual.blue_mask
            assert levels_in(theirs, (9, 5), masks) == {LEVELS}, config


def test_a_preserved_window_keeps_them_through_a_resize(x11, display):
    config = display.choose_config(red_size=10)
    window = x11.screen().root.create_window(0, 0, 9, 5, 0, X.CopyFromParent)
    window.map()
    surface = display.create_window_surface(config, window)
    surface.set(EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED)
    with display.create_context(config).current(surface):
        clear(LEVELS)
        window.configure(width=20)
        surface.swap_buffers()
        surface.swap_buffers()
        assert (surface.size, levels_in(window, (9, 5))) == ((20, 5), {LEVELS})
    window.destroy()


def test_pixmap_surfaces_images_and_copies_keep_them(x11, display):
    pixmap, other = (x11.screen().root.create_pixmap(9, 5, 30) for _ in range(2))
    pixmap.fill_rectangle(pixmap.create_gc(foreground=513 << 20 | 1 << 10 | 1022), 0, 0, 9, 5)
    config = display.choose_config(surface_type=EGL_PIXMAP_BIT, match_native_pixmap=pixmap)
    surface = display.create_pixmap_surface(config, pixmap)
    with display.create_context(config).current(surface):
        surface.copy_to(other)
        assert levels_in(other, (9, 5)) == {LEVELS}
        clear((2, 515, 7))
        egl.wait_client()
        assert levels_in(pixmap, (9, 5)) == {(2, 515, 7)}
        gl.new_texture()
        display.create_image(None, EGL_NATIVE_PIXMAP_KHR, other).bind_texture()
        gl.raw("glCopyTexSubImage2D", 0x0DE1, 0, 0, 0, 0, 0, 9, 1)
        egl.wait_client()
        assert (levels_in(other, (9, 1)), len(levels_in(other, (9, 5)))) == ({(2, 515, 7)}, 2)


def test_a_c_program_shows_them(x11, client):
    assert quietly(pyegl("run", "--", client("surfaces"), "depth_30")) == "done\n"
