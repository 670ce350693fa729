"""Debian's own binaries, unmodified."""

import re

import pytest

from egl_tools.servers import private_server
from support import PYEGL, assert_upright_gears, eventually, has_gears, pyegl, run, running
from support.desktops import weston_in_x11, x11_windows


def has_triangle(picture):
    """A triangle with a red, a green and a blue corner."""
    return all(
        (picture[..., n].astype(int) * 2 - picture.sum(axis=2) > 150).any() for n in range(3)
    )


def picture_when(look, is_right):
    return eventually(lambda: [picture] if is_right(picture := look()) else None)[0]


def width_drawn(picture):
    """How many columns have anything but the background, which is the first pixel's colour."""
    return (picture != picture[0, 0]).any(axis=(0, 2)).sum()


@pytest.mark.egl_platforms("x11")
@pytest.mark.parametrize(
    ("program", "is_right"), [("es2gears_x11", has_gears), ("es2tri", has_triangle)]
)
def test_an_x11_program_shows_its_picture_and_follows_a_resize(egl_rig, program, is_right):
    eventually(lambda: not x11_windows(egl_rig))
    with running(PYEGL, "run", "--", program):
        [window] = eventually(lambda: x11_windows(egl_rig))
        small = picture_when(lambda: egl_rig.read_pixmap(window), is_right)
        window.configure(width=600, height=600)
        picture_when(
            lambda: egl_rig.read_pixmap(window),
            lambda large: is_right(large) and width_drawn(large) > 1.7 * width_drawn(small),
        )
    if is_right is has_gears:
        assert_upright_gears(small)
    else:
        assert width_drawn(small[:150]) < 0.7 * width_drawn(small)  # It stands on its base.


WAYLAND_PROGRAMS = [("es2gears_wayland", has_gears), ("weston-simple-egl", has_triangle)]


@pytest.mark.egl_platforms("wayland")
@pytest.mark.parametrize(("program", "is_right"), WAYLAND_PROGRAMS)
def test_a_wayland_program_shows_its_picture(egl_rig, program, is_right):
    with running(PYEGL, "run", "--", program):
        picture = picture_when(egl_rig.foreground, is_right)
    if is_right is has_gears:
        assert_upright_gears(picture)


@pytest.mark.parametrize(("program", "is_right"), WAYLAND_PROGRAMS)
def test_a_wayland_program_follows_a_resize(fresh_rig, program, is_right, tmp_path):
    """The kiosk shell makes a program as large as its output, which is an X11 window here."""

    def height_drawn(picture):
        return (picture.max(axis=2) - picture.min(axis=2) > 50).any(axis=1).sum()

    options = ["--shell=kiosk-shell.so", "--width=300", "--height=300"]
    with (
        weston_in_x11(tmp_path, *options) as variables,
        running(PYEGL, "run", "--", program, env=variables),
    ):
        [output] = eventually(lambda: x11_windows(fresh_rig))
        small = picture_when(lambda: fresh_rig.read_pixmap(output), is_right)
        output.configure(width=800, height=800)
        picture_when(
            lambda: fresh_rig.read_pixmap(output),
            lambda large: is_right(large) and height_drawn(large) > 2 * height_drawn(small),
        )


@pytest.mark.egl_platforms("x11")
@pytest.mark.parametrize("program", ["eglinfo", "es2_info"])
def test_the_info_programs_name_pyegl(egl_rig, program):
    assert re.search(r"(?i)vendor.*: pyegl", pyegl("run", "--", program).stdout)


@pytest.mark.parametrize(
    ("server", "program"), [("xvfb", "glmark2-es2"), ("weston", "glmark2-es2-wayland")]
)
def test_glmark2_validates_wherever_it_does_on_the_systems_egl(server, program):
    with private_server(server) as private:
        theirs, ours = (
            set(
                re.findall(
                    r"(.*)Validation: Success",
                    run(*launcher, program, "--validate", env=private.variables).stdout,
                )
            )
            for launcher in ((), (PYEGL, "run", "--"))
        )
    assert len(theirs) > 15
    assert ours >= theirs
