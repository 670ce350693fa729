"""Where libEGL.so.1 comes into Python. c/dispatch.c is the other side of this file."""

from __future__ import annotations

import atexit
import os
import sys
from importlib import import_module

from egl.base import c_link
from egl.base.c_library import CLibrary, ffi, function_type, is_loaded, text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

FOLDER = os.path.join(os.path.dirname(__file__), "lib")
_RUNTIME = "libpyegl.so"
_SIGNATURES = {
    "pyegl_ask_for_context_with": "void H",
    "pyegl_bypass": "H char* H",
    "pyegl_end_threads_early": "void",
    "pyegl_export": "H char*",
    "pyegl_find_slots": "void H",
    "pyegl_hook": "H char* H",
    "pyegl_hook_table": "int",
    "pyegl_interrupt": "void",
    "pyegl_python_is_ending": "void",
    "pyegl_serve": "int P H H",
    "pyegl_watch": "void P",
}
_process = CLibrary(None, {"Py_AtExit": "int H", "Py_IncRef": "void H"})
_callbacks: list[Any] = []
_find: Callable[[str], Any] | None = None


def _load_runtime() -> CLibrary | None:
    """Under a launcher it is loaded already. With no compiler, it was never built."""
    name = _RUNTIME if is_loaded(_RUNTIME) else os.path.join(FOLDER, _RUNTIME)
    try:
        return CLibrary(name, _SIGNATURES)
    except OSError:
        return None


_runtime = _load_runtime()


def offer_to_serve() -> None:
    """Let the program's own Python serve the library, so that the two share their objects."""
    if _runtime is None or hasattr(sys, "is_private_to_pyegl"):
        return
    if _serve(_process.address("Py_IsInitialized"), _process.address("PyErr_SetInterrupt")):
        _process.Py_IncRef(id(_callbacks))  # C may call them after this module has been cleared.
        atexit.register(_runtime.pyegl_python_is_ending)
        _process.Py_AtExit(_runtime.address("pyegl_python_has_ended"))


def serve_privately() -> None:
    from egl.abi.driver_loader import loading_driver

    global _find
    with loading_driver():
        _find = _import_commands()  # If anything is missing, it must show now.
    _serve(0, 0)


def _serve(is_running: int, interrupt: int) -> bool:
    assert _runtime is not None
    if not _runtime.pyegl_serve(_callback("H char*", _resolve), is_running, interrupt):
        return False
    c_link.runtime = _runtime
    c_link.program_has_python = _process.address("Py_IsInitialized") != 0
    return True


def _resolve(name: Any) -> int:
    """Import the commands at the first call, and not again: later ones may come at shutdown."""
    global _find
    _find = _find or _import_commands()
    return int(ffi.cast("uintptr_t", _find(text(name))))


def _import_commands() -> Callable[[str], Any]:
    """Give a function that finds the callback of a name."""
    from egl.api.c_calls import callback_for
    from egl.api.command import commands
    from egl.api.functions import eglGetProcAddress, openvg_address
    from egl.state import thread
    from egl.state.handles import live

    helpers = {
        "begin_thread": _callback("void", thread.keep_until_end),
        "end_thread": _callback("void", thread.end),
        "has_objects": _callback("int", lambda: len(live) > 0),
        "begin_frame": _callback("void", thread.begin_frame),
        "follow_window": _callback("void", thread.follow_window),
        "tell_front_end": _callback("void unsigned H char* float", thread.tell_front_end),
        "find_gl": _callback("H char*", lambda name: eglGetProcAddress.function(text(name))),
    }

    def find(name: str) -> Any:
        if name.startswith("vg"):
            return openvg_address(name)
        if ":" in name:  # The command of another front end, as `module:command`.
            module, _, command = name.partition(":")
            return import_module(module).c_callback(command)
        return helpers.get(name) or callback_for(commands[name])

    return find


def _callback(signature: str, function: Callable[..., object]) -> Any:
    _callbacks.append(ffi.callback(function_type(signature), function, onerror=lambda *_: None))
    return _callbacks[-1]
