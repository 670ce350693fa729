"""Past a limit, and out of resources."""

import itertools
import os
import resource
import signal
from contextlib import contextmanager

import pytest

import egl
from egl.api import *
from egl.base import limits
from support import GREEN, colours, failed_with, gl, in_process, status_kilobytes


@contextmanager
def capped(kind, value):
    soft, hard = resource.getrlimit(kind)
    resource.setrlimit(kind, (value, hard))
    try:
        yield
    finally:
        resource.setrlimit(kind, (soft, hard))


def little_memory():
    return capped(resource.RLIMIT_AS, (status_kilobytes("VmSize") + 100_000) * 1024)


def start():
    display = egl.Display()
    window = display.open_window(32, 32, config := display.choose_config(red_size=8, depth_size=24))
    display.create_context(config).make_current(
        surface := display.create_window_surface(config, window)
    )
    surface.swap_interval = 0
    assert_usable(surface)
    return display, config, window, surface


def assert_usable(surface):
    gl.clear(GREEN)
    assert colours(surface.read_pixels()) == {GREEN}
    surface.swap_buffers()


def ask_for_too_much():
    display, config, _, surface = start()
    dpy, huge = display.handle, 2**31 - 1
    with little_memory(), capped(resource.RLIMIT_CPU, int(sum(os.times()[:2])) + 10):
        for size in ((huge, huge), (limits.MAX_SIDE + 1, 1), (limits.MAX_SIDE, limits.MAX_SIDE)):
            attributes = [EGL_WIDTH, size[0], EGL_HEIGHT, size[1]]
            assert failed_with(
                EGL_BAD_ALLOC, eglCreatePbufferSurface(dpy, config.handle, attributes)
            )
        assert eglChooseConfig(dpy, [EGL_RED_SIZE, 8] * limits.MAX_ATTRIBUTES)
        assert failed_with(
            EGL_BAD_ATTRIBUTE, eglChooseConfig(dpy, itertools.cycle([EGL_RED_SIZE, 8]))
        )
        most = [(n % 32, n // 32 % 32, 1, 1) for n in range(limits.MAX_DAMAGE_RECTANGLES)]
        assert eglSwapBuffersWithDamageKHR(dpy, surface.handle, most)
        assert eglSwapBuffersWithDamageKHR(
            dpy, surface.handle, [(huge, -huge, huge, huge), (0, 0, -1, -1)]
        )
        assert failed_with(
            EGL_BAD_PARAMETER,
            eglSwapBuffersWithDamageKHR(dpy, surface.handle, itertools.cycle(most)),
        )
    assert_usable(surface)


def run_out_of_memory():
    display, config, window, surface = start()
    with little_memory():
        with pytest.raises(egl.BadAlloc):
            display.create_pbuffer_surface(config, 8000, 8000)
        assert (
            0
            < display.create_pbuffer_surface(config, 8000, 8000, largest_pbuffer=True).size[0]
            < 8000
        )
        window.resize(8000, 8000)
        with pytest.raises(egl.BadAlloc):
            surface.swap_buffers()
        assert surface.size == (32, 32)
        window.resize(32, 32)
        assert_usable(surface)


def run_out_for_a_new_buffer(kind):
    """A cap on file sizes stands in for shared memory running out."""
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    display, _, window, surface = start()
    window.resize(40, 40)
    surface.swap_buffers()
    with capped(getattr(resource, kind), 3):
        with pytest.raises(egl.BadAlloc):
            surface.swap_buffers()
        if kind == "RLIMIT_NOFILE":
            with pytest.raises(egl.BadAlloc):
                egl.Display(platform=display.platform)
    assert_usable(surface)


@pytest.mark.parametrize("trial", [ask_for_too_much, run_out_of_memory])
def test_refusal_is_quick_and_leaves_the_surface_usable(egl_rig, trial):
    assert in_process(trial) == ""


@pytest.mark.egl_platforms("x11", "wayland")
@pytest.mark.parametrize("kind", ["RLIMIT_NOFILE", "RLIMIT_FSIZE"])
def test_no_descriptors_or_no_shared_memory_is_a_bad_alloc(egl_rig, kind):
    assert in_process(run_out_for_a_new_buffer, kind) == ""


def test_a_window_that_grows_past_the_limit_keeps_its_old_surface(egl_scene):
    egl_scene.resize(limits.MAX_SIDE, 5000)
    with pytest.raises(egl.BadAlloc, match="too large"):
        egl_scene.surface.swap_buffers()
    egl_scene.resize(64, 48)
    assert_usable(egl_scene.surface)
    assert colours(egl_scene.screenshot()) == {GREEN}
