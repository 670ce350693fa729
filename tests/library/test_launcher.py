"""`pyegl run` stands between the user and the program as little as it can."""

import signal
import sys

import pytest

from support import PYEGL, assert_one_message, pyegl, quietly, running

# With no option the launcher becomes the program, and with one it supervises.
each_way = pytest.mark.parametrize(
    "options", [[], ["--timeout", "100"]], ids=["plain", "supervised"]
)
VENDOR = """import ctypes, sys
egl = ctypes.CDLL("libEGL.so.1")
egl.eglQueryString.restype = ctypes.c_char_p
print(sys.prefix, b"EGL_KHR_display_reference" in egl.eglQueryString(None, 0x3055))"""


@each_way
def test_arguments_stay_text_and_the_exit_code_is_passed_on(options):
    words = ["$(touch x)", "a b", "*", "--frames", "", "日本語"]
    assert quietly(pyegl("run", *options, "--", "printf", "%s\n", *words)).splitlines() == words
    assert pyegl("run", *options, "--", "sh", "-c", "exit 42").returncode == 42


@each_way
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1])
def test_signals_reach_the_program(options, number):
    script = f"trap 'exit 9' {number}; echo ready; while :; do sleep 0.05; done"
    with running(PYEGL, "run", *options, "--", "sh", "-c", script) as process:
        process.stdout.readline()
        process.send_signal(number)
        assert process.wait() == 9


@each_way
def test_the_program_inherits_none_of_pythons_habits(options, monkeypatch):
    for name in ("LC_ALL", "LC_CTYPE"):
        monkeypatch.delenv(name, raising=False)
    script = "echo $LC_CTYPE $PYTHONPATH $PYTHONHOME; yes | head -1"
    assert quietly(pyegl("run", *options, "--", "sh", "-c", script, env={"LANG": "C"})) == "\ny\n"


def test_another_python_keeps_its_own_home_and_has_a_working_egl():
    prefix, is_ours = quietly(pyegl("run", "--", "/usr/bin/python3", "-c", VENDOR, cwd="/")).split()
    version = quietly(pyegl("run", "--", "/usr/bin/python3", "-V")).split()[1]
    assert prefix == "/usr"
    assert is_ours == str(version.startswith("{}.{}.".format(*sys.version_info)))


@each_way
def test_a_program_that_cannot_start_is_named(options, tmp_path):
    (script := tmp_path / "script").write_text("text")
    for program, code in (("no-such-program", 127), (script, 126)):
        done = pyegl("run", *options, "--", program)
        assert_one_message(done, str(program))
        assert done.returncode == code


@each_way
def test_toolkits_are_asked_for_egl_unless_the_user_chose(options):
    script = "echo $SDL_VIDEO_X11_FORCE_EGL $QT_XCB_GL_INTEGRATION $GST_GL_PLATFORM"
    done = pyegl("run", *options, "--", "sh", "-c", script, env={"GST_GL_PLATFORM": "glx"})
    assert quietly(done) == "1 xcb_egl glx\n"


@pytest.mark.parametrize(
    ("server", "backends"), [("xvfb", "x11 xcb x11"), ("weston", "wayland wayland-egl wayland")]
)
def test_toolkits_are_steered_to_the_private_server(server, backends):
    desktop = {"GDK_BACKEND": "wayland", "QT_QPA_PLATFORM": "wayland-egl"}
    script = "echo $GDK_BACKEND $QT_QPA_PLATFORM $SDL_VIDEODRIVER"
    done = pyegl("run", "--server", server, "--", "sh", "-c", script, env=desktop)
    assert quietly(done).strip() == backends


@each_way
@pytest.mark.parametrize(
    ("text", "cause"),
    [("#!/bin/sh\r\ntrue\r\n", "CRLF"), ("#!/no/shell\n", "/no/shell"), ("true\n", "needs a #!")],
)
def test_a_script_that_does_not_start_has_its_own_cause_named(options, text, cause, tmp_path):
    (script := tmp_path / "script").write_bytes(text.encode())
    script.chmod(0o755)
    assert_one_message(done := pyegl("run", *options, "--", script), cause)
    assert done.returncode == 126
