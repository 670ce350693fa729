"""EGL_DEFAULT_DISPLAY on a desktop that has both Wayland and X11."""

import pytest

import egl
from egl.api import *
from egl_tools.servers import private_server
from support import SERVER_OF, pyegl, quietly


@pytest.fixture(scope="module")
def both_servers():
    with (
        private_server(SERVER_OF["x11"], (64, 48)) as x11,
        private_server(SERVER_OF["wayland"], (64, 48)) as wayland,
    ):
        yield {**x11.variables, **wayland.variables}


@pytest.fixture(autouse=True)
def _desktop(_clean_thread, both_servers, lead_to, monkeypatch):
    lead_to(both_servers)
    monkeypatch.delenv("EGL_PLATFORM")


def test_a_c_program_draws_to_its_x_window(client):
    assert quietly(pyegl("run", "--", client("default_display"))) == "0000ff\n"


def test_it_is_x11_while_a_display_object_prefers_wayland():
    assert eglGetDisplay(EGL_DEFAULT_DISPLAY) == eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, None)
    with egl.Display() as display:
        assert display.platform == "wayland"


@pytest.mark.parametrize("setting", [("EGL_PLATFORM", "wayland"), ("DISPLAY", "")], ids=str)
def test_it_is_wayland_by_request_or_without_x11(monkeypatch, setting):
    monkeypatch.setenv(*setting)
    on_wayland = eglGetPlatformDisplay(EGL_PLATFORM_WAYLAND_KHR, None)
    assert eglGetDisplay(EGL_DEFAULT_DISPLAY) == on_wayland


def test_a_wayland_window_of_another_connection_is_refused(monkeypatch):
    monkeypatch.setenv("EGL_PLATFORM", "wayland")
    with egl.Display() as own, egl.Display() as other:
        window = own.open_window(8, 8, config := own.choose_config())
        with pytest.raises(egl.BadNativeWindow, match="own wl_display"):
            other.create_window_surface(other.choose_config(), window.native)
        assert own.create_window_surface(config, window)
