"""Contexts: making them, and making them current (3.7)."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Self

from egl.backing.base import Backing
from egl.base.errors import *
from egl.driver import ContextRequest
from egl.objects.config import Config
from egl.objects.resource import Resource
from egl.objects.surfaces.base import Surface
from egl.rules.attributes import Attributes, unknown
from egl.rules.context_request import EXTENSION_OF, read_request, renderable_bit
from egl.state import ConfigState, DisplayState, implements, is_forked, require, this_thread
from egl.state.binding import Binding, ContextState
from egl.tokens import *


class Context(Resource[ContextState]):
    """The state of OpenGL ES or OpenGL, from `Display.create_context`."""

    def __init__(
        self,
        display: DisplayState,
        config: Config | None,
        api: int,
        share: "Context | None",
        attributes: Attributes,
    ) -> None:
        if config is None:
            display.require_extension("EGL_KHR_no_config_context", BadConfig)
        chosen = None if config is None else require(ConfigState, config, display)
        request = read_request(api, attributes)
        if chosen is not None and not chosen[EGL_RENDERABLE_TYPE] & renderable_bit(request):
            raise BadMatch(f"{config} cannot run {request}; choose by EGL_RENDERABLE_TYPE.")
        for name in attributes:
            if name in EXTENSION_OF and attributes[name] != EGL_FALSE:
                display.require_extension(EXTENSION_OF[name], BadAttribute)
        if request.flushes_on_release is not None:
            display.require_extension("EGL_KHR_context_flush_control", BadAttribute)
        shared = None if share is None else _sharable(share, display, request)
        self.config = config
        self.api = api
        self._was_current = False
        self._draw: Backing | None = None
        super().__init__(ContextState(display, chosen, request, shared))

    @property
    def lost(self) -> bool:
        """Whether `Display.lose_contexts` took this context."""
        return self._state.is_lost

    @implements("eglMakeCurrent")
    def make_current(self, draw: Surface | None = None, read: Surface | None = None) -> None:
        """Bind to the calling thread. `read` defaults to `draw`; with neither, draw to FBOs."""
        state, thread = self._state, this_thread()
        state.require_open()
        if draw is not None:
            drawn = self._compatible(draw)
            binding = Binding(
                state, drawn, drawn if read in (None, draw) else self._compatible(read)
            )
        elif read is not None:
            raise BadMatch("there is a read surface but no draw surface; give both or neither.")
        else:
            # Desktop OpenGL needs no surface from 3.0 on (EGL_KHR_create_context).
            if not (self.api == EGL_OPENGL_API and state.request.version >= (3, 0)):
                state.display.require_extension("EGL_KHR_surfaceless_context", BadMatch)
            drawn, binding = None, Binding(state, None, None)
        thread.require_not_lost(state)
        thread.bind(binding)
        if not self._was_current and drawn is not None and 0 in drawn.size:
            state.driver.set_viewport(drawn.size)  # The driver's storage is never empty.
        self._was_current, self._draw = True, drawn

    @contextmanager
    def current(self, draw: Surface | None = None, read: Surface | None = None) -> Iterator[Self]:
        """Be current for a `with` block, then restore what was current, if it still lives."""
        before = this_thread().current
        self.make_current(draw, read)
        try:
            yield self
        finally:
            if not is_forked():
                release_current()
            if before is not None:
                with suppress(Error):
                    before.context.public.make_current(*(each.public for each in before.surfaces))

    @implements("eglQueryContext")
    def query(self, attribute: int) -> int:
        """Give one of the attributes of section 3.7.4."""
        state = self._state
        state.require_open()
        drawn = state.owner and self._draw
        values = {
            EGL_CONFIG_ID: 0 if self.config is None else self.config[EGL_CONFIG_ID],
            EGL_CONTEXT_CLIENT_TYPE: self.api,
            EGL_CONTEXT_CLIENT_VERSION: state.request.version[0],
            EGL_RENDER_BUFFER: drawn.buffer_in_use if drawn else EGL_NONE,
        }
        if attribute not in values:
            raise unknown(attribute, values)
        return values[attribute]

    def _compatible(self, surface: object) -> Backing:
        """Their colour and ancillary buffers must have the same depths (2.2)."""
        backing, config = require(Backing, surface, self._state.display), self._state.config
        backing.require_unlocked()
        if config is not None and config.layout != backing.config.layout:
            raise BadMatch(
                f"{self} is for {config.layout}, but {surface} has {backing.config.layout}. "
                "Create both with one config."
            )
        return backing


def _sharable(share: Context, display: DisplayState, request: ContextRequest) -> ContextState:
    state = share._state if isinstance(share, Context) else None
    if state is not None and state.display is not display and not state.is_closed:
        raise BadMatch(f"{share} is on {share.display}; share only within one display.")
    theirs = (state := require(ContextState, share, display)).request
    if theirs.api != request.api:
        raise BadContext(f"{share} runs {theirs}, and cannot share with {request}; use one API.")
    if state.is_lost:
        raise ContextLost(f"{share} was lost; destroy it, and share with a new context.")
    if (theirs.lose_on_reset, theirs.no_error) != (request.lose_on_reset, request.no_error):
        raise BadMatch(f"{share} has another reset strategy or no-error mode; ask for the same.")
    return state


def current_context() -> Context | None:
    """Give the calling thread's current context."""
    binding = this_thread().current
    return None if binding is None else binding.context.public


@implements("eglMakeCurrent")
def release_current() -> None:
    """Leave the calling thread without a current context."""
    this_thread().unbind()


@implements("eglWaitClient")
def wait_client() -> None:
    """Finish GL's drawing, so that native drawing comes after it (3.8)."""
    if (binding := this_thread().current) is not None:
        binding.context.driver.finish()
        with _on_current_surface():
            _share_drawing(binding)
            if binding.draw is not None:
                binding.draw.wait_client()


@implements("eglWaitNative")
def wait_native() -> None:
    """Finish native drawing, so that GL's drawing comes after it (3.8)."""
    if (binding := this_thread().current) is not None:
        with _on_current_surface():
            _share_drawing(binding)
            for surface in binding.surfaces:
                surface.wait_native()


def _share_drawing(binding: Binding) -> None:
    """All drawing goes out before any comes in, as several things may be on one pixmap."""
    binding.flush_to_native()
    for pixmap in binding.pixmaps():
        pixmap.wait_native()


@contextmanager
def _on_current_surface() -> Iterator[None]:
    try:
        yield
    except (BadNativeWindow, BadNativePixmap) as error:
        raise BadCurrentSurface(error.message) from None
