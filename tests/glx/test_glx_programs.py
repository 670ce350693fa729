"""Toolkits that choose GLX, with all that a run can do for them."""

import sys

import numpy
import pytest

from egl_tools.pictures import arrays
from egl_tools.rigs.x11 import X11Rig
from egl_tools.supervisor import throwaway
from egl_tools.testing.program import Program
from support import (
    BLUE,
    CLIENTS,
    GREEN,
    PYEGL,
    RED,
    WHITE,
    assert_one_message,
    assert_upright_gears,
    colours,
    eventually,
    pyegl,
    quietly,
    run,
    running,
)
from support.desktops import x11_windows

ON_XVFB = ["run", "--server", "xvfb", "--timeout", 120]


@pytest.fixture
def toolkits(client):
    return client("glx_toolkits", "-lGLEW", "-lglut", "-lglfw", "-lSDL2", "-lGL")


def test_glxgears_is_repeatable_strict_and_traced(tmp_path):
    options = ["--repeatable", "--frames", 5, "--runs", 2, "--strict", "--trace"]
    done = pyegl(*ON_XVFB, *options, "--screenshot", tmp_path / "a.png", "--", "glxgears")
    assert done.returncode == 0, done.stderr
    assert_upright_gears(arrays.load(tmp_path / "a.png"))
    assert "glXChooseVisual(0x" in done.stderr and "GLX_DEPTH_SIZE 1]) -> visual 0x" in done.stderr
    assert "glXSwapBuffers(" in done.stderr and "eglSwapBuffers" not in done.stderr


@pytest.mark.parametrize("toolkit", ["glfw", "glut", "glut-single", "sdl"])
def test_a_toolkit_keeps_the_runs_time_and_takes_input_and_a_resize(toolkit, toolkits):
    with Program([toolkits, toolkit]) as program:
        program.step(10)
        before = program.screenshot()
        program.hold("a", frames=3)
        program.resize(200, 100)
        program.step(3)
        after = program.screenshot()
    assert (before.shape[:2], colours(before)) == ((120, 160), {RED, GREEN, WHITE})
    assert (after.shape[:2], colours(after)) == ((100, 200), {RED, BLUE, WHITE})
    # The bar grows by half the width in a second, and frame 10 is drawn at 9/60 s.
    assert (before[60, :, :3] == WHITE).all(axis=1).sum() == 12


@pytest.mark.parametrize("toolkit", ["glfw", "glut", "sdl"])
def test_a_still_picture_is_that_of_the_systems_glx(toolkit, toolkits, lead_to):
    def picture(*launcher):
        def look():
            shown = rig.read_pixmap(rig.client.screen().root)[:300, :300]
            return [shown] if colours(shown) >= {RED, GREEN, WHITE} else []

        with running(*launcher, toolkits, toolkit, "still"):
            [found] = eventually(look)
        eventually(lambda: not x11_windows(rig))
        return found

    with (rig := X11Rig()).serve() as variables:
        lead_to(variables | {"SDL_VIDEO_X11_FORCE_EGL": "0"})
        assert numpy.array_equal(picture(PYEGL, "run", "--glx", "--"), picture())


def test_glew_starts_on_egl_in_a_plain_run(toolkits, look_at_toolkit, egl_platform):
    quietly(pyegl("run", "--", toolkits, "sdl-once"))


@pytest.mark.parametrize(
    ("options", "is_served"),
    [
        ([], False),
        (["--glx"], True),
        (["--timeout=99"], True),
        (["--timeout=99", "--no-glx"], False),
    ],
)
def test_glx_is_served_with_any_option(options, is_served):
    ask = "import ctypes; print(hasattr(ctypes.CDLL('libGLX.so.0'), 'pyegl_export'))"
    assert quietly(pyegl("run", *options, "--", sys.executable, "-c", ask)) == f"{is_served}\n"


@pytest.mark.parametrize("option", ["--glx", "--no-glx"])
@pytest.mark.parametrize("name", ["glXGetProcAddress", "glXGetProcAddressARB"])
def test_functions_are_found_through_the_programs_own_handle(option, name):
    """Panda3D looks there."""
    ask = f"""from ctypes import *
CDLL('libGL.so.1', RTLD_GLOBAL)
print(bool(CDLL(None).{name}(b'glClear')))"""
    assert quietly(pyegl("run", option, "--", sys.executable, "-c", ask)) == "True\n"


def test_a_program_that_calls_no_glx_loads_none_of_it():
    ask = "import egl, sys; egl.Display(platform='headless'); print('egl_glx' in sys.modules)"
    assert quietly(pyegl("run", "--glx", "--", sys.executable, "-c", ask)) == "False\n"


def test_a_throwaway_window_is_not_watched(toolkits):
    with Program([toolkits, "glfw-throwaway", "still"]) as program:
        program.step(3)
        assert (program.frame, colours(program.screenshot())) == (3, {RED, GREEN, WHITE})


@pytest.mark.parametrize("toolkit", ["glfw", "glfw-throwaway"])
def test_frame_1_is_that_of_the_real_window(toolkit, toolkits, tmp_path):
    pictures = ["--screenshot", tmp_path / "last.png", "--record", tmp_path / "%d.png"]
    options = ["--frames", 1, "--repeatable", "--runs", 2, *pictures]
    quietly(pyegl(*ON_XVFB, *options, "--", toolkits, toolkit, "still"))
    sizes = {each.name: arrays.load(each).shape[:2] for each in tmp_path.glob("*.png")}
    assert sizes == {"last.png": (120, 160), "1.png": (120, 160)}
    assert GREEN not in colours(arrays.load(tmp_path / "last.png"))  # GLFW's own, blank frame.


