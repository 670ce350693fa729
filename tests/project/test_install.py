"""Installed as a user would, and run from another folder. Only the dependencies are borrowed."""

import shutil
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

from egl_tools.rigs.wayland import WaylandRig
from egl_tools.rigs.x11 import X11Rig
from egl_tools.testing import pictures
from support import (
    ROOT,
    assert_one_message,
    assert_upright_gears,
    eventually,
    has_gears,
    quietly,
    run,
    running,
)
from support.desktops import x11_windows

RIGS = {
    "depth 24": X11Rig,
    "depth 16": lambda: X11Rig(16),
    "no MIT-SHM": lambda: X11Rig(24, ["-extension", "MIT-SHM"]),
    "Weston": WaylandRig,
}
OFFLINE = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir"]


def pip(*arguments, **options):
    done = run(sys.executable, "-m", "pip", *arguments, **options)
    assert done.returncode == 0, done.stderr


def install(folder, how, **options):
    """Give the new environment's bin folder, whose path has a space in it."""
    source, home = folder / "source", folder / "my env"
    made = shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__", "libEGL.so*")
    shutil.copytree(ROOT, source, ignore=made)
    if how == "git":
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], [*identity, "commit", "-m", "All"]):
            run("git", *step, cwd=source, check=True)
    pip(
        "wheel",
        *OFFLINE,
        "-w",
        folder,
        f"git+file://{source}" if how == "git" else source,
        **options,
    )
    shutil.rmtree(source)
    quietly(run(sys.executable, "-m", "venv", "--without-pip", home))
    pip("--python", home / "bin/python", "install", *OFFLINE, next(folder.glob("*.whl")))
    (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )
    return home / "bin"


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, tmp_path_factory):
    return install(tmp_path_factory.mktemp(request.param), request.param)


def test_the_wheel_adds_three_packages_and_has_the_library(installed):
    names = zipfile.ZipFile(next(installed.parents[1].glob("*.whl"))).namelist()
    tops = {name.split("/")[0] for name in names if ".dist-info" not in name}
    assert tops == {"egl", "egl_platforms", "egl_tools"}
    assert {"egl/abi/lib/libEGL.so.1", "egl_tools/bench/client.c", "egl/py.typed"} <= set(names)
    where = quietly(run(installed / "python", "-c", "import egl; print(egl.__file__)", cwd="/"))
    assert Path(where).is_relative_to(installed.parent)


@pytest.mark.parametrize("server", RIGS)
def test_the_server_shows_the_gears_upright(installed, server, tmp_path):
    rig = RIGS[server]()

    def gears():
        shots = [rig.foreground()] if server == "Weston" else map(rig.read_pixmap, x11_windows(rig))
        return [shot for shot in shots if has_gears(shot)]

    with (
        rig.serve() as variables,
        running(installed / "pyegl", "demo", "gears", env=variables, cwd=tmp_path),
    ):
        assert_upright_gears(eventually(gears)[0])


def test_headless_c_programs_and_conform_work(installed, tmp_path):
    pyegl = installed / "pyegl"
    quietly(run(pyegl, "demo", "gears", cwd=tmp_path))
    options = ["--server", "xvfb", "--frames", 10, "--screenshot", "g.png"]
    quietly(run(pyegl, "run", *options, "--", "es2gears_x11", cwd=tmp_path))
    for name in ("pyegl-gears.png", "g.png"):
        assert_upright_gears(pictures.load(tmp_path / name))
    quietly(run(pyegl, "conform", "headless", cwd=tmp_path))


def test_without_a_compiler_python_works_and_run_says_what_is_missing(tmp_path):
    pyegl = install(tmp_path, "wheel", env={"CC": "/nowhere/cc"}) / "pyegl"
    quietly(run(pyegl, "demo", cwd=tmp_path))
    assert_one_message(run(pyegl, "run", "--", "true"), "C compiler", "python3-dev")


def test_without_a_shared_libpython_run_says_so(monkeypatch):
    from egl import NotInitialized, abi

    monkeypatch.setattr(sys, "abiflags", "static")
    with pytest.raises(NotInitialized, match=r"no shared libpython.*--enable-shared"):
        abi.environment()
