"""Contexts: making them, and making them current (3.7)."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Self

from egl.backing.base import Backing
from egl.base.errors import *
from egl.driver import ContextRequest, sees_gl_calls
from egl.objects.config import Config
from egl.objects.resource import Resource, public_of
from egl.objects.surfaces.base import Surface
from egl.rules.attributes import Attributes, unknown
from egl.rules.context_request import EXTENSION_OF, read_request
from egl.state import ConfigState, DisplayState, implements, is_forked, require, this_thread
from egl.state.binding import Binding, ContextState
from egl.state.observers import observers
from egl.state.thread import unbind_current
from egl.state.vector_context import VectorContextState
from egl.tokens import *

_UNSEEN_CALLS = (
    "the GL driver's calls cannot be hooked through libglvnd, so pyegl may miss those of functions "
    "that are not from eglGetProcAddress. A resize can then come late; use the system's Mesa."
)


class Context(Resource[ContextState]):
    """The state of OpenGL ES, OpenGL or OpenVG, from `Display.create_context`."""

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
        request = read_request(api, attributes, chosen)
        for name in attributes:
            if name in EXTENSION_OF and attributes[name] != EGL_FALSE:
                display.require_extension(EXTENSION_OF[name], BadAttribute)
        if request.flushes_on_release is not None:
            display.require_extension("EGL_KHR_context_flush_control", BadAttribute)
        shared = None if share is None else _sharable(share, display, request)
        self.config = config
        self.api = api
        kind = VectorContextState if api == EGL_OPENVG_API else ContextState
        super().__init__(kind(display, chosen, request, shared))

    @property
    def lost(self) -> bool:
        """Whether `Display.lose_contexts` took this context."""
        return self._state.is_lost

    @implements("eglMakeCurrent")
    def make_current(self, draw: Surface | None = None, read: Surface | None = None) -> None:
        """Bind to the calling thread. `read` defaults to `draw`; with neither, draw to FBOs."""
        bind(binding := binding_for(self._state, draw, draw if read is None else read))
        if (thread := this_thread()).current is not binding:
            thread.use(self.api)  # There is no eglBindAPI among the objects.

    @contextmanager
    def current(self, draw: Surface | None = None, read: Surface | None = None) -> Iterator[Self]:
        """Be current for a `with` block, then restore what was current, if it still lives."""
        thread = this_thread()
        api, bound = thread.api, thread.current
        previous = current_context()
        surfaces = [public_of(each, Surface) for each in bound.surfaces] if bound else []
        self.make_current(draw, read)
        try:
            yield self
        finally:
            if not is_forked():
                release_current()
            if previous is not None:
                with suppress(Error):
                    previous.make_current(*surfaces)
            thread.use(api)

    @implements("eglQueryContext")
    def query(self, attribute: int) -> int:
        """Give one of the attributes of section 3.7.4."""
        state = self._state
        state.require_open()
        drawn = state.last_binding.draw if state.owner and state.last_binding else None
        values = {
            EGL_CONFIG_ID: 0 if self.config is None else self.config[EGL_CONFIG_ID],
            EGL_CONTEXT_CLIENT_TYPE: self.api,
            EGL_CONTEXT_CLIENT_VERSION: state.request.version[0],
            EGL_RENDER_BUFFER: drawn.buffer_in_use if isinstance(drawn, Backing) else EGL_NONE,
        }
        if attribute not in values:
            raise unknown(attribute, values)
        return values[attribute]


def binding_for(context: ContextState, draw: object, read: object) -> Binding:
    """Check all about a binding that cannot change while its objects live (3.7.3)."""
    context.require_open()
    if context.is_vector and (draw is None or draw is not read):
        raise BadMatch("OpenVG reads and draws one surface; pass the same as draw and as read.")
    if draw is not None:
        return Binding(context, _compatible(context, draw), _compatible(context, read))
    if read is not None:
        raise BadMatch("there is a read surface but no draw surface; give both or neither.")
    # Desktop OpenGL needs no surface from 3.0 on (EGL_KHR_create_context).
    if not (context.request.api == EGL_OPENGL_API and context.request.version >= (3, 0)):
        context.display.require_extension("EGL_KHR_surfaceless_context", BadMatch)
    return Binding(context, None, None)


def bind(binding: Binding) -> None:
    context, thread = binding.context, this_thread()
    if context.is_lost:
        thread.require_not_lost(context)
    is_first = context.last_binding is None
    thread.bind(binding)
    if is_first and not sees_gl_calls():
        for observer in observers:
            observer.warning(_UNSEEN_CALLS)
    if (
        is_first
        and isinstance(draw := binding.draw, Backing)
        and 0 in draw.size
        and not context.is_vector
    ):
        context.driver.set_viewport(draw.size)  # The driver's storage is never empty.


def _compatible(context: ContextState, surface: object) -> Backing:
    """The buffers that the API uses must have the same depths (2.2)."""
    backing = require(Backing, surface, context.display)
    theirs = backing.config.layout
    ours = theirs if context.config is None else context.config.layout
    if context.is_vector and not backing.config[EGL_RENDERABLE_TYPE] & EGL_OPENVG_BIT:
        raise BadMatch(f"OpenVG cannot draw to {backing}; choose by EGL_RENDERABLE_TYPE.")
    is_compatible = ours.colour == theirs.colour if context.is_vector else ours == theirs
    if not is_compatible:
        raise BadMatch(
            f"{context} is for {ours}, but {backing} has {theirs}. Create both with one config."
        )
    return backing


def _sharable(share: Context, display: DisplayState, request: ContextRequest) -> ContextState:
    state = share._state if isinstance(share, Context) else None
    if state is not None and not display.accepts_objects_of(state.display) and not state.is_closed:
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
    return None if binding is None else public_of(binding.context, Context)


@implements("eglMakeCurrent")
def release_current() -> None:
    """Leave the calling thread without a current context."""
    unbind_current()


@implements("eglWaitClient")
def wait_client() -> None:
    """Finish the current context's drawing, so that native drawing comes after it (3.8)."""
    wait_for(this_thread().current)


def wait_for(binding: Binding | None) -> None:
    if binding is not None:
        binding.context.finish()
        with reported_as(BadCurrentSurface, BadNativeWindow, BadNativePixmap):
            _share_drawing(binding)
            if binding.draw is not None:
                binding.draw.wait_client()


@implements("eglWaitNative")
def wait_native() -> None:
    """Finish native drawing, so that GL's drawing comes after it (3.8)."""
    wait_for_native(this_thread().current)


def wait_for_native(binding: Binding | None) -> None:
    if binding is not None:
        with reported_as(BadCurrentSurface, BadNativeWindow, BadNativePixmap):
            _share_drawing(binding)
            for surface in binding.surfaces:
                surface.wait_native()


def _share_drawing(binding: Binding) -> None:
    """All drawing goes out before any comes in, as several things may be on one pixmap."""
    binding.flush_to_native()
    for pixmap in binding.pixmaps():
        pixmap.wait_native()
