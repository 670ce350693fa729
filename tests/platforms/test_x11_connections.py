"""The same promises on each kind of X11 connection: our own, XCB's and python-xlib's."""

import gc
import os
import signal
from contextlib import closing, contextmanager
from unittest.mock import patch

import pytest
from Xlib import X
from Xlib import display as xlib

import egl
from egl.platform import XRGB8888, CLibrary, Rect
from egl_platforms.x11 import X11Platform
from support import BLUE, GREEN, RED, colours, gl, in_process, in_thread, shared_buffers
from support.desktops import x11_proxy

pytestmark = pytest.mark.egl_platforms("x11")
xcb = CLibrary(
    "libxcb.so.1",
    {"xcb_connect": "H H H", "xcb_connection_has_error": "int H", "xcb_disconnect": "void H"},
)


@contextmanager
def connected(kind):
    if kind == "own":
        yield None
    elif kind == "xcb":
        yield (handle := xcb.xcb_connect(0, 0))
        xcb.xcb_disconnect(handle)
    else:
        with patch("Xlib.ext.__extensions__", []):
            connection = xlib.Display()
        with closing(connection.display.socket):
            yield connection


@pytest.fixture(params=["own", "xcb", "python-xlib"])
def kind(request):
    return request.param


def new_window(connection, size=(30, 20)):
    window = connection.screen().root.create_window(1000, 600, *size, 0, X.CopyFromParent)
    window.map()
    return window


@pytest.fixture
def window(egl_rig):
    """A window of another client's."""
    made = new_window(egl_rig.client)
    egl_rig.client.sync()
    yield made
    made.destroy(onerror=lambda *_: True)
    egl_rig.client.sync()


@contextmanager
def attached(native_display, window):
    with (
        closing(X11Platform(native_display, None)) as platform,
        closing(platform.attach(window.id, XRGB8888)) as drawable,
    ):
        for _ in range(5):  # The listener needs a few round trips' time to start.
            drawable.synchronize()
            drawable.size()
        yield drawable


