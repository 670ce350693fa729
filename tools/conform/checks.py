"""The behaviour suite. Each check is named for what must hold, and filed under its section."""

import random
from collections.abc import Callable

import numpy

import egl
from egl.observer import Observer, observers
from egl.platform import Buffer, Size
from egl.tokens import *
from egl_tools.conform.stage import (
    BLUE,
    CYAN,
    GREEN,
    RED,
    WHITE,
    YELLOW,
    Canvas,
    Check,
    NotOffered,
    Stage,
    Wrong,
    expect,
    expect_error,
)
from egl_tools.testing.pictures import Picture

CHECKS: list[Check] = []

_COLOURS = (RED, GREEN, BLUE, WHITE, YELLOW, CYAN)
_STRIDE_HINT = "rows may be misread: they begin Buffer.stride bytes apart"
_DAMAGE_HINT = "the damage is misplaced: its rectangles count from the top left of the buffer"


def check(section: str) -> Callable[[Callable[[Stage], None]], None]:
    return lambda function: CHECKS.append(Check(section, function))


@check("3.2")
def a_terminated_display_initializes_again(stage: Stage) -> None:
    Canvas(stage.scene()).show_card()
    stage.display.close()
    stage.display.initialize()
    Canvas(stage.scene()).show_card()


@check("3.4")
def every_window_format_shows_its_channels_in_order(stage: Stage) -> None:
    formats = {
        (config.native_visual_id, config.buffer_size): config
        for config in reversed(stage.display.choose_configs())
    }
    if not formats:
        raise Wrong("there are no window configs: Platform.visuals needs an 888 or a 565 format")
    for config in formats.values():
        scene = stage.scene(config_id=config.config_id)
        Canvas(scene).show_card()
        scene.close()


@check("3.4")
def a_multisampled_frame_is_resolved(stage: Stage) -> None:
    Canvas(stage.scene(samples=2, depth_size=16)).show_card()


@check("3.5.1")
def what_is_no_window_is_refused(stage: Stage) -> None:
    for nonsense in (None, "window", 12345):
        with expect_error(egl.BadNativeWindow, f"Platform.attach({nonsense!r})"):
            stage.display.create_window_surface(stage.display.choose_config(), nonsense)


@check("3.5.1")
def a_window_takes_a_new_surface_once_the_old_is_destroyed(stage: Stage) -> None:
    scene = stage.scene()
    Canvas(scene).fill(WHITE)
    scene.surface.swap_buffers()
    scene.surface.close()
    scene.surface = stage.display.create_window_surface(scene.config, scene.window)
    scene.context.make_current(scene.surface)
    Canvas(scene).show_card()


@check("3.5.4")
def gl_and_native_drawing_take_turns_on_a_pixmap(stage: Stage) -> None:
    if not stage.display.choose_configs(surface_type=EGL_PIXMAP_BIT):
        raise NotOffered("the platform has no pixmaps")
    rig, display = stage.rig, stage.display
    pixmap = rig.create_pixmap((33, 21))
    picture = numpy.full((21, 33, 3), CYAN, numpy.uint8)
    picture[:5] = BLUE
    rig.write_pixmap(pixmap, picture)
    config = display.choose_config(surface_type=EGL_PIXMAP_BIT, match_native_pixmap=pixmap)
    scene = stage.scene(config_id=config.config_id)
    scene.context.make_current(surface := display.create_pixmap_surface(config, pixmap))
    expect(picture, surface.read_pixels(), "Pixmap.read misses native drawing")

    scene.clear(RED, (0, 0, 10, 4))
    picture[-4:, :10] = RED
    egl.wait_client()
    expect(picture, rig.read_pixmap(pixmap), "Pixmap.write returns before the pixels are there")
    picture[8:12] = GREEN
    rig.write_pixmap(pixmap, picture)
    egl.wait_native()
    expect(picture, surface.read_pixels(), "Pixmap.read misses native drawing")


@check("3.7.3")
def one_context_serves_two_windows(stage: Stage) -> None:
    first = Canvas(stage.scene())
    try:
        second = Canvas(stage.scene((40, 30)))
    except egl.BadAlloc as error:
        raise NotOffered(error.message) from None
    context = first.scene.context
    context.make_current(second.scene.surface)
    second.fill(CYAN)
    context.make_current(first.scene.surface)
    first.show_card()
    context.make_current(second.scene.surface)
    first.scene.window.close()
    second.scene.surface.swap_buffers()
    second.expect_shown("the windows share state that each should have for itself")


@check("3.9.1")
def a_frame_is_shown_upright(stage: Stage) -> None:
    Canvas(stage.scene()).show_card()


@check("3.9.1")
def odd_sizes_and_a_single_pixel_are_shown(stage: Stage) -> None:
    for size in ((37, 23), (1, 1), (1, 9), (131, 2)):
        canvas = Canvas(stage.scene(size))
        canvas.draw_card()
        canvas.scene.surface.swap_buffers()
        canvas.expect_shown(_STRIDE_HINT)
        canvas.scene.close()


