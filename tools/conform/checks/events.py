"""What a `Toplevel` tells a program that has no toolkit."""

import time

import egl
from egl.platform import Closed, Event, KeyPressed, Resized, Toplevel
from egl_tools.conform.canvas import Canvas, soon
from egl_tools.conform.checks.frames import SHOWS
from egl_tools.conform.checks.resizing import RESIZES, resize
from egl_tools.conform.stage import Stage, check, overrides
from egl_tools.conform.verdicts import NotOffered, Wrong

_LONGEST_GLANCE = 0.03


def _window_with_events(stage: Stage) -> Canvas:
    canvas = stage.canvas()
    if not overrides(stage.toplevel, Toplevel, "events"):
        raise NotOffered("the platform's windows have no events")
    canvas.show_card()
    return canvas


@check("window", SHOWS)
def a_window_left_alone_has_no_events_and_does_not_wait(stage: Stage) -> None:
    window = _window_with_events(stage).scene.window
    if Closed() in window.events():
        raise Wrong("Toplevel.events reports Closed, although nobody asked to close the window")
    waits = []
    for _ in range(3):
        start = time.monotonic()
        events = window.events()
        waits.append(time.monotonic() - start)
    if events:
        raise Wrong("Toplevel.events must give each event once", f"it keeps giving {events}")
    if min(waits) > _LONGEST_GLANCE:
        raise Wrong("Toplevel.events must not wait", f"it takes {min(waits):.2f} s")


@check("window", a_window_left_alone_has_no_events_and_does_not_wait, RESIZES)
def a_resize_is_reported_once(stage: Stage) -> None:
    canvas = _window_with_events(stage)
    canvas.scene.window.events()
    _expect_event(canvas.scene.window, Resized(*resize(stage, canvas, (90, 60))))


@check("window", a_resize_is_reported_once)
def a_key_is_reported_by_its_keysym(stage: Stage) -> None:
    window = _window_with_events(stage).scene.window
    stage.require_of_rig("press")
    for name in ("Escape", "a", "Left"):
        window.events()
        stage.rig.press(window, name)
        _expect_event(window, KeyPressed(name))


@check("window", a_key_is_reported_by_its_keysym)
def a_request_to_close_is_reported(stage: Stage) -> None:
    canvas = _window_with_events(stage)
    stage.require_of_rig("ask_to_close")
    stage.rig.ask_to_close(canvas.scene.window)
    _expect_event(canvas.scene.window, Closed())
    canvas.show_card("the window must live on after Closed, until the program closes it")


def _expect_event(window: egl.Window, wanted: Event) -> None:
    heard: list[Event] = []

    def has_come() -> bool:
        heard.extend(window.events())
        return wanted in heard

    if not soon(has_come):
        kind = type(wanted).__name__
        raise Wrong(f"Toplevel.events gives no {kind}, or a wrong one", f"{heard}, for {wanted}")
    if wanted in window.events() and wanted in window.events():
        raise Wrong("Toplevel.events must give each event once", f"it keeps giving {wanted}")
