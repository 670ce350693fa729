"""What is Wayland's alone."""

import json
import os
import socket
from unittest.mock import patch

import pytest
from pywayland.client import Display
from pywayland.protocol.wayland import WlCompositor, WlSubcompositor
from pywayland.protocol.xdg_shell import XdgWmBase

import egl
from egl_platforms.wayland import EglWindow
from egl_platforms.wayland.queue import Queue
from egl_tools.servers import private_server
from support import BLUE, GREEN, RED, colours, eventually, gl, python_calling, run, running
from support.desktops import sway, weston_in_x11

on_weston = pytest.mark.egl_platforms("wayland")


class Program:
    """A program that speaks Wayland itself, through pywayland's own copy of libwayland."""

    def __init__(self):
        self.connection = Display()
        self.connection.connect()
        self.registry, names = self.connection.get_registry(), {}
        self.registry.dispatcher["global"] = lambda _, name, interface, v: names.update(
            {interface: name}
        )
        self.connection.roundtrip()
        self.compositor = self.registry.bind(names["wl_compositor"], WlCompositor, 4)
        self.subcompositor = self.registry.bind(names["wl_subcompositor"], WlSubcompositor, 1)
        self.shell = self.registry.bind(names["xdg_wm_base"], XdgWmBase, 1)
        self.surface = self.compositor.create_surface()
        self.window = EglWindow(self.surface, 60, 40)
        self.display = egl.Display(self.connection)
        config = self.display.choose_config(red_size=8)
        self.egl_surface = self.display.create_window_surface(config, self.window)
        self.display.create_context(config).make_current(self.egl_surface)

    def map(self):
        self.role = self.shell.get_xdg_surface(self.surface)
        self.role.dispatcher["configure"] = lambda role, serial: role.ack_configure(serial)
        self.toplevel = self.role.get_toplevel()
        self.surface.commit()
        self.connection.roundtrip()


@on_weston
def test_a_programs_own_surface_is_drawn_to_and_resized(egl_rig):
    program = Program()
    program.map()
    program.egl_surface.swap_buffers()
    program.window.resize(30, 20)
    gl.clear(BLUE)
    program.egl_surface.swap_buffers()
    picture = egl_rig.foreground()
    assert (picture.shape[:2], colours(picture), program.window.attached_size) == (
        (20, 30),
        {BLUE},
        (30, 20),
    )
    with pytest.raises(egl.BadNativeWindow, match="EglWindow"):
        program.display.create_window_surface(program.egl_surface.config, program.surface)
    for each in (program.toplevel, program.role, program.surface):
        each.destroy()
    with pytest.raises(egl.BadNativeWindow):
        program.egl_surface.swap_buffers()
    program.connection.disconnect()
    program.display.close()


def swap_while_hidden():
    surface = (program := Program()).egl_surface  # With no role, it is never shown.
    for surface.swap_interval in (1, 1, 4, 4, 1):
        # The limits are added up, since a busy machine may overrun any of them.
        with patch.object(Queue, "wait", autospec=True, side_effect=Queue.wait) as wait:
            surface.swap_buffers()
        assert sum(call.args[2] for call in wait.call_args_list) < 1
    program.display.close()
    program.connection.disconnect()


@on_weston
def test_a_hidden_window_neither_blocks_nor_piles_up_frame_requests(egl_rig):
    done = run(*python_calling(swap_while_hidden), env={"WAYLAND_DEBUG": "client"})
    assert done.returncode == 0, done.stderr
    assert (done.stderr.count(".attach("), done.stderr.count(".frame(")) == (5, 1)


@on_weston
@pytest.mark.parametrize("first_interval", [0, 1])
def test_no_swap_waits_for_a_callback_that_the_compositor_dropped(egl_rig, first_interval):
    program = Program()
    program.map()
    program.egl_surface.swap_buffers()
    child = program.compositor.create_surface()
    role = program.subcompositor.get_subsurface(child, program.surface)
    config = program.egl_surface.config
    surface = program.display.create_window_surface(config, EglWindow(child, 20, 10))
    program.display.create_context(config).make_current(surface)
    surface.swap_interval = first_interval
    surface.swap_buffers()  # It is held until the parent commits, and is lost with its role.
    role.destroy()
    role = program.subcompositor.get_subsurface(child, program.surface)
    role.set_desync()
    program.surface.commit()
    program.connection.roundtrip()
    surface.swap_interval = 1
    # A swap that waited for the lost callback would outlast the test's time limit.
    with patch("egl_platforms.wayland.drawable._LONGEST_WAIT", 3600):
        for colour in (RED, GREEN, BLUE):
            gl.clear(colour)
            surface.swap_buffers()
            # Weston may not notice a new subsurface's first frame until its parent is repainted.
            program.surface.damage(0, 0, 1, 1)
            program.surface.commit()
    eventually(lambda: BLUE in colours(egl_rig.foreground()))
    egl.release_current()
    program.display.close()
    program.connection.disconnect()


