"""What is X11's alone."""

import gc
import os
import re
import socket
import struct
from contextlib import contextmanager
from pathlib import Path

import pytest
from Xlib import X
from Xlib.protocol import event

import egl
from egl.observer import Observer, observers
from egl.tokens import *
from egl_tools.conform.target import CheckedTarget
from egl_tools.rigs.wayland import WaylandRig
from egl_tools.scene import Scene
from support import BLUE, GREEN, RED, colours, eventually, gl, run, running, shared_buffers
from support.desktops import x11_proxy

pytestmark = pytest.mark.egl_platforms("x11")


@contextmanager
def own_window(rig, depth=X.CopyFromParent, visual=X.CopyFromParent, screen=0):
    """A window as a program makes it, with its requests still unsent."""
    root = rig.client.screen(screen).root
    colormap = root.create_colormap(visual, X.AllocNone) if visual else X.CopyFromParent
    window = root.create_window(
        900, 0, 30, 20, 0, depth, visual=visual, colormap=colormap, border_pixel=0
    )
    window.map()
    yield window
    window.destroy()
    rig.client.sync()


def visuals_by_id(rig):
    depths = rig.client.screen().allowed_depths
    return {visual.visual_id: depth.depth for depth in depths for visual in depth.visuals}


def show(display, config, native, colour):
    with (
        display.create_window_surface(config, native) as surface,
        display.create_context(config).current(surface),
    ):
        gl.clear(colour)
        surface.swap_buffers()
        egl.wait_client()


def test_every_window_config_names_a_real_visual(egl_display, egl_rig):
    depths = {
        visuals_by_id(egl_rig)[config.native_visual_id] for config in egl_display.choose_configs()
    }
    assert depths == {24, 32}
    assert (
        egl_display.choose_config(alpha_size=8).native_visual_id
        == egl_rig.client.screen().root_visual
    )


@pytest.mark.parametrize("form", ["object", "xid"])
def test_a_programs_own_window_is_drawn_to(egl_rig, form):
    with (
        egl.Display(egl_rig.client if form == "xid" else None) as display,
        own_window(egl_rig) as window,
    ):
        show(display, display.choose_config(), window.id if form == "xid" else window, BLUE)
        assert colours(egl_rig.read_pixmap(window)) == {BLUE}


@pytest.mark.parametrize(("opaque", "alpha"), [(False, 51), (True, 255)])
def test_the_depth_32_visual_keeps_alpha(egl_display, egl_rig, opaque, alpha):
    depths = visuals_by_id(egl_rig)
    config = next(
        each for each in egl_display.choose_configs() if depths[each.native_visual_id] == 32
    )
    with own_window(egl_rig, 32, config.native_visual_id) as window:
        with pytest.raises(egl.BadMatch, match=r"RGBA8888.*EGL_NATIVE_VISUAL_ID"):
            egl_display.create_window_surface(egl_display.choose_config(), window)
        surface = egl_display.create_window_surface(config, window, present_opaque=opaque)
        with egl_display.create_context(config).current(surface):
            gl.clear((34, 0, 200, 51))
            surface.swap_buffers()
            egl.wait_client()
        assert window.get_image(0, 0, 1, 1, X.ZPixmap, 0xFFFFFFFF).data == bytes(
            (200, 0, 34, alpha)
        )


def test_a_resize_by_another_client_is_followed_at_the_next_swap(egl_scene):
    egl_scene.surface.swap_interval = 0
    for width in range(10, 200):
        egl_scene.resize(width, 20)
        egl_scene.surface.swap_buffers()
        assert egl_scene.surface.size == (width, 20)


def test_a_swap_that_follows_a_resize_asks_once_for_another_frame(egl_scene):
    client = egl_scene.rig.client
    window = client.create_resource_object("window", egl_scene.window.native)
    window.change_attributes(event_mask=X.ExposureMask)
    egl_scene.resize(90, 20)
    for _ in range(3):
        egl_scene.surface.swap_buffers()
    window.change_attributes(event_mask=X.NoEventMask)
    client.sync()
    events = [client.next_event() for _ in range(client.pending_events())]
    sent = [each for each in events if each.type == X.Expose and each.send_event]
    assert [(each.width, each.height) for each in sent] == [(90, 20)]


def test_a_window_that_grew_from_1x1_is_posted_whole_even_with_no_drawing(egl_scene):
    egl_scene.resize(1, 1)
    egl_scene.surface.swap_buffers()
    egl_scene.resize(90, 20)
    sizes = []
    observers.append(observer := Observer())
    observer.presenting = lambda surface, frame: sizes.append(frame.size)
    try:
        egl_scene.surface.swap_buffers()
    finally:
        observers.remove(observer)
    assert sizes == [(90, 20)]


def test_a_window_destroyed_by_another_client_fails_the_swap_quietly(egl_scene, capfd):
    egl_scene.rig.client.create_resource_object("window", egl_scene.window.native).destroy()
    egl_scene.rig.client.sync()
    with pytest.raises(egl.BadNativeWindow):
        egl_scene.surface.swap_buffers()
    assert egl_scene.window.events() == [egl.Closed()]
    assert capfd.readouterr() == ("", "")


def test_what_was_covered_is_repainted_despite_small_damage(egl_scene):
    target = CheckedTarget(egl_scene)
    target.show_card()
    theirs = egl_scene.rig.client.create_resource_object("window", egl_scene.window.native)
    theirs.unmap()
    theirs.map()
    egl_scene.rig.client.sync()
    egl_scene.surface.swap_buffers([(0, 0, 1, 1)])
    target.expect_shown()


def test_frames_go_by_shared_memory_where_they_can(egl_scene):
    gc.collect()  # An earlier test's exception may hold a buffer.
    before = shared_buffers()
    CheckedTarget(egl_scene).show_card()
    assert shared_buffers() == before + 1


