"""Nothing grows with time. `make soak` sets PYEGL_SOAK, and runs twenty times as long."""

import gc
import os
from functools import partial
from unittest.mock import patch

import pytest

import egl
from support import GREEN, gl, in_process, shared_buffers, status_kilobytes

SWAPS, CYCLES = (100_000, 10_000) if os.environ.get("PYEGL_SOAK") else (5000, 500)
REPLACEMENTS = 4000 if os.environ.get("PYEGL_SOAK") else 60
SLACK_KILOBYTES = 3000


def x_resources():
    """Count what the X server holds for all its clients."""
    from Xlib import display

    with patch("Xlib.ext.__extensions__", [("X-Resource", "res")]):
        connection = display.Display()
    clients = connection.res_query_clients().clients
    count = sum(
        kind.count
        for each in clients
        for kind in connection.res_query_client_resources(each.resource_base).types
    )
    connection.close()
    return count


def soak(work, server_pid):
    display = egl.Display()
    config = display.choose_config(red_size=8, depth_size=24)
    window = display.open_window(64, 64, config)
    surface, context = display.create_window_surface(config, window), display.create_context(config)
    surface.swap_interval = 0

    def swap(n):
        gl.clear((n % 256, 0, 0))
        surface.swap_buffers([(n % 60, 0, 4, 4)] if n % 3 else None)

    def cycle(n):
        with (
            display.open_window(40 + n % 50, 40, config) as other,
            display.create_window_surface(config, other) as drawn,
            display.create_context(config) as own,
            own.current(drawn),
        ):
            drawn.swap_interval = 0
            other.resize(30, 30 + n % 50)
            for _ in range(2):
                gl.clear((0, n % 256, 0))
                drawn.swap_buffers()

    def measure(step, count):
        context.make_current(surface)
        for n in range(count):
            step(n)
        egl.wait_client()
        gc.collect()
        pids = ["self", server_pid] if server_pid else ["self"]
        counts = [x_resources() if display.platform == "x11" else 0]
        counts += [
            n for pid in pids for n in (len(os.listdir(f"/proc/{pid}/fd")), shared_buffers(pid))
        ]
        return counts, [status_kilobytes("VmRSS", pid) for pid in pids]

    step, count = (swap, SWAPS) if work == "swaps" else (cycle, CYCLES)
    (counts_before, memory_before), (counts, memory) = measure(step, 300), measure(step, count)
    print(f"{count} {work}: counts {counts_before} -> {counts}, kB {memory_before} -> {memory}")
    # The lasting window may go from two buffers to its four.
    assert all(after - before <= 2 for before, after in zip(counts_before, counts, strict=True))
    assert all(
        after - before < SLACK_KILOBYTES
        for before, after in zip(memory_before, memory, strict=True)
    )


def replace_surfaces():
    """One context outlives many surfaces, and no garbage collector comes to help."""
    gc.disable()
    display = egl.Display()
    config = display.choose_config(red_size=8, depth_size=24)
    window, context = display.open_window(256, 256, config), display.create_context(config)

    def draw_on(surface, sizes=()):
        with surface, context.current(surface):
            surface.swap_interval = 0
            for size in (*sizes, None):
                gl.clear(GREEN)
                surface.swap_buffers()
                if size:
                    window.resize(*size)

    def write_to(surface):
        with surface, surface.lock() as pixels:
            pixels[:] = 255

    def measure(step, count):
        for _ in range(count):
            step()
        return len(os.listdir("/proc/self/fd")), shared_buffers(), status_kilobytes("VmRSS")

    lockable = display.choose_config(red_size=8, surface_type=egl.api.EGL_LOCK_SURFACE_BIT_KHR)
    new_surface = partial(display.create_window_surface, config, window)
    steps = {
        "windows": lambda: draw_on(new_surface()),
        "resizes": lambda: draw_on(new_surface(), [(300, 200), (256, 256)]),
        "front buffers": lambda: draw_on(new_surface(render_buffer=egl.api.EGL_SINGLE_BUFFER)),
        "pbuffers": lambda: draw_on(display.create_pbuffer_surface(config, 256, 256)),
        "locks": lambda: write_to(display.create_pbuffer_surface(lockable, 256, 256)),
    }
    for name, step in steps.items():
        before = measure(step, 40)
        gc.collect()
        after = measure(step, REPLACEMENTS)
        print(f"{REPLACEMENTS} {name}: descriptors, buffers and kB {before} -> {after}")
        assert after[:2] == before[:2] == (before[0], 0)
        assert after[2] - before[2] < SLACK_KILOBYTES
        assert gc.collect() == 0


@pytest.mark.timeout(3600)
def test_replacing_surfaces_under_one_context_leaks_nothing(egl_rig):
    print(in_process(replace_surfaces, timeout=3600))


@pytest.mark.timeout(3600)
@pytest.mark.parametrize("work", ["swaps", "cycles"])
def test_memory_descriptors_and_server_resources_stay_flat(egl_rig, work):
    server = getattr(egl_rig, "server", None)
    print(in_process(soak, work, server and server.pid, timeout=3600))
