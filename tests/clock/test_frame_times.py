"""What a program's clock says from frame to frame, and what the window system's events say."""

import os
import signal
import sys
import time
from importlib.util import find_spec
from pathlib import Path

import pytest

from egl_tools.bench.build import build
from egl_tools.servers import private_server
from egl_tools.testing.program import Program
from support import CLIENTS, PYEGL, pyegl, quietly, run, running

PRESENTATION = "/usr/share/wayland-protocols/stable/presentation-time/presentation-time.xml"


def rows(program, *options, server="xvfb"):
    done = pyegl(
        "run", "--server", server, "--repeatable", "--timeout", 60, *options, "--", *program
    )
    return [line.split() for line in quietly(done).splitlines()]


@pytest.fixture
def play(client):
    """Give a function that plays a scenario, and gives the numbers that it printed."""
    return lambda scenario, *options, **server: [
        float(word)
        for row in rows([client("clock_frames"), scenario], *options, **server)
        for word in row
    ]


def test_a_frame_takes_its_share_of_a_second_unless_the_program_sleeps_longer(play):
    # Before its swaps it sleeps 0, 0, 10, 500, 0, 30, 30, 30 and 0 ms.
    assert play("sleeps", "--fps", 50) == [20, 40, 60, 580, 600, 650, 680, 710, 730]


def test_time_goes_no_faster_with_two_windows(play):
    assert play("two_windows", "--fps", 50) == [200]


def test_a_thread_that_sleeps_and_works_keeps_step_with_the_frames(play):
    assert play("helper", "--fps", 50) == [20 * frame // 3 for frame in range(1, 11)]


def test_a_signal_handler_that_runs_during_a_swap_is_on_the_clock(play):
    assert play("alarms", "--fps", 50) == [15, 30, 45, 60, 75]


ALARMS_IN_PYTHON = """
import egl, signal, time
display = egl.Display()
config = display.choose_config(red_size=8)
surface = display.create_window_surface(config, display.open_window(8, 8, config))
display.create_context(config).make_current(surface)
signal.signal(signal.SIGALRM, lambda *_: (print(time.monotonic()), signal.alarm(3)))
signal.alarm(3)
for _ in range(4):
    surface.swap_buffers()
"""


def test_so_is_one_in_python_which_runs_when_the_frame_ends():
    assert rows([sys.executable, "-c", ALARMS_IN_PYTHON], "--fps", 0.5) == [["1004.0"], ["1008.0"]]


def test_a_thread_that_never_sleeps_does_not_stop_the_clock_and_is_reported(client):
    command = ["--server", "xvfb", "--repeatable", "--fps", 50, "--", client("clock_frames")]
    done = pyegl("run", *command, "busy_thread", env={"PYEGL_BUSY_SECONDS": "2"})
    assert (done.returncode, float(done.stdout)) == (0, 200)
    assert done.stderr.startswith("pyegl: not repeatable: the thread 'clock_frames' has used 2 s")


def test_the_clock_stands_while_a_frame_is_held(client):
    with Program([client("clock_frames"), "helper"], fps=50) as program:
        program.step(2)
        time.sleep(1.5)  # Longer than the clock waits for a thread that merely sleeps in pyegl.
        program.step(2)
        assert program.output.split() == ["6", "13", "20"]


SLEEP_WITH_THE_LOCK = """
import ctypes, runpy, sys, threading
def sleep():
    while True:
        ctypes.PyDLL(None).usleep(3000)
threading.Thread(target=sleep, daemon=True).start()
runpy.run_path(sys.argv.pop(), run_name="__main__")
"""


def test_a_thread_that_waits_for_the_clock_with_pythons_lock_does_not_stop_pyegl():
    options = ["--server", "xvfb", "--repeatable", "--frames", 2, "--timeout", 50]
    command = [sys.executable, "-c", SLEEP_WITH_THE_LOCK, CLIENTS / "clock_animation.py"]
    done = pyegl("run", *options, "--", *command)
    assert (done.returncode, done.stderr) == (0, "")


def test_pyegl_keeps_real_time_but_may_wait_for_a_thread_that_sleeps(play):
    assert play("syncs") == [0, 3_600_000]


def test_a_slow_compositor_still_answers_within_the_timeout(client):
    command = [PYEGL, "run", "--repeatable", "--", client("clock_frames"), "slow_server"]
    with private_server("weston") as server, running(*command, env=server.variables) as process:
        assert process.stdout.readline() == "ready\n"
        os.kill(server.pid, signal.SIGSTOP)
        print(file=process.stdin, flush=True)
        time.sleep(0.3)
        os.kill(server.pid, signal.SIGCONT)
        assert process.stdout.readline() == "1 0.000\n"


def test_frame_callbacks_come_once_a_frame_with_or_without_a_swap(play):
    times = play("callbacks", "--fps", 1, server="weston")
    assert times[::2] == times[1::2] == [1_000_000 + 1000 * frame for frame in range(1, 11)]


@pytest.fixture
def newest_libwayland(tmp_path, monkeypatch):
    """pywayland's wheel brings a later one than Debian's."""
    folder = Path(find_spec("pywayland").origin).parents[1] / "pywayland.libs"
    [library] = folder.glob("libwayland-client*")
    assert int(library.name.split(".")[-2]) >= 24
    (tmp_path / "libwayland-client.so.0").symlink_to(library)
    monkeypatch.setenv("LD_LIBRARY_PATH", f"{tmp_path}:{folder}")


def test_a_swap_ends_the_dispatch_of_the_newest_libwayland(newest_libwayland):
    options = ["--server", "weston", "--repeatable", "--frames", 10, "--timeout", 60]
    done = pyegl("run", *options, "--", "es2gears_wayland")
    assert done.returncode == 0, done.stderr


def test_frame_callbacks_go_on_after_a_flush_of_many_descriptors(play, newest_libwayland):
    times = play("many_descriptors", "--fps", 1, server="weston")
    assert times[::2] == times[1::2] == [1_000_000 + 1000 * frame for frame in range(1, 11)]


def test_the_clock_stands_while_the_thread_that_draws_is_loading(play):
    assert play("slow_frame", "--fps", 50) == [40]


def test_an_x11_event_has_the_programs_time_and_a_grab_may_quote_it(play):
    assert play("x11_input", "--fps", 50, "--inject", "click=5,5@3") == [1_000_060, 1_000_060]


def test_wayland_feedback_and_input_have_the_programs_time(tmp_path):
    header, code = tmp_path / "presentation-time.h", tmp_path / "presentation-time.c"
    quietly(run("wayland-scanner", "client-header", PRESENTATION, header))
    quietly(run("wayland-scanner", "private-code", PRESENTATION, code))
    program = build(CLIENTS / "clock_wayland_times.c", tmp_path, str(code))
    inputs = ["--inject", "key=a@2", "--inject", "click=5,5@4"]
    times = {"presented": [], "key": [], "button": []}
    for event, stated, own in rows([program], "--fps", 50, *inputs, server="sway"):
        # Input comes while a frame is held, and is dispatched once that frame is over.
        assert int(own) - int(stated) in ((0,) if event == "presented" else (0, 20))
        times[event].append(int(own) - 1_000_000)
    assert times == {"presented": [20, 40, 60, 80, 100, 120], "key": [40, 40], "button": [80, 80]}
