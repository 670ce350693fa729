"""What another API for the same job needs, beyond the public objects, to be built on them.

Such a front end has displays of its own. EGL's commands do not see what is current on them, and
each API refuses to bind over the other. The older APIs are looser than EGL, so on those displays a
window may carry several surfaces, objects serve on every display of the front end, and any thread
may swap a surface.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from egl.api.c_calls import c_callback
from egl.api.functions import eglGetProcAddress
from egl.base.pixels import Buffer
from egl.base.threads import run_in_thread
from egl.driver import ContextRequest
from egl.objects.context import Context, bind, binding_for, wait_for, wait_for_native
from egl.objects.display import Display
from egl.objects.surfaces.base import Surface
from egl.objects.surfaces.window import WindowSurface
from egl.rules.attributes import from_keywords
from egl.rules.context_request import read_request
from egl.state import calls, implements, this_thread
from egl.state.observers import observers

__all__ = [
    "ContextRequest",
    "FrontEndDisplay",
    "buffer_age",
    "c_callback",
    "context_request",
    "follow_buffer_calls",
    "gl_address",
    "is_current_elsewhere",
    "make_current",
    "observe",
    "release_current",
    "run_with",
    "select_buffers",
    "swap_buffers",
    "wait_client",
    "wait_native",
    "write_pixels",
]

T = TypeVar("T")


class FrontEndDisplay(Display):
    """`api` is the front end's name, for messages."""

    def __init__(self, api: str, native: Any, *, platform: str, screen: int) -> None:
        self._api = api
        super().__init__(native, platform=platform, screen=screen)


def observe(
    command: str, arguments: Callable[[], str], action: Callable[[], T], show: Callable[[T], str]
) -> T:
    """Run a command in sight of the observers. Its errors count as ones that the program saw."""
    if not observers or this_thread().is_observed:
        return action()
    return calls.observed(command, arguments(), action, show, raises=True)


def gl_address(name: str) -> int:
    """Look up a GL function as eglGetProcAddress does, and leave EGL's error as it is."""
    return int(eglGetProcAddress.function(name))


def context_request(api: int, **attributes: int) -> ContextRequest:
    """Check that a context's attributes make sense, whether or not the driver has it."""
    return read_request(api, from_keywords(attributes), None)


def is_current_elsewhere(resource: Context | Surface) -> bool:
    return resource._state.owner not in (None, this_thread())


@implements("eglMakeCurrent")
def make_current(context: Context, draw: Surface | None, read: Surface | None) -> None:
    bind(binding_for(context._state, draw, read))


@implements("eglMakeCurrent")
def release_current() -> None:
    this_thread().unbind(this_thread().gl)


def run_with(context: Context, work: Callable[[], T]) -> T:
    """Call `work` in a new thread, where the context is current with no surface."""

    def run() -> T:
        this_thread().is_observed = True
        make_current(context, None, None)
        try:
            return work()
        finally:
            release_current()

    return run_in_thread(run)


@implements("eglSwapBuffers")
def swap_buffers(surface: Surface) -> None:
    backing, thread = surface._state, this_thread()
    if backing.owner is thread and thread.gl is not None:
        thread.require_not_lost(thread.gl.context)
        backing.post(None, backing.interval)
    else:
        with backing.kept(None if backing.owner else thread):
            backing.post(None, backing.interval)


def follow_buffer_calls(context: Context, callback: Callable[[str, int, int, float], None]) -> None:
    """Hear of GL calls on the surface that concern its front buffer or an accumulation buffer.

    `callback` gets the name, the first two integers or pointers, and the first float. The driver
    has had the call by then, unless it is glAccum.
    """
    context._state.on_buffer_call = callback


def select_buffers(surface: WindowSurface, *, front: bool, back: bool, reads_back: bool) -> None:
    """Say which buffers of the current, double-buffered window GL draws to, and reads."""
    backing = surface._state
    backing.select_buffers(front=front, back=back)
    if backing.reads_back != reads_back:
        backing.reads_back = reads_back
        this_thread().reconnect()


def write_pixels(surface: Surface, buffer: Buffer) -> None:
    surface._state.write(buffer)


@implements("eglQuerySurface")
def buffer_age(surface: Surface) -> int:
    return surface._state.read_age()


@implements("eglWaitClient")
def wait_client() -> None:
    wait_for(this_thread().gl)


@implements("eglWaitNative")
def wait_native() -> None:
    wait_for_native(this_thread().gl)
