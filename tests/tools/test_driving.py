"""Holding, stepping and real input: the library, and the `egl_run` fixture on top of it."""

import json
import math
import os
import sys
from contextlib import contextmanager

import pytest

from egl_tools.failure import Failure
from egl_tools.testing.program import Program
from support import BLUE, CLIENTS, RED, colours, is_running, pyegl, run

BLACK, MAGENTA = (0, 0, 0), (255, 0, 255)
both = pytest.mark.egl_platforms("x11", "wayland")
pytestmark = pytest.mark.egl_platforms("x11")


@pytest.fixture
def sdl(client):
    return client("sdl_input", "-l:libSDL2-2.0.so.0")


@contextmanager
def heard_in_one_step(program, kinds):
    """Give a list, which gets what the program hears of the block's input in its next frame."""
    heard, before = [], len(program.output)
    yield heard
    program.step()
    events = (line.split(" ", 2) for line in program.output[before:].splitlines())
    heard += [f"{kind} {detail}" for _, kind, detail in events if kind in kinds]


@both
@pytest.mark.parametrize("toolkit", ["sdl", "glfw"])
def test_a_key_and_a_click_show_in_the_very_next_frame(egl_run, sdl, toolkit):
    game = egl_run([sdl] if toolkit == "sdl" else [sys.executable, CLIENTS / "glfw_input.py"])
    game.step(2)
    assert colours(game.screenshot()) == {BLACK}
    with heard_in_one_step(game, ["key", "click"]) as heard:
        game.press("Escape")
        game.click(70, 50)
    assert heard == ["key Escape", "click 70,50,1"]
    assert (game.frame, colours(game.screenshot())) == (3, {MAGENTA})

    with heard_in_one_step(game, ["text"]) as heard:
        game.type(text := "Hello, wörld @ €日本!")
    assert heard == [f"text {character}" for character in text]


@both
def test_chords_buttons_motion_and_size_are_real_too(egl_run, sdl):
    game = egl_run([sdl], repeatable=False)
    game.step(2)
    with heard_in_one_step(game, ["key", "click"]) as heard:
        game.press("ctrl+s")
        game.click(119, 79, "right")
    assert heard[-2:] == ["key ctrl+S", "click 119,79,3"]
    with heard_in_one_step(game, ["move", "size"]) as heard:
        game.move(0, 0)
        game.resize(200, 100)
    assert heard[:2] == ["move 0,0", "size 200x100"]
    assert game.screenshot().shape == (100, 200, 3)
    game.inject("key=q@2")
    assert (game.wait(), game.frame, colours(game.screenshot())) == (7, 6, {BLUE})


@both
def test_a_program_that_draws_on_demand_settles_and_takes_input(egl_run, sdl):
    game = egl_run([sdl, "on-demand"], repeatable=False)
    game.settle()
    game.press("Escape")
    game.settle()
    assert colours(game.screenshot()) == {RED}


DRAWS_AND_POLLS = """
import time, egl
display = egl.Display()
config = display.choose_config(red_size=8)
surface = display.create_window_surface(config, display.open_window(64, 48, config))
display.create_context(config).make_current(surface)
surface.swap_buffers()
while time.monotonic() < 1060:
    print(f"{time.monotonic():.2f}", flush=True)
    time.sleep(0.05)
"""


def test_a_program_that_polls_between_sleeps_settles_as_one_that_waits(egl_run, monkeypatch):
    monkeypatch.setattr("egl_tools.supervisor.settling._LONGEST_FRAME_SECONDS", math.inf)
    viewer = egl_run([sys.executable, "-c", DRAWS_AND_POLLS])
    viewer.settle()
    assert viewer.frame == 1


def test_the_clock_of_a_program_that_polls_stands_where_it_has_settled(egl_run):
    viewer = egl_run([sys.executable, "-c", DRAWS_AND_POLLS])
    for sleeps in (500, 1000):
        viewer.settle()
        assert len(viewer.output.split()) == sleeps
    assert viewer.wait() == 0


def test_that_clock_goes_on_after_the_last_input_that_waits_for_a_settled_picture():
    options = ["--server=xvfb", "--repeatable", "--inject=key=a@settled"]
    done = pyegl("run", *options, "--", sys.executable, "-c", DRAWS_AND_POLLS)
    assert (done.returncode, done.stdout.split()[-1], done.stderr) == (0, "1059.97", "")


def test_bad_input_is_refused_and_changes_nothing(sdl):
    with Program([sdl]) as game:
        with pytest.raises(Failure, match=r"call step\(\) first"):
            game.press("a")
        game.step()
        for mistake, words in (
            (lambda: game.press("Esc"), "did you mean Escape"),
            (lambda: game.click(120, 0), "outside the window, which is 120x80"),
            (lambda: game.move(-1, 0), "no place inside a window"),
            (lambda: game.type("a\0"), "cannot be typed"),
            (lambda: game.resize(0, 5), "each side"),
            (lambda: game.step(0), "no count"),
        ):
            with pytest.raises(ValueError, match=words):
                mistake()
        with heard_in_one_step(game, ["key", "text", "click", "size"]) as heard:
            pass
        assert not heard


def test_faults_count_from_now_and_one_never_met_fails(client):
    with (
        pytest.raises(AssertionError, match="never got as far as window-gone@9"),
        Program([client("scenarios"), "reports_trouble"]) as program,
    ):
        program.step()
        program.inject("eglSwapBuffers=EGL_BAD_ALLOC@1")
        program.inject("window-gone@9")
        program.step()
        program.inject("context-lost")
        assert (program.wait(), program.output) == (0, "swap 2: 0x3003\nswap 4: 0x300e\n")


@pytest.mark.parametrize(
    ("ending", "settings", "words"),
    [
        (
            "exec {scenarios} crashes",
            {},
            "died of SIGABRT (Aborted) after frame 5, short of frame 9",
        ),
        ("exec sleep 1000", {"timeout": 1, "repeatable": False}, "stalled"),
    ],
)
def test_a_program_that_dies_or_stalls_fails_and_leaves_nothing(client, ending, settings, words):
    script = f"echo $XAUTHORITY $(setsid sleep 1000 >&- & echo $!); {ending}"
    program = Program(["sh", "-c", script.format(scenarios=client("scenarios"))], **settings)
    with pytest.raises(AssertionError) as caught:
        program.step(9)
    authority, orphan = program.output.split()
    assert words in str(caught.value) and authority in str(caught.value)
    assert not (os.path.exists(authority) or is_running(int(orphan)))


def test_the_fixture_updates_compares_and_reports(sdl, tmp_path):
    (test := tmp_path / "test_game.py").write_text(f"""
import os
def test_escape(egl_run):
    game = egl_run([{str(sdl)!r}])
    game.step(2)
    game.press(os.environ["KEY"])
    game.step()
    game.assert_matches("red.png")
""")
    pytest_run = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", test]
    assert run(*pytest_run, "--egl-update-references", env={"KEY": "Escape"}).returncode == 0
    assert run(*pytest_run, "--egl-report", tmp_path, env={"KEY": "Left"}).returncode == 1
    (case,) = json.loads((tmp_path / "report.json").read_text())["tests"]
    assert case["comparisons"][0]["different_pixels"] == 120 * 80
    assert "3 key Left" in case["output"]
