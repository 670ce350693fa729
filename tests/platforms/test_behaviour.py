"""The behaviour suite of `pyegl conform`, on our platforms and on every kind of X server."""

import pytest

from egl_tools.conform.checks import CHECKS
from egl_tools.conform.stage import NotOffered
from egl_tools.rigs.x11 import X11Rig

X_SERVERS = {
    "depth 16": {"depth": 16},
    "no MIT-SHM": {"arguments": ["-extension", "MIT-SHM"]},
    "depth 16 and no MIT-SHM": {"depth": 16, "arguments": ["-extension", "MIT-SHM"]},
}
each_check = pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.function.__name__)


@each_check
def test_behaviour(check, egl_platform, egl_rig):
    if egl_platform == "wayland" and "pixmap" in check.title:
        with pytest.raises(NotOffered):
            check.run(egl_platform, egl_rig)
    else:
        check.run(egl_platform, egl_rig)


@pytest.fixture(scope="module", params=X_SERVERS)
def unusual_server(request):
    rig = X11Rig(**X_SERVERS[request.param])
    with rig.serve() as variables:
        yield rig, variables


@each_check
def test_behaviour_on_an_unusual_x_server(check, unusual_server, lead_to):
    rig, variables = unusual_server
    lead_to(variables)
    check.run("x11", rig)