@pytest.fixture
def desktop(lead_to):
    with sway("resolution 800x600 scale 2") as running_sway:
        lead_to(running_sway.variables)
        yield running_sway


def test_sway_with_a_scaled_output_sizes_titles_and_closes_a_window(desktop):
    title = "歯車 Шестерни ترس 🙂 $(x) %s"
    with egl.Display() as display:
        window = display.open_window(64, 48, config := display.choose_config(red_size=8), title)
        surface = display.create_window_surface(config, window)
        display.create_context(config).make_current(surface)
        events = []

        def shows(colour):
            events.extend(window.events())
            gl.clear(colour)
            surface.swap_buffers()
            return colours(desktop.screenshot()) == {colour}

        eventually(lambda: shows(RED))
        assert (surface.size, events) == ((400, 300), [egl.Resized(400, 300)])
        assert json.dumps(title) in json.dumps(json.loads(desktop.tell("-t", "get_tree")))
        desktop.tell("fullscreen; output * resolution 1000x600")
        eventually(lambda: shows(GREEN) and surface.size == (500, 300))
        desktop.tell("kill")
        eventually(lambda: egl.Closed() in window.events())


def test_keys_and_pings_of_a_compositor_with_a_seat(fresh_rig, tmp_path):
    """Weston pings a window that it gives the focus."""
    with weston_in_x11(tmp_path) as variables, (tmp_path / "log").open("w") as log:
        variables["WAYLAND_DEBUG"] = "client"
        with running(*python_calling(print_keys), env=variables, stderr=log) as process:
            assert process.stdout.readline() == "ready\n"
            press = [
                "xdotool",
                "mousemove",
                500,
                300,
                "click",
                1,
                "sleep",
                0.1,
                "key",
                "a",
                "Escape",
            ]
            eventually(lambda: run(*press, check=True) and process.poll() is not None)
            assert process.stdout.read().split()[-2:] == ["a", "Escape"]
    assert ".pong(" in (tmp_path / "log").read_text()


def print_keys():
    with egl.Display() as display:
        window = display.open_window(1024, 640, config := display.choose_config())
        with display.create_context(config).current(
            surface := display.create_window_surface(config, window)
        ):
            surface.swap_buffers()
            print("ready", flush=True)
            names = []
            while names[-2:] != ["a", "Escape"]:
                surface.swap_buffers()
                names += [
                    event.name for event in window.events() if isinstance(event, egl.KeyPressed)
                ]
            print(*names)


def test_a_size_that_the_compositor_dictates_is_kept_to(lead_to):
    """Under the kiosk shell every window is fullscreen, and a larger buffer is a fatal error."""
    with private_server("weston", (320, 200), arguments=["--shell=kiosk-shell.so"]) as server:
        lead_to(server.variables)
        with egl.Display() as display:
            window = display.open_window(640, 480, config := display.choose_config())
            display.create_context(config).make_current(
                surface := display.create_window_surface(config, window)
            )
            for _ in range(3):
                window.resize(700, 500)
                surface.swap_buffers()
                egl.wait_client()
            assert surface.size == (320, 200)


def draw_on_the_default_display():
    for _ in range(2):
        with egl.Display() as display:
            window = display.open_window(30, 20, config := display.choose_config(red_size=8))
            surface = display.create_window_surface(config, window)
            with display.create_context(config).current(surface):
                gl.clear(GREEN)
                surface.swap_buffers()
                egl.wait_client()
                input(f"{display.platform} {os.environ.get('WAYLAND_SOCKET')}\n")


@on_weston
def test_an_inherited_socket_serves_as_the_default_display(egl_rig):
    with socket.socket(socket.AF_UNIX) as link:
        link.connect("{XDG_RUNTIME_DIR}/{WAYLAND_DISPLAY}".format(**egl_rig.server.variables))
        only = ["env", "-i", f"WAYLAND_SOCKET={link.fileno()}"]
        command = python_calling(draw_on_the_default_display)
        with running(*only, *command, pass_fds=[link.fileno()]) as process:
            for _ in range(2):
                assert process.stdout.readline() == "wayland None\n", process.stderr.read()
                assert colours(egl_rig.foreground()) == {GREEN}
                print(file=process.stdin, flush=True)
