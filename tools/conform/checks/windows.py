"""The lives of windows, surfaces and displays, and what each must leave alone of the others."""

from contextlib import suppress

import egl
from egl.platform import Platform, Toplevel
from egl_tools.conform.canvas import CYAN, WHITE, soon
from egl_tools.conform.checks.connecting import what_is_no_window_is_refused
from egl_tools.conform.checks.frames import REATTACHES, SHOWS, SHOWS_ANY_SIZE
from egl_tools.conform.stage import SIZE, Stage, blaming, check, expect_error, overrides
from egl_tools.conform.verdicts import NotOffered, Wrong


@check("3.2", SHOWS)
def a_terminated_display_initializes_again(stage: Stage) -> None:
    stage.canvas().show_card()
    egl.release_current()
    stage.display.close()
    stage.display.initialize()
    stage.canvas().show_card("state outlives Platform.close: keep it in the instance")


@check("3.2", SHOWS)
def closing_one_display_leaves_another_working(stage: Stage) -> None:
    canvas = stage.canvas()
    canvas.swap()
    try:
        egl.Display(platform=stage.display.platform).close()
    except egl.NotInitialized as error:
        raise NotOffered(error.message) from None
    with blaming("a second display disturbs the first: keep state in the instance"):
        canvas.show_card()


@check("3.5.1", SHOWS)
def a_window_is_known_again_by_its_handle(stage: Stage) -> None:
    window = stage.canvas().scene.window
    first, second = (stage.platform.identify(window.native) for _ in range(2))
    if first != second:
        cause = "Platform.identify must give equal values for one window, or it gets two surfaces"
        raise Wrong(cause, f"it gave {first!r}, and then {second!r}")


@check("3.7.3", SHOWS_ANY_SIZE, a_window_is_known_again_by_its_handle)
def one_context_serves_two_windows(stage: Stage) -> None:
    first = stage.canvas()
    try:
        second = stage.canvas((40, 30))
    except egl.BadAlloc as error:
        if stage.method_behind(error):
            raise NotOffered(error.message) from None
        raise Wrong(
            "two windows are taken for one: each needs a handle of its own, and "
            "Platform.identify must tell them apart"
        ) from None
    context = first.scene.context
    with blaming("two windows share state that each should have for itself"):
        second.show_card()
        context.make_current(first.scene.surface)
        first.fill(CYAN)
        first.swap()
        egl.wait_client()
        context.make_current(second.scene.surface)
        second.expect_shown()  # The newer window is on top, if they overlap at all.
        first.scene.window.close()
        second.fill(WHITE)
        second.swap()
        second.expect_shown()


@check("3.5.1", SHOWS)
def any_title_will_do(stage: Stage) -> None:
    if not overrides(stage.platform, Platform, "open_window"):
        raise NotOffered("the platform opens no windows of its own")
    for title in ("", "歯車 🙂 %s {0}", "long " * 40):
        with blaming("Platform.open_window must take any text as a title"):
            stage.display.open_window(*SIZE, stage.display.choose_config(), title).close()


@check("3.9.4", SHOWS)
def a_swap_fails_once_the_window_is_closed(stage: Stage) -> None:
    canvas = stage.canvas()
    canvas.show_card()
    canvas.scene.window.close()
    with expect_error(egl.BadNativeWindow, "a swap to a closed window must fail"):
        canvas.swap()


@check("3.9.4", REATTACHES, what_is_no_window_is_refused)
def a_swap_fails_once_the_window_is_destroyed_from_outside(stage: Stage) -> None:
    stage.require_of_rig("destroy")
    canvas = stage.canvas()
    canvas.show_card()
    stage.rig.destroy(canvas.scene.window)
    promise = "once its window is destroyed, a Drawable must raise BadNativeWindow"
    with expect_error(egl.BadNativeWindow, promise):
        soon(canvas.swap)
    with expect_error(egl.BadNativeWindow, promise):
        with suppress(egl.BadNativeWindow):
            stage.drawable.synchronize()
        canvas.swap()
    egl.release_current()
    canvas.scene.surface.close()
    promise = "Platform.attach must raise BadNativeWindow for a window that was destroyed"
    with expect_error(egl.BadNativeWindow, promise):
        stage.display.create_window_surface(canvas.scene.config, canvas.scene.window)


@check("3.5.5", a_swap_fails_once_the_window_is_destroyed_from_outside)
def closing_a_window_destroys_it(stage: Stage) -> None:
    stage.require_of_rig("destroy")  # Only then is it known to be safe to use a dead handle.
    scene = stage.canvas().scene
    if not overrides(stage.toplevel, Toplevel, "close"):
        raise NotOffered("the platform's windows have nothing to close")
    native = scene.window.native
    scene.close()
    with expect_error(egl.BadNativeWindow, "Toplevel.close must destroy the window"):
        stage.display.create_window_surface(scene.config, native)