def test_a_recording_has_no_frame_of_a_throwaway_window(toolkits, tmp_path):
    options = ["--frames", 3, "--record", tmp_path / "%d.png"]
    quietly(pyegl(*ON_XVFB, *options, "--", toolkits, "glfw-throwaway", "still"))
    assert [arrays.load(each).shape[:2] for each in tmp_path.glob("*.png")] == [(120, 160)] * 3


def test_a_picture_of_a_throwaway_window_warns_and_input_goes_to_the_next(toolkits):
    with Program([toolkits, "glfw-throwaway", "still"]) as program:
        program.step(1)
        with pytest.warns(UserWarning, match="from a hidden window"):
            program.screenshot()
        program.hold("a", frames=3)
        assert colours(program.screenshot()) == {RED, BLUE, WHITE}


def test_a_fault_in_a_throwaway_window_is_noted(toolkits):
    options = ["--frames", 4, "--inject", "resize=9x9@1"]
    done = pyegl(*ON_XVFB, *options, "--", toolkits, "glfw-throwaway", "still")
    assert done.returncode == 0 and "resize=9x9@1 went to a throwaway window" in done.stderr


@pytest.mark.parametrize("colour", [GREEN, (0, 0, 0)])
def test_an_egl_program_with_only_a_hidden_window_stops_at_its_frame(colour, tmp_path):
    program = f"""import glfw, itertools
from OpenGL import GL
glfw.init()
glfw.window_hint(glfw.VISIBLE, False)
glfw.window_hint(glfw.CONTEXT_CREATION_API, glfw.EGL_CONTEXT_API)
glfw.make_context_current(window := glfw.create_window(8, 8, "", None, None))
for frame in itertools.count(2):
    print(frame)
    GL.glClearColor(*{colour}, 1)
    GL.glClear(GL.GL_COLOR_BUFFER_BIT)
    glfw.swap_buffers(window)"""
    options = ["--frames", 2, "--screenshot", tmp_path / "a.png"]
    variables = {"PYOPENGL_PLATFORM": "egl"}
    done = pyegl(*ON_XVFB, *options, "--", sys.executable, "-c", program, env=variables)
    assert (done.returncode, done.stdout) == (0, "2\n")
    assert colours(arrays.load(tmp_path / "a.png")) == {colour}
    assert done.stderr == ("" if colour == GREEN else f"pyegl: {throwaway.DOUBT}\n")


@pytest.mark.parametrize("glx", [True, False])
def test_egl_run_serves_glx_unless_told_not_to(glx, egl_run):
    program = egl_run(["glxinfo"], server="xvfb", glx=glx)
    assert program.wait() == 0
    assert ("client glx vendor string: pyegl" in program.output) == glx


def test_a_call_can_be_made_to_fail():
    done = pyegl(*ON_XVFB, "--inject", "glXSwapBuffers=BadAlloc@3", "--trace", "--", "glxgears")
    assert done.returncode == 1 and done.stderr.count("glXSwapBuffers(") == 3
    assert "BadAlloc in glXSwapBuffers: this failure was injected" in done.stderr
    assert "X Error of failed request:  BadAlloc" in done.stderr


@pytest.mark.parametrize(
    ("options", "command", "words"),
    [
        ("--server xvfb --no-glx", ["glxgears"], ["uses GLX", "leave out --no-glx"]),
        ("--server weston", ["glxgears"], ["needs X11", "--server xvfb"]),
        ("--server xvfb", ["weston-simple-egl"], ["needs Wayland", "--server sway"]),
        ("--server xvfb", ["xev"], ["without the system's OpenGL"]),
    ],
)
def test_a_run_with_no_frame_names_the_cause(options, command, words):
    done = pyegl("run", *options.split(), "--frames", 1, "--timeout", 2, "--", *command)
    assert done.returncode != 0
    assert all(word in done.stderr for word in words), done.stderr


def test_a_refused_config_is_given_as_the_cause():
    done = pyegl(*ON_XVFB, "--frames", 1, "--", "glxgears", "-stereo")
    done.stderr = done.stderr.replace("Error:", "")
    assert_one_message(done, "glXChooseVisual failed: no config has GLX_STEREO 1")


@pytest.mark.parametrize("need", ["ACCUMULATION", "FRONT_BUFFER", "GLX_CALLS"])
def test_an_sdl_program_that_needs_glx_can_keep_it(need, tmp_path):
    program = tmp_path / "program"
    quietly(run("cc", f"-D{need}", CLIENTS / "sdl_on_glx.c", "-o", program, "-lSDL2", "-lGL"))
    options = ["--frames", 1, "--screenshot", tmp_path / "a.png"]
    quietly(pyegl(*ON_XVFB, *options, "--", program, env={"SDL_VIDEO_X11_FORCE_EGL": "0"}))
    assert colours(arrays.load(tmp_path / "a.png")) == {GREEN}


def test_an_sdl_program_is_on_egl_whatever_it_names(tmp_path):
    program, source = tmp_path / "program", CLIENTS / "sdl_on_glx.c"
    quietly(run("cc", "-DFRONT_BUFFER", source, "-o", program, "-lSDL2", "-lGL"))
    done = pyegl(*ON_XVFB, "--trace", "--inject", "eglSwapBuffers=EGL_BAD_ALLOC@1", "--", program)
    assert done.returncode == 0 and "EGL_BAD_ALLOC in eglSwapBuffers" in done.stderr
