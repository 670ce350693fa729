"""Getting a frame onto the screen. Nearly all other checks build on these."""

from concurrent.futures import ThreadPoolExecutor

import egl
from egl.platform import Platform
from egl.tokens import EGL_BUFFER_PRESERVED, EGL_SWAP_BEHAVIOR
from egl_tools.conform.canvas import COLOURS
from egl_tools.conform.checks.connecting import CONNECTS
from egl_tools.conform.diagnosis import SWAPPED_SIDES
from egl_tools.conform.stage import SIZE, Stage, blaming, check, overrides
from egl_tools.conform.verdicts import NotOffered, Wrong


@check("3.5.1", CONNECTS)
def a_surface_has_the_size_of_its_window(stage: Stage) -> None:
    if overrides(stage.platform, Platform, "open_window"):
        with stage.display.open_window(*SIZE, stage.display.choose_config()) as window:
            if window.size == SIZE[::-1]:
                given = f"Platform.open_window was asked for {SIZE}, and Toplevel.size is turned"
                raise Wrong(SWAPPED_SIDES, given)
    scene = stage.canvas().scene
    if (size := scene.surface.size) != (window_size := scene.window.size):
        cause = "Drawable.size and Toplevel.size must agree"
        detail = f"Drawable.size gives {size}, and Toplevel.size {window_size}"
        raise Wrong(SWAPPED_SIDES if size == window_size[::-1] else cause, detail)


@check("3.9.1", a_surface_has_the_size_of_its_window)
def a_frame_is_shown_upright(stage: Stage) -> None:
    stage.canvas().show_card()


@check("3.9.1", a_frame_is_shown_upright)
def each_frame_replaces_the_one_before(stage: Stage) -> None:
    canvas = stage.canvas()
    for interval, colour in zip((1, 1, 1, 0, 0, 0), COLOURS, strict=True):
        canvas.scene.surface.swap_interval = interval
        canvas.draw_card()
        canvas.fill(colour, (2, 2, 60, 20))
        canvas.swap()
        canvas.expect_shown()
    for frame in range(30):  # With no pause, a port runs out of buffers, or skips frames.
        canvas.fill(COLOURS[frame % len(COLOURS)])
        canvas.swap()
    canvas.show_card("the last of many quick frames is dropped: only earlier ones may be skipped")


SHOWS = each_frame_replaces_the_one_before


@check("3.5.1", SHOWS)
def a_window_takes_a_new_surface_once_the_old_is_destroyed(stage: Stage) -> None:
    canvas = stage.canvas()
    scene = canvas.scene
    canvas.fill(COLOURS[3])
    canvas.swap()
    egl.release_current()
    scene.surface.close()
    with blaming("Drawable.close must let go of the window, and leave it alive"):
        scene.surface = stage.display.create_window_surface(scene.config, scene.window)
        scene.context.make_current(scene.surface)
        canvas.show_card()


REATTACHES = a_window_takes_a_new_surface_once_the_old_is_destroyed


@check("3.9.1", SHOWS)
def odd_sizes_and_a_single_pixel_are_shown(stage: Stage) -> None:
    for size in ((37, 23), (1, 1), (1, 9), (131, 2)):
        canvas = stage.canvas(size)
        canvas.show_card()
        canvas.scene.close()


SHOWS_ANY_SIZE = odd_sizes_and_a_single_pixel_are_shown


@check("3.9.1", SHOWS_ANY_SIZE)
def a_frame_larger_than_a_pipe_holds_is_shown(stage: Stage) -> None:
    try:
        canvas = stage.canvas((320, 240))
    except (egl.BadAlloc, egl.BadMatch) as error:
        raise NotOffered(error.message) from None
    canvas.show_card("a large frame is cut short: look for a partial write, or a narrow field")


@check("3.4", SHOWS)
def a_multisampled_frame_is_resolved(stage: Stage) -> None:
    stage.canvas(samples=2, depth_size=16).show_card()


@check("3.9.1", SHOWS)
def a_preserved_surface_keeps_its_contents(stage: Stage) -> None:
    canvas = stage.canvas()
    canvas.scene.surface.set(EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED)
    canvas.draw_card()
    for step, colour in enumerate(COLOURS):
        canvas.swap()
        canvas.fill(colour, (step * 8, 4, 6, 6))
    canvas.swap()
    canvas.expect_shown()


@check("3.7.3", SHOWS)
def another_thread_can_present(stage: Stage) -> None:
    canvas = stage.canvas()
    canvas.swap()
    egl.release_current()

    def draw() -> None:
        with canvas.scene.context.current(canvas.scene.surface):
            canvas.draw_card()
            canvas.swap()

    with blaming("a drawable must work in any thread, and not only in the one that made it"):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(draw).result()
        canvas.scene.context.make_current(canvas.scene.surface)
        canvas.expect_shown()


@check("3.8", SHOWS)
def a_frame_is_there_once_synchronize_returns(stage: Stage) -> None:
    canvas = stage.canvas()
    for colour in COLOURS[:3]:
        canvas.fill(colour)
        canvas.swap()
        egl.wait_client()
        if not canvas.is_shown():
            canvas.expect_shown()
            raise Wrong(
                "Drawable.synchronize returns before the window system has taken the frame, or "
                "Rig.screenshot does not wait for the screen to show it"
            )
