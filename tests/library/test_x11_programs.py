"""C programs on X11: EGL works wherever their own connection does."""

import pytest

from support import pyegl, quietly
from support.desktops import x11_proxy

pytestmark = pytest.mark.egl_platforms("x11")


@pytest.fixture
def play(egl_rig, client):
    def play(scenario, **variables):
        return quietly(pyegl("run", "--", client("x11", "-lxcb"), scenario, env=variables))

    return play


@pytest.mark.parametrize(
    "scenario",
    [
        "ids_with_other_data_beside_them",
        "grab_from_the_start",
        "grab_between_frames",
        "rebinding_notices_a_destroyed_window",
    ],
)
def test_scenario(play, scenario):
    assert play(scenario) == "done\n"


@pytest.mark.parametrize("way", ["over_tcp", "renumbered"])
def test_behind_a_proxy_that_drops_descriptors(play, egl_rig, way):
    with x11_proxy(egl_rig.server.variables["DISPLAY"], **{way: True}) as name:
        assert play("plain", DISPLAY=name) == "done\n"


def test_with_a_cookie_that_only_the_program_has(play, egl_rig):
    file = egl_rig.server.variables["XAUTHORITY"]
    assert play("cookie_of_its_own", COOKIE_FILE=file, XAUTHORITY="/dev/null") == "done\n"


def test_with_a_malloc_of_the_programs_own(play):
    assert play("plain", LD_PRELOAD="libjemalloc.so.2") == "done\n"