@check("3.9.1")
def the_surface_grows_and_shrinks_with_its_window(stage: Stage) -> None:
    canvas = Canvas(stage.scene())
    canvas.show_card()
    for size in ((120, 90), (30, 20), (31, 70)):
        _resize(canvas, size)
        canvas.show_card()


@check("3.9.1")
def the_frame_drawn_before_a_resize_is_still_shown(stage: Stage) -> None:
    canvas = Canvas(stage.scene())
    canvas.draw_card()
    _resize(canvas, (100, 80))
    height, width, _ = canvas.picture.shape
    hint = "Drawable.present must show a buffer of the old size, at the top left"
    expect(canvas.picture, canvas.scene.screenshot()[:height, :width], hint)


@check("3.9.1")
def a_buffer_is_not_reused_while_it_is_shown(stage: Stage) -> None:
    canvas = Canvas(stage.scene())
    glimpses: list[Picture] = []

    class Peek(Observer):
        def presenting(self, surface: egl.WindowSurface, frame: Buffer) -> None:
            glimpses.append(canvas.scene.screenshot())

    canvas.show_card()
    observers.append(peek := Peek())
    try:
        for colour in _COLOURS[:5]:
            before = canvas.picture
            canvas.fill(colour)
            canvas.scene.surface.swap_buffers()
            hint = "a buffer was reused too early: keep Buffer.busy set for as long as it is read"
            expect(before, glimpses.pop(), hint)
    finally:
        observers.remove(peek)


@check("3.9.1")
def a_preserved_surface_keeps_its_contents(stage: Stage) -> None:
    canvas = Canvas(stage.scene())
    canvas.scene.surface.set(EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED)
    canvas.draw_card()
    for step, colour in enumerate(_COLOURS):
        canvas.scene.surface.swap_buffers()
        canvas.fill(colour, (step * 8, 4, 6, 6))
    canvas.scene.surface.swap_buffers()
    canvas.expect_shown()


@check("3.9.3")
def the_last_frame_is_shown_at_every_swap_interval(stage: Stage) -> None:
    canvas = Canvas(stage.scene())
    for interval, frames in ((0, 50), (1, 3), (2, 2), (4, 1)):
        canvas.scene.surface.swap_interval = interval
        for frame in range(frames):
            canvas.fill(_COLOURS[(frame + interval) % len(_COLOURS)])
            canvas.scene.surface.swap_buffers()
        canvas.expect_shown(f"at interval {interval} the last frame was dropped")


@check("3.9.4")
def a_swap_fails_once_the_window_is_closed(stage: Stage) -> None:
    scene = stage.scene()
    Canvas(scene).show_card()
    scene.window.close()
    with expect_error(egl.BadNativeWindow, "a swap to a closed window"):
        scene.surface.swap_buffers()


@check("damage")
def a_damaged_area_lands_in_its_place(stage: Stage) -> None:
    canvas = Canvas(stage.scene())
    canvas.show_card()
    for colour, area in ((WHITE, (3, 4, 11, 6)), (CYAN, (40, 30, 9, 12))):
        _draw_damage(canvas, [(colour, area)])
        canvas.expect_shown(_DAMAGE_HINT)


@check("damage")
def random_damage_and_resizes_match_a_full_redraw(stage: Stage) -> None:
    chance = random.Random(1)
    canvas = Canvas(stage.scene())
    canvas.show_card()
    canvas.scene.surface.swap_interval = 0
    for step in range(1, 121):
        if chance.random() < 0.06:
            _resize(canvas, (chance.randint(8, 90), chance.randint(8, 70)))
        width, height = canvas.scene.surface.size
        spans = (width, height, width // 2, height // 2)
        boxes = [
            [chance.randrange(span) for span in spans] for _ in range(chance.choice((1, 3, 20)))
        ]
        _draw_damage(canvas, [(chance.choice(_COLOURS), (x, y, w, h)) for x, y, w, h in boxes])
        if step % 15 == 0:
            canvas.expect_shown(_DAMAGE_HINT)


def _resize(canvas: Canvas, size: Size) -> None:
    surface = canvas.scene.surface
    given = canvas.scene.resize(*size)
    surface.swap_buffers()
    if surface.size != given:
        raise Wrong(
            f"the window was resized to {given}, but after a swap the surface is {surface.size}: "
            "Drawable.size must give the window's size of the moment"
        )


def _draw_damage(
    canvas: Canvas, patches: list[tuple[tuple[int, int, int], tuple[int, int, int, int]]]
) -> None:
    """Draw as a program that knows buffer ages does: all if it must, else only the patches."""
    is_whole = canvas.scene.surface.buffer_age == 0
    if is_whole:
        canvas.draw_card()
    for colour, area in patches:
        canvas.fill(colour, area)
    canvas.scene.surface.swap_buffers(None if is_whole else [area for _, area in patches])
