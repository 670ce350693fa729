"""An isolated program meets nothing of the user's, and nothing of an earlier run."""

import os
import signal
import sys

import pytest

from egl_tools.failure import Failure
from egl_tools.testing.program import Program
from support import PYEGL, pyegl, quietly, run

GAME = """
import os, pathlib, random, time
import egl
from OpenGL import GLES2 as gl
settings = pathlib.Path.home() / ".config" / "game"
random.seed(int(time.time()) ^ os.getpid() ^ id(settings) >> 20 ^ settings.exists())
settings.touch()
display = egl.Display()
config = display.choose_config(red_size=8)
surface = display.create_window_surface(config, display.open_window(8, 8, config))
display.create_context(config).make_current(surface)
gl.glClearColor(random.random(), random.random(), random.random(), 1)
gl.glClear(gl.GL_COLOR_BUFFER_BIT)
surface.swap_buffers()
"""


def test_a_seed_from_the_process_id_an_address_and_saved_settings_give_one_picture(tmp_path):
    options = ["--server", "xvfb", "--repeatable", "--isolate", "--frames", 1]
    for name in ("first.png", "second.png"):
        program = [sys.executable, "-c", GAME]
        quietly(pyegl("run", *options, "--screenshot", tmp_path / name, "--", *program))
    assert (tmp_path / "first.png").read_bytes() == (tmp_path / "second.png").read_bytes()


def test_an_isolated_program_keeps_its_folder_its_variables_and_its_exit_code(tmp_path):
    script = "#!/bin/sh\necho $PWD $LC_ALL $DBUS_SESSION_BUS_ADDRESS $SDL_AUDIODRIVER $HOME; exit 3"
    (tmp_path / "game").write_text(script)
    (tmp_path / "game").chmod(0o755)
    with Program(["./game"], cwd=tmp_path, isolated=True, env={"LC_ALL": "C"}) as program:
        assert program.wait() == 3
    *words, home = program.output.split()
    assert words == [str(tmp_path), "C", "disabled:", "dummy"] and not os.path.exists(home)

    (tmp_path / "game").write_text("echo no first line")
    with pytest.raises(Failure, match="needs a #! line"):
        Program(["./game"], cwd=tmp_path)
    with pytest.raises(ValueError, match="no folder"):
        Program(["true"], cwd=tmp_path / "missing")


def test_an_isolated_program_can_die_of_a_signal():
    assert pyegl("run", "--isolate", "--", "sh", "-c", "kill $$").returncode == 128 + signal.SIGTERM


def test_where_namespaces_are_forbidden_the_run_goes_on_and_says_so():
    forbid = 'echo 0 > /proc/sys/user/max_pid_namespaces && exec "$@"'
    inside = ["unshare", "--map-root-user", "sh", "-c", forbid, "sh"]
    done = run(*inside, PYEGL, "run", "--isolate", "--", "sh", "-c", "echo $LANG")
    assert (done.returncode, done.stdout) == (0, "C.UTF-8\n")
    assert "process ids differ" in done.stderr
