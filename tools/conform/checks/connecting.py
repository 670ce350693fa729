"""The platform itself: connecting, its formats, and the handles that are not its own."""

import os
import tempfile
from unittest.mock import patch

import egl
from egl.platform import ffi
from egl_tools.conform.spy import describe
from egl_tools.conform.stage import Stage, check
from egl_tools.conform.verdicts import NotOffered, Wrong


@check("3.2")
def the_platform_connects_and_lists_its_formats(stage: Stage) -> None:
    visuals = list(stage.spy.results["Platform.visuals"])
    if not stage.display.choose_configs():
        raise Wrong("there are no window configs: Platform.visuals needs an 888 or a 565 format")
    stage.display.close()
    try:
        stage.display.initialize()
    except egl.NotInitialized as error:
        cause = "a second connection fails: Platform.close must give back all that it holds"
        raise Wrong(cause, error.message) from None
    if list(stage.spy.results["Platform.visuals"]) != visuals:
        raise Wrong("Platform.visuals must give the same formats each time")


CONNECTS = the_platform_connects_and_lists_its_formats


@check("3.2", CONNECTS)
def a_missing_server_is_explained(stage: Stage) -> None:
    if not (paths := [name for name, value in stage.variables.items() if value.startswith("/")]):
        raise NotOffered("the rig's variables name no path that could be missing")
    name = stage.display.platform
    stage.display.close()
    promise = "with no server, Platform.__init__ must raise NotInitialized and say how to fix it"
    with tempfile.TemporaryDirectory() as folder:
        try:
            with patch.dict(os.environ, dict.fromkeys(paths, f"{folder}/missing/server")):
                egl.Display(platform=name).close()
        except egl.NotInitialized as error:
            if not error.message:
                raise Wrong(promise, "its message is empty") from None
        except Wrong as wrong:
            raise Wrong(promise, wrong.detail) from wrong
        except egl.Error as error:
            raise Wrong(promise, describe(error)) from error


@check("3.2", CONNECTS)
def foreign_displays_are_not_claimed(stage: Stage) -> None:
    memory = ffi.new("char[]", 4096)
    address = int(ffi.cast("uintptr_t", memory))
    foreign: list[object] = [object(), 2.5, [], {}, 12345, address, -1, 2**70]
    for native in [*foreign, "", "no display", b"\xff", 1]:  # A name or a number may be the port's.
        try:
            is_claimed = type(stage.platform).claims(native)
        except Exception as error:
            cause = "Platform.claims must be a class method that takes anything, and never raises"
            raise Wrong(cause, f"for {native!r}: {describe(error)}") from error
        if is_claimed and native in foreign:
            cause = "Platform.claims takes what is not its own, and so robs other platforms"
            raise Wrong(cause, f"it claimed {native!r}")


@check("3.5.1", CONNECTS)
def what_is_no_window_is_refused(stage: Stage) -> None:
    config = stage.display.choose_config()
    for nonsense in (None, "window", 12345, object()):
        detail = "a surface was made"
        try:
            stage.display.create_window_surface(config, nonsense)
        except egl.BadNativeWindow:
            stage.spy.results.pop("Platform.attach", None)
            continue
        except Wrong as wrong:
            if wrong.cause.startswith("Platform.identify"):
                cause = "Platform.identify must take any handle, even a bad one"
                raise Wrong(cause, f"for {nonsense!r}: {wrong}") from wrong
            detail = str(wrong)
        except egl.Error as error:
            detail = describe(error)
        is_accepted = "Platform.attach" in stage.spy.results
        mistake = "accepts a bad window" if is_accepted else "fails wrongly on a bad window"
        cause = f"Platform.attach {mistake}: raise BadNativeWindow for what is no window"
        raise Wrong(cause, f"for {nonsense!r}: {detail}")


@check("3.5.6", CONNECTS)
def the_dot_pitch_is_in_pixels_per_metre(stage: Stage) -> None:
    if stage.platform.dot_pitch() is None:  # The spy judges any other answer.
        raise NotOffered("the platform knows no dot pitch")