@contextmanager
def stopped(server):
    os.kill(server.pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(server.pid, signal.SIGCONT)


@contextmanager
def drawing(display, window):
    config = display.choose_config(red_size=8)
    surface = display.create_window_surface(config, window)

    def show(colour, damage=None):
        gl.clear(colour)
        surface.swap_buffers(damage)
        egl.wait_client()
        return surface

    with surface, display.create_context(config).current(surface):
        yield show


def test_the_size_is_exact_between_frames(egl_rig, kind, window):
    with connected(kind) as native, attached(native, window) as drawable:
        for width in range(1, 300):
            window.configure(width=width)
            egl_rig.client.sync()
            assert drawable.size() == drawable.size() == (width, 20)
        window.destroy()
        egl_rig.client.sync()
        for _ in range(2):
            with pytest.raises(egl.BadNativeWindow):
                drawable.size()


def test_the_server_is_not_asked_when_nothing_has_happened(kind, window):
    with connected(kind) as native, attached(native, window) as drawable:
        buffer = drawable.create_buffer(drawable.size())
        drawable.present(buffer, [Rect(0, 0, 30, 20)], 0)
        drawable.size()
        with patch("egl_platforms.x11.connections.base.Connection.request") as ask:
            assert {drawable.size() for _ in range(100)} == {(30, 20)}
        assert not ask.called


def test_what_a_python_program_has_not_flushed_is_seen(egl_rig):
    with (
        connected("python-xlib") as native,
        attached(native, own := new_window(native)) as drawable,
    ):
        own.configure(width=77)
        assert drawable.size() == (77, 20)
        own.destroy()
        with pytest.raises(egl.BadNativeWindow):
            drawable.size()


def test_only_the_damage_is_sent_until_the_window_is_exposed(egl_rig, kind, window):
    with (
        connected(kind) as native,
        egl.Display(native) as display,
        drawing(display, window.id) as show,
    ):
        for _ in range(5):
            show(RED, [(0, 0, 1, 1)])
        window.fill_rectangle(window.create_gc(foreground=0xFF), 0, 0, 30, 20)
        egl_rig.client.sync()
        show(RED, [(0, 0, 1, 1)])
        assert colours(egl_rig.read_pixmap(window)) == {RED, BLUE}
        window.unmap()
        window.map()
        egl_rig.client.sync()
        show(RED, [(0, 0, 1, 1)])
        assert colours(egl_rig.read_pixmap(window)) == {RED}


@pytest.mark.parametrize("handed_over", ["display", "window"])
def test_a_python_program_draws_under_its_grab_by_shared_memory(egl_rig, handed_over):
    with connected("python-xlib") as native:
        with egl.Display(native if handed_over == "display" else None) as display:
            native.grab_server()
            gc.collect()  # An earlier test's exception may hold a buffer.
            before = shared_buffers()
            with drawing(display, own := new_window(native)) as show:
                for colour in (RED, GREEN):
                    show(colour)
                    assert colours(egl_rig.read_pixmap(own)) == {colour}
                assert shared_buffers() > before
        native.sync()
        assert native.pending_events() == 0


@pytest.mark.parametrize("way", ["over_tcp", "renumbered"])
def test_a_python_program_needs_no_address_or_cookie_of_ours(egl_rig, monkeypatch, way):
    with x11_proxy(egl_rig.server.variables["DISPLAY"], **{way: True}) as name:
        monkeypatch.setenv("DISPLAY", name)
        with (
            patch("Xlib.support.connect.get_auth", return_value=cookie_of(egl_rig)),
            connected("python-xlib") as native,
        ):
            monkeypatch.delenv("DISPLAY")
            monkeypatch.setenv("XAUTHORITY", "/dev/null")
            with egl.Display(native) as display:
                with drawing(display, own := new_window(native, (401, 303))) as show:
                    show(GREEN)
                assert colours(egl_rig.read_pixmap(own)) == {GREEN}
                with pytest.raises(egl.BadNativeWindow, match=r"DISPLAY.*XAUTHORITY"):
                    display.open_window(8, 8, display.choose_config())


def cookie_of(rig):
    with open(rig.server.variables["XAUTHORITY"], "rb") as file:
        return b"MIT-MAGIC-COOKIE-1", file.read()[-16:]


def test_another_thread_leaves_a_connection_without_locks_alone(egl_rig):
    def draw():
        with display.create_context(config).current(surface):
            gl.clear(BLUE)
            surface.swap_buffers()
            egl.wait_client()

    with connected("python-xlib") as native, egl.Display(native) as display:
        config = display.choose_config(red_size=8)
        surface = display.create_window_surface(config, own := new_window(native))
        serial = native.display.request_serial
        in_thread(draw)
        assert native.display.request_serial == serial
        assert colours(egl_rig.read_pixmap(own)) == {BLUE}


def draw_under_a_grab_while_a_thread_waits_for_events():
    import threading

    import Xlib.threaded

    def draw():
        with drawing(display, own) as show:
            for _ in range(10):
                show(GREEN)

    native = Xlib.display.Display()
    threading.Thread(target=native.next_event, daemon=True).start()
    native.grab_server()
    with egl.Display(native) as display:
        own = new_window(native)
        in_thread(draw)
    print(own.get_image(0, 0, 1, 1, X.ZPixmap, 0xFFFFFF).data.hex())


def test_any_thread_uses_a_connection_with_locks(egl_rig):
    assert in_process(draw_under_a_grab_while_a_thread_waits_for_events) == "00ff0000\n"


@pytest.mark.parametrize("fresh_rig", [[], ["-extension", "MIT-SHM"]], indirect=True)
@pytest.mark.parametrize("kind", ["xcb", "python-xlib"])
def test_a_stopped_server_never_blocks_a_write_to_the_programs_socket(fresh_rig, kind):
    window = new_window(fresh_rig.client, (400, 300))
    fresh_rig.client.sync()
    with (
        connected(kind) as native,
        egl.Display(native) as display,
        drawing(display, window.id) as show,
    ):
        surface = show(RED)
        surface.swap_interval = 0
        with (
            patch("egl_platforms.x11.connections.base.PATIENCE", 0.001),
            patch("egl_platforms.x11.connections.borrowed.PATIENCE", 0.001),
            stopped(fresh_rig.server),
        ):
            for _ in range(100):
                surface.swap_buffers()
        show(GREEN)
        assert colours(fresh_rig.read_pixmap(window)) == {GREEN}
