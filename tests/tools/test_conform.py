"""`pyegl conform`, on sound ports and on broken ones."""

import json
import re
import subprocess

import pytest

from support import PYEGL, ROOT, assert_one_message, eventually, ports, pyegl, quietly, run


@pytest.mark.parametrize("platform", ["headless", "x11", "wayland", "terminal"])
def test_it_passes_for(platform, tmp_path):
    detached = {"start_new_session": True, "stdin": subprocess.DEVNULL, "cwd": tmp_path}
    report = quietly(pyegl("conform", platform, **detached))
    assert re.search(r"^3\.9\.1 +passed +a frame is shown upright$", report, re.MULTILINE)
    assert ", 0 failed, " in report
    assert ("not offered  gl and native" in report) == (platform in ("wayland", "terminal"))


def test_it_passes_for_formats_that_need_converting(tmp_path):
    variables = ports.install(tmp_path, exotic="support.ports:Exotic")
    assert ", 0 failed, " in quietly(pyegl("conform", "exotic", env=variables, cwd=tmp_path))


@pytest.mark.parametrize(
    ("port", "cause"),
    [
        ("UpsideDown", "the picture is upside down"),
        ("Swapped", "RGB shows as BGR"),
        ("Deaf", "Drawable.size must give"),
        ("Hasty", "reused too early"),
        ("MisplacedDamage", "the damage is misplaced"),
    ],
)
def test_a_broken_port_is_caught_with_its_cause(port, cause, tmp_path):
    done = pyegl(
        "conform", "port", env=ports.install(tmp_path, port=f"support.ports:{port}"), cwd=tmp_path
    )
    assert done.returncode == 1
    assert cause in done.stdout.partition("FAILED")[2].splitlines()[1]
    assert port == "Deaf" or list(tmp_path.glob("pyegl-conform/*.png"))


def test_a_plugin_that_fails_to_load_is_reported_and_harms_no_other(tmp_path):
    variables = ports.install(tmp_path, absent="no_such_module:Port", wrong="os:getcwd")
    reports = json.loads(quietly(pyegl("info", "--json", env=variables)))["platforms"]
    assert reports["headless"]["available"]
    assert (
        "no_such_module" in reports["absent"]["reason"]
        and "no subclass" in reports["wrong"]["reason"]
    )
    assert_one_message(pyegl("conform", "absent", env=variables), "no_such_module")


def test_the_terminal_port_is_short_and_uses_nothing_private():
    source = "".join(
        path.read_text() for path in ROOT.glob("examples/terminal-platform/egl_terminal/*.py")
    )
    assert 100 < source.count("\n") <= 150
    assert not re.search(r"\._[a-z]", source)
    assert set(re.findall(r"^(?:from|import) (egl\S*)", source, re.MULTILINE)) == {
        "egl",
        "egl.platform",
        "egl_tools.rigs",
    }


def test_gears_turn_in_tmux_and_the_terminal_is_restored(tmp_path):
    def tmux(*words):
        return run(
            "tmux", "-u", "-S", tmp_path / "socket", "-f", "/dev/null", *words, check=True
        ).stdout

    def gear_cells():
        found = re.findall(r"38;2;(\d+);(\d+);(\d+)", tmux("capture-pane", "-pe"))
        strongest = {
            max(range(3), key=each.__getitem__)
            for each in (list(map(int, f)) for f in found)
            if max(each) > 120
        }
        return tmux("capture-pane", "-p").count("▀") if strongest == {0, 1, 2} else 0

    script = f"echo before; {PYEGL} demo gears --platform terminal; echo exit $?; cat"
    tmux("new-session", "-d", "-x", 80, "-y", 24, "sh", "-c", f"trap : INT; {script}")
    try:
        eventually(lambda: gear_cells() == 80 * 24)
        tmux("resize-window", "-x", 100, "-y", 30)
        eventually(lambda: gear_cells() == 100 * 30)
        tmux("send-keys", "C-c")
        eventually(lambda: tmux("capture-pane", "-p").split() == ["before", "exit", "0"])
        assert tmux("display-message", "-p", "#{alternate_on}#{cursor_flag}") == "01\n"
    finally:
        tmux("kill-server")
