from contextlib import contextmanager

import pytest

from egl_tools.rigs.x11 import X11Rig
from egl_tools.servers.toolkits import steered
from programs.stage import SIZE, Stage
from support.desktops import sway


@contextmanager
def _x11():
    with (rig := X11Rig()).serve() as variables:
        yield variables, lambda: rig.read_pixmap(rig.client.screen().root)


@contextmanager
def _wayland():
    """Toolkits need a seat, which a headless Weston lacks."""
    with sway("resolution {}x{}".format(*SIZE)) as desktop:
        socket = "{XDG_RUNTIME_DIR}/{WAYLAND_DISPLAY}".format_map(desktop.variables)
        yield {"WAYLAND_DISPLAY": socket}, desktop.screenshot


@contextmanager
def _headless():
    yield {}, None


@pytest.fixture(params=["x11", "wayland"])
def stage(request, tmp_path, lead_to, monkeypatch):
    """A desktop and a home that no program has seen. Nothing says which platform EGL is to use."""
    for name in ("CONFIG", "CACHE", "DATA", "STATE"):
        monkeypatch.delenv(f"XDG_{name}_HOME", raising=False)
    desktop = {"x11": _x11, "wayland": _wayland, "headless": _headless}[request.param]
    with desktop() as (variables, screenshot):
        lead_to({"HOME": str(tmp_path), "XDG_RUNTIME_DIR": str(tmp_path)})
        lead_to({"DBUS_SESSION_BUS_ADDRESS": "disabled:"} | steered({}, variables))
        monkeypatch.delenv("EGL_PLATFORM", raising=False)
        yield Stage(request.param, tmp_path, screenshot)
