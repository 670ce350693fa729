"""The less usual surfaces, as a C program meets them."""

import numpy
import pytest
from PIL import Image

from support import colours, pyegl, quietly
from support.system import system_can

pytestmark = pytest.mark.egl_platforms("x11")


@pytest.mark.parametrize(
    "scenario",
    ["pixmap_image", "single_buffer", "mutable_buffer", "deep_pbuffers", "no_flush_on_release"],
)
def test_scenario(egl_rig, client, scenario):
    assert quietly(pyegl("run", "--", client("surfaces"), scenario)) == "done\n"


def test_float_pbuffers_work_where_the_system_can_store_them(egl_rig, client):
    done = pyegl("run", "--", client("surfaces"), "float_pbuffers")
    if system_can("store floats"):
        assert quietly(done) == "done\n"
    else:
        assert "EGL_EXTENSIONS" in done.stderr


def test_a_run_counts_the_flushes_of_a_single_buffer_as_frames(egl_rig, client, tmp_path):
    options = ("--frames", 3, "--screenshot", path := tmp_path / "third.png")
    quietly(pyegl("run", *options, "--", client("surfaces"), "single_buffer"))
    assert colours(numpy.asarray(Image.open(path))) == {(255, 0, 3)}
