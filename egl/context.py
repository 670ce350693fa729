"""Contexts: making them, and making them current (3.7)."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Self

from egl.attributes import Attributes, unknown
from egl.calls import implements
from egl.config import Config
from egl.context_request import EXTENSION_OF, read_request, renderable_bit
from egl.driver import ContextRequest
from egl.errors import (
    BadAttribute,
    BadConfig,
    BadContext,
    BadCurrentSurface,
    BadMatch,
    BadNativePixmap,
    BadNativeWindow,
    ContextLost,
    Error,
)
from egl.fork import is_forked
from egl.resource import Resource, require
from egl.surface import Surface
from egl.thread import Binding, this_thread
from egl.tokens import *

if TYPE_CHECKING:
    from egl.display import Display


class Context(Resource):
    """The state of OpenGL ES or OpenGL, from `Display.create_context`."""

    _noun = "context"
    _invalid = BadContext

    def __init__(
        self,
        display: Display,
        config: Config | None,
        api: int,
        share: Context | None,
        attributes: Attributes,
    ) -> None:
        if config is None:
            display._require_extension("EGL_KHR_no_config_context", BadConfig)
        else:
            require(Config, config, display)
        request = read_request(api, attributes)
        if config is not None and not config[EGL_RENDERABLE_TYPE] & renderable_bit(request):
            raise BadMatch(f"{config} cannot run {request}; choose by EGL_RENDERABLE_TYPE.")
        for name in attributes:
            if name in EXTENSION_OF and attributes[name] != EGL_FALSE:
                display._require_extension(EXTENSION_OF[name], BadAttribute)
        if share is not None:
            _require_sharable(share, display, request)

        self.config = config
        self.api = api
        self._request = request
        self._driver = display._driver
        self._share_group: object = object() if share is None else share._share_group
        self._lost = False
        self._was_current = False
        self._render_buffer = EGL_NONE
        self._host: object = self._driver.create_context(
            request,
            None if config is None else config._layout,
            None if share is None else share._host,
        )
        super().__init__(display)

    @property
    def lost(self) -> bool:
        """Whether `Display.lose_contexts` took this context."""
        return self._lost

    @implements("eglMakeCurrent")
    def make_current(self, draw: Surface | None = None, read: Surface | None = None) -> None:
        """Bind to the calling thread. `read` defaults to `draw`; with neither, draw to FBOs."""
        self._require_open()
        if draw is None and read is not None:
            raise BadMatch("there is a read surface but no draw surface; give both or neither.")
        binding = Binding(self, draw, draw if read is None else read)
        # Desktop OpenGL needs no surface from 3.0 on (EGL_KHR_create_context).
        if draw is None and not (self.api == EGL_OPENGL_API and self._request.version >= (3, 0)):
            self.display._require_extension("EGL_KHR_surfaceless_context", BadMatch)
        for surface in (binding.draw, binding.read):
            if surface is not None:
                self._require_compatible(require(Surface, surface, self.display))
        self._require_not_lost()
        this_thread().bind(binding)
        self._render_buffer = EGL_NONE if draw is None else draw._buffer_in_use
        if not self._was_current and draw is not None and 0 in draw.size:
            self._driver.set_viewport(draw.size)  # The driver's storage is never empty.
        self._was_current = True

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
                    before.context.make_current(before.draw, before.read)

    @implements("eglQueryContext")
    def query(self, attribute: int) -> int:
        """Give one of the attributes of section 3.7.4."""
        self._require_open()
        values = {
            EGL_CONFIG_ID: 0 if self.config is None else self.config[EGL_CONFIG_ID],
            EGL_CONTEXT_CLIENT_TYPE: self.api,
            EGL_CONTEXT_CLIENT_VERSION: self._request.version[0],
            EGL_RENDER_BUFFER: EGL_NONE if self._owner is None else self._render_buffer,
        }
        if attribute not in values:
            raise unknown(attribute, values)
        return values[attribute]

    def _require_compatible(self, surface: Surface) -> None:
        """Their colour and ancillary buffers must have the same depths (2.2)."""
        surface._require_unlocked()
        if self.config is not None and self.config._layout != surface.config._layout:
            raise BadMatch(
                f"{self} is for {self.config._layout}, but {surface} has "
                f"{surface.config._layout}. Create both with one config."
            )

    def _require_not_lost(self) -> None:
        if self._lost:
            if (binding := this_thread().current) is not None:
                binding.connect()  # From here on, GL calls have no effect (2.6).
            raise ContextLost(f"{self} was lost; destroy all contexts and create them again.")

    def _free(self) -> None:
        self._driver.destroy_context(self._host)


def _require_sharable(share: Context, display: Display, request: ContextRequest) -> None:
    if isinstance(share, Context) and share.display is not display and not share._closed:
        raise BadMatch(f"{share} is on {share.display}; share only within one display.")
    theirs = require(Context, share, display)._request
    if theirs.api != request.api:
        raise BadContext(f"{share} runs {theirs}, and cannot share with {request}; use one API.")
    if share.lost:
        raise ContextLost(f"{share} was lost; destroy it, and share with a new context.")
    if (theirs.lose_on_reset, theirs.no_error) != (request.lose_on_reset, request.no_error):
        raise BadMatch(f"{share} has another reset strategy or no-error mode; ask for the same.")


def current_context() -> Context | None:
    """Give the calling thread's current context."""
    binding = this_thread().current
    return None if binding is None else binding.context


@implements("eglMakeCurrent")
def release_current() -> None:
    """Leave the calling thread without a current context."""
    this_thread().unbind()


@implements("eglWaitClient")
def wait_client() -> None:
    """Finish GL's drawing, so that native drawing comes after it (3.8)."""
    if (binding := this_thread().current) is not None:
        binding.context._driver.finish()
        with _on_current_surface():
            if binding.draw is not None:
                binding.draw._wait_client()


@implements("eglWaitNative")
def wait_native() -> None:
    """Finish native drawing, so that GL's drawing comes after it (3.8)."""
    if (binding := this_thread().current) is not None:
        with _on_current_surface():
            for surface in binding.surfaces:
                surface._wait_native()


@contextmanager
def _on_current_surface() -> Iterator[None]:
    try:
        yield
    except (BadNativeWindow, BadNativePixmap) as error:
        raise BadCurrentSurface(error.message) from None
