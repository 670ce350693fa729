"""Ending in any order, or not at all, and forking."""

import itertools
import multiprocessing
import os
import sys
import threading
from contextlib import suppress

import pytest

import egl
from support import GREEN, colours, gl, in_process, in_thread, pyegl, quietly

on_servers = pytest.mark.egl_platforms("x11", "wayland")


def start():
    display = egl.Display()
    window = display.open_window(16, 16, config := display.choose_config(red_size=8))
    surface, context = display.create_window_surface(config, window), display.create_context(config)
    context.make_current(surface)
    surface.swap_interval = 0
    surface.swap_buffers()
    return display, window, surface, context


def draw():
    surface = start()[2]
    gl.clear(GREEN)
    return colours(surface.read_pixels())


def test_objects_close_in_every_order(egl_rig, capfd):
    for order in itertools.permutations(range(5)):
        objects = start()
        steps = [each.close for each in objects] + [egl.release_current]
        for step in order:
            steps[step]()
            with suppress(egl.Error):
                objects[2].swap_buffers()
        with pytest.raises(egl.NotInitialized):
            objects[2].swap_buffers()
    assert capfd.readouterr() == ("", "")


@on_servers
def test_a_c_program_tears_down_in_every_order(egl_rig, client):
    for order in ("", *map("".join, itertools.permutations("stwc"))):
        assert quietly(pyegl("run", "--", client("host"), "teardown", order)) == "done\n", order


def exit_with_everything_current(how):
    def swap_for_ever():
        surface = start()[2]
        started.set()
        while True:
            surface.swap_buffers()

    if how == "daemon":
        started = threading.Event()
        threading.Thread(target=swap_for_ever, daemon=True).start()
        started.wait()
    elif how == "thread":
        in_thread(start)
    start()
    print("exiting")
    sys.exit(0)


@pytest.mark.parametrize("how", ["main", "thread", "daemon"])
def test_exit_with_everything_still_current(egl_rig, how):
    assert in_process(exit_with_everything_current, how) == "exiting\n"


@on_servers
@pytest.mark.parametrize("scenario", ["exit_from_another_thread", "forks"])
def test_a_c_program(egl_rig, client, scenario):
    assert quietly(pyegl("run", "--", client("host"), scenario)) == "done\n"


def report():
    try:
        return draw()
    except egl.NotInitialized as error:
        return error.message


def fork_in_every_way():
    def in_pool(method):
        with multiprocessing.get_context(method).Pool(1) as pool:
            return pool.apply(report)

    assert in_pool("fork") == {GREEN}
    display, window, surface, context = start()
    assert "fork" in in_pool("fork")
    if (child := os.fork()) == 0:
        with pytest.raises(egl.NotInitialized, match="fork"):
            surface.swap_buffers()
        for each in (context, surface, window, display):
            each.close()
        sys.exit(0)
    assert os.waitpid(child, 0)[1] == 0
    assert in_pool("spawn") == {GREEN}
    window.resize(20, 30)
    surface.swap_buffers()
    print(surface.size)


def fork_before_any_context():
    display = egl.Display()
    config = display.choose_config(red_size=8)
    parents = display.open_window(16, 16, config)

    def draw_in(window):
        surface = display.create_window_surface(config, window)
        with display.create_context(config).current(surface):
            gl.clear(GREEN)
            surface.swap_buffers()
            egl.wait_client()
            print(colours(surface.read_pixels()) == {GREEN}, flush=True)
        display.close()

    for _ in range(2):
        if (child := os.fork()) == 0:
            with pytest.raises(egl.BadNativeWindow):
                parents.events()
            draw_in(display.open_window(8, 8, config))
            sys.exit(0)
        assert os.waitpid(child, 0)[1] == 0
    draw_in(parents)


def test_workers_render_if_the_parent_has_only_initialised(egl_rig):
    quiet = {"PYTHONWARNINGS": "ignore::DeprecationWarning"}
    assert in_process(fork_before_any_context, env=quiet) == "True\n" * 3


def test_a_child_works_or_names_the_fork_and_the_parent_is_unharmed(egl_rig):
    assert (
        in_process(fork_in_every_way, env={"PYTHONWARNINGS": "ignore::DeprecationWarning"})
        == "(20, 30)\n"
    )
