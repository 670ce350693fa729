"""Installed as a user would, and run from another folder. Only the dependencies are borrowed."""

import os
import shutil
import sys
import sysconfig
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from egl.abi import glue
from egl_tools.pictures import arrays
from egl_tools.rigs.wayland import WaylandRig
from egl_tools.rigs.x11 import X11Rig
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


def commit(source):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], [*identity, "commit", "-m", "All"]):
        run("git", *step, cwd=source, check=True)
    return f"git+file://{source}"


def make_sdist(source):
    call = "from setuptools import build_meta; build_meta.build_sdist('dist')"
    run(sys.executable, "-c", call, cwd=source, check=True)
    return next(source.glob("dist/*.tar.gz"))


def repair(wheel):
    """Replace it with what auditwheel makes of it, as for a release."""
    path = {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}  # For its patchelf.
    done = run("auditwheel", "repair", "-w", wheel.parent, wheel, env=path)
    assert done.returncode == 0, done.stderr
    wheel.unlink()


def wheel_in(folder):
    [wheel] = folder.glob("*.whl")
    return wheel


def install(folder, how, **options):
    """Give the new environment's bin folder, whose path has a space in it."""
    source, home = folder / "source", folder / "my env"
    made = shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__", "*.so*", "python")
    shutil.copytree(ROOT, source, ignore=made)
    prepare = {"folder": str, "git": commit, "release": make_sdist}[how]
    pip("wheel", *OFFLINE, "-w", folder, prepare(source), **options)
    shutil.rmtree(source)
    if how == "release":
        repair(wheel_in(folder))
    quietly(run(sys.executable, "-m", "venv", "--without-pip", home))
    pip("--python", home / "bin/python", "install", *OFFLINE, wheel_in(folder))
    (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )
    return home / "bin"


@pytest.fixture(scope="module", params=["release", "git"])
def installed(request, tmp_path_factory):
    return install(tmp_path_factory.mktemp(request.param), request.param)


@pytest.fixture
def wheel(installed):
    with zipfile.ZipFile(wheel_in(installed.parents[1])) as archive:
        yield {name: archive.read(name) for name in archive.namelist()}


def test_the_wheel_adds_five_packages_and_has_the_library(installed, wheel):
    tops = {name.split("/")[0] for name in wheel if ".dist-info" not in name}
    assert tops == {"egl", "egl_glx", "egl_openvg", "egl_platforms", "egl_tools"}
    assert {"egl/abi/lib/libEGL.so.1", "egl_tools/bench/client.c", "egl/py.typed"} <= set(wheel)
    where = quietly(run(installed / "python", "-c", "import egl; print(egl.__file__)", cwd="/"))
    assert Path(where).is_relative_to(installed.parent)


def test_every_library_in_the_wheel_is_our_own(wheel):
    libraries = {name: data for name, data in wheel.items() if data.startswith(b"\x7fELF")}
    ours = {f"egl/abi/lib/{each.file}" for each in glue.libraries(openvg=[])}
    clock = [f"egl_tools/preload/clock/lib/libpyegl-{name}.so" for name in ("clock", "scheduler")]
    glx = ("libpyegl-glew.so", "served/libGLX.so", "served/libGLX.so.0")
    assert set(libraries) == {*ours, *clock, *(f"egl_glx/lib/{name}" for name in glx)}
    assert "egl_openvg/include/VG/openvg.h" in wheel
    assert all(b"pyegl_" in data or b"libpyegl.so" in data for data in libraries.values())


def test_the_wheel_holds_no_path_of_this_machine(installed, wheel):
    places = {ROOT, installed.parents[1], sys.prefix, sys.base_prefix, "/tmp/pip-"}
    for place in map(os.fsencode, places - {"/usr", "/usr/local"}):
        assert not [name for name, data in wheel.items() if place in data]


def test_the_requirements_admit_what_pyrender_pins():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    [ours] = [each for each in map(Requirement, listed) if each.name == "PyOpenGL"]
    assert "3.1.0" in ours.specifier


def test_a_read_only_install_serves_a_program_with_no_launcher(installed, client, tmp_path):
    [libraries] = installed.parent.glob("lib/*/site-packages/egl/abi/lib")
    variables = [f"LD_LIBRARY_PATH={libraries}", f"HOME={tmp_path}", f"TMPDIR={tmp_path}"]
    program = ["env", "-i", *variables, client("c_program", "-lm"), "clears_its_environment"]
    as_a_user = ["setpriv", "--bounding-set=-all"] if os.geteuid() == 0 else []
    quietly(run("chmod", "-R", "a-w", installed.parent, tmp_path))
    try:
        assert run(*as_a_user, "touch", libraries / "new").returncode != 0
        assert run(*as_a_user, *program).stdout == "done\n"
    finally:
        quietly(run("chmod", "-R", "u+w", installed.parent, tmp_path))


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
    quietly(run(pyegl, "run", *options[:-1], "glx.png", "--", "glxgears", cwd=tmp_path))
    for name in ("pyegl-gears.png", "g.png", "glx.png"):
        assert_upright_gears(arrays.load(tmp_path / name))
    quietly(run(pyegl, "conform", "headless", cwd=tmp_path))


def test_without_a_compiler_python_works_and_run_says_what_is_missing(tmp_path):
    pyegl = install(tmp_path, "folder", env={"CC": "/nowhere/cc"}) / "pyegl"
    quietly(run(pyegl, "demo", cwd=tmp_path))
    assert_one_message(run(pyegl, "run", "--", "true"), "C compiler", "python3-dev")


def test_without_a_shared_libpython_run_says_so(monkeypatch):
    from egl import NotInitialized, abi

    sysconfig.get_config_vars()  # It loads a module whose name has the flags in it.
    monkeypatch.setattr(sys, "abiflags", "static")
    with pytest.raises(NotInitialized, match=r"no shared libpython.*--enable-shared"):
        abi.environment()


@pytest.mark.parametrize(
    ("pretence", "need"),
    [
        ("sys.version_info = (3, 10, 0)", "Python 3.11 or later"),
        ("platform.libc_ver = lambda: ('', '')", "Linux with glibc"),
        ("platform.libc_ver = lambda: ('glibc', '2.28')", "Linux with glibc 2.31 or later"),
    ],
)
def test_the_build_says_at_once_what_it_needs(pretence, need):
    script = f"import platform, runpy, setuptools, sys; {pretence}; runpy.run_path('setup.py')"
    done = run(sys.executable, "-c", script, cwd=ROOT)
    assert done.returncode == 1 and done.stderr.startswith(f"pyegl needs {need}")