@pytest.mark.parametrize("over_tcp", [False, True])
def test_put_image_takes_over_behind_a_proxy(egl_rig, monkeypatch, over_tcp):
    """The server offers MIT-SHM, but no descriptor gets through. The frame takes many bands."""
    with x11_proxy(egl_rig.server.variables["DISPLAY"], over_tcp) as name:
        monkeypatch.setenv("DISPLAY", name)
        with egl.Display() as display:
            before = shared_buffers()
            CheckedTarget(Scene(display, egl_rig, (1001, 703))).show_card()
            assert shared_buffers() <= before


def authority_entry(family, host, number, cookie):
    fields = (host, number, b"MIT-MAGIC-COOKIE-1", cookie)
    return struct.pack(">H", family) + b"".join(
        struct.pack(">H", len(each)) + each for each in fields
    )


@pytest.mark.parametrize("form", ["usual", "no number", "any host", "ssh"])
def test_each_form_of_xauthority_lets_us_in(egl_rig, monkeypatch, tmp_path, form):
    with open(egl_rig.server.variables["XAUTHORITY"], "rb") as file:
        cookie, host = file.read()[-16:], socket.gethostname().encode()
    with x11_proxy(name := egl_rig.server.variables["DISPLAY"], over_tcp=True) as forwarded:
        name = forwarded if form == "ssh" else name
        number = name.split(":")[1].split(".")[0].encode()
        entry = {"no number": (256, host, b""), "any host": (65535, b"", number)}.get(
            form, (256, host, number)
        )
        decoys = authority_entry(256, host, b"1" + number, b"?" * 16) + authority_entry(
            256, b"else", number, b"?" * 16
        )
        (tmp_path / "auth").write_bytes(decoys + authority_entry(*entry, cookie))
        monkeypatch.setenv("XAUTHORITY", str(tmp_path / "auth"))
        monkeypatch.setenv("DISPLAY", name)
        with egl.Display() as display:
            assert display.platform == "x11"


@pytest.mark.parametrize("contents", [b"", b"\1\0\0\x40cut short"])
def test_without_the_cookie_the_message_says_so(egl_rig, monkeypatch, tmp_path, capfd, contents):
    (tmp_path / "auth").write_bytes(contents)
    monkeypatch.setenv("XAUTHORITY", str(tmp_path / "auth"))
    with pytest.raises(egl.NotInitialized, match=r"refused us.*XAUTHORITY"):
        egl.Display()
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("fresh_rig", [["-screen", "1", "1024x300x16"]], indirect=True)
def test_a_second_screen_has_its_own_configs_and_windows(fresh_rig, monkeypatch):
    with (
        egl.Display() as first,
        egl.Display(screen=1) as second,
        own_window(fresh_rig, screen=1) as window,
    ):
        with pytest.raises(egl.BadMatch, match="another screen"):
            first.create_window_surface(first.choose_config(), window)
        show(second, second.choose_config(), window, GREEN)
        assert (second.choose_config().buffer_size, colours(fresh_rig.read_pixmap(window))) == (
            16,
            {GREEN},
        )
    monkeypatch.setenv("DISPLAY", fresh_rig.server.variables["DISPLAY"] + ".2")
    with pytest.raises(egl.NotInitialized, match="no screen 2"):
        egl.Display()


def test_under_a_window_manager_that_reparents(fresh_rig):
    client, title = fresh_rig.client, "歯車 Шестерни ترس 🙂 $(x) %s"
    root, atom = client.screen().root, client.intern_atom
    with running("openbox", "--sm-disable"), egl.Display() as display:
        eventually(
            lambda: root.get_full_property(atom("_NET_CLIENT_LIST"), X.AnyPropertyType) is not None
        )
        window = display.open_window(200, 100, config := display.choose_config(), title)
        theirs = client.create_resource_object("window", window.native)

        def is_framed():
            # A request that came while openbox was starting is not handled until the next event.
            root.change_property(atom("NUDGE"), atom("STRING"), 8, b"")
            return (
                theirs.query_tree().parent != root
                and theirs.get_attributes().map_state == X.IsViewable
            )

        eventually(is_framed)
        assert (
            theirs.get_full_property(atom("_NET_WM_NAME"), atom("UTF8_STRING")).value.decode()
            == title
        )
        window.resize(240, 120)
        eventually(lambda: egl.Resized(240, 120) in window.events())
        show(display, config, window, RED)
        picture = fresh_rig.read_pixmap(theirs)
        assert (picture.shape[:2], colours(picture)) == ((120, 240), {RED})
        run("xdotool", "windowfocus", "--sync", window.native, "key", "Escape", check=True)
        eventually(lambda: egl.KeyPressed("Escape") in window.events())
        close = event.ClientMessage(
            window=theirs, client_type=atom("_NET_CLOSE_WINDOW"), data=(32, [0] * 5)
        )
        root.send_event(close, X.SubstructureRedirectMask)
        client.flush()
        eventually(lambda: egl.Closed() in window.events())


def test_xwayland_passes_frames_on_to_its_compositor(monkeypatch):
    rig = WaylandRig(arguments=["--xwayland"])
    os.makedirs("/tmp/.X11-unix", exist_ok=True)
    with rig.serve() as variables:
        log = Path(variables["XDG_RUNTIME_DIR"], "log").read_text()
        monkeypatch.setenv("DISPLAY", re.search(r"listening on display (:\d+)", log)[1])
        with egl.Display(platform="x11") as display:
            window = display.open_window(100, 100, config := display.choose_config(alpha_size=8))
            eventually(
                lambda: show(display, config, window, GREEN) or GREEN in colours(rig.foreground())
            )
