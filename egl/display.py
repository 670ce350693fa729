"""The display: one platform joined to one driver, and the maker of everything else (3.2)."""

import os
import threading
from collections.abc import Hashable
from contextlib import ExitStack
from typing import Any, Self

from egl import driver, extensions, plugins, selection
from egl.attributes import Attributes, from_keywords
from egl.calls import implements
from egl.config import Config, make_configs
from egl.context import Context
from egl.context_request import version_attributes
from egl.device import Device
from egl.errors import (
    BadAttribute,
    BadDevice,
    BadDisplay,
    BadMatch,
    BadNativePixmap,
    BadParameter,
    Error,
    NotInitialized,
)
from egl.fork import is_forked
from egl.image import Image
from egl.platform import Platform
from egl.resource import Named, Resource, living
from egl.surface import PbufferSurface, PixmapSurface, Surface, WindowSurface
from egl.sync import Fence, ReusableSync
from egl.thread import this_thread
from egl.tokens import *
from egl.window import Window


class Display(Named):
    """A connection to a window system, ready to use. Closing it destroys all that it made.

    With no arguments it follows EGL_PLATFORM, or takes the first of Wayland, X11 and headless
    that connects. Keyword arguments of the methods are EGL attributes: `red_size=8`.
    """

    _noun = "display"
    _invalid = BadDisplay
    _has_windows = True

    _connection: Platform | None
    _driver: driver.Driver

    def __init__(
        self,
        native: Any = None,
        *,
        platform: str | None = None,
        screen: int | None = None,
        device: Device | None = None,
        track_references: bool = False,
        initialize: bool = True,
    ) -> None:
        if device is not None and not isinstance(device, Device):
            raise BadDevice(f"{device!r} is no device; take one from egl.devices().")
        if isinstance(native, int) and native == EGL_DEFAULT_DISPLAY:
            native = None
        super().__init__()
        self._native = native
        self._wanted_platform = _platform_for(native, platform)
        self._screen = screen
        self._device = device
        self._tracks_references = track_references
        self._references = 0
        # Held to create, destroy, initialise and terminate. A swap never takes it.
        self._lock = threading.RLock()
        self._configs: list[Config] = []
        self._resources: dict[Resource, None] = {}
        self._surfaces_by_native: dict[Hashable, Surface] = {}
        if initialize:
            self.initialize()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @implements("eglInitialize")
    def initialize(self) -> None:
        """Connect, if not connected. A closed display can be initialised again."""
        with self._lock:
            if not self._references:
                self._connect()
            self._references = self._references + 1 if self._tracks_references else 1

    def close(self) -> None:
        """Terminate. With `track_references`, only the match of the first `initialize` does."""
        if is_forked():
            return
        with self._lock, ExitStack() as cleanup:
            self._references = max(self._references - 1, 0)
            if self._references or not self._configs:
                return
            # Last in, first out: a surface goes before its window, and all before the platform.
            if self._connection is not None:
                cleanup.callback(self._connection.close)
            for resource in self._resources:
                cleanup.callback(resource.close)
            while self._configs:
                self._configs.pop()._invalidate()

    @property
    def platform(self) -> str:
        """The name of the platform in use."""
        self._require_initialized()
        return self._platform_name

    @property
    def version(self) -> tuple[int, int]:
        """The EGL version."""
        self._require_initialized()
        return extensions.version(self._driver)

    @property
    def extensions(self) -> tuple[str, ...]:
        self._require_initialized()
        return extensions.of_display(self._driver)

    @property
    def client_apis(self) -> tuple[str, ...]:
        """Some of "OpenGL" and "OpenGL_ES"."""
        bits = {"OpenGL": EGL_OPENGL_BIT, "OpenGL_ES": EGL_OPENGL_ES2_BIT}
        offered = [config[EGL_RENDERABLE_TYPE] for config in self.configs]
        return tuple(name for name, bit in bits.items() if any(each & bit for each in offered))

    @property
    def renderer(self) -> str:
        """The GL_RENDERER of this display's contexts."""
        self._require_initialized()
        return self._driver.renderer

    @property
    def configs(self) -> tuple[Config, ...]:
        with self._lock:
            self._require_initialized()
            return tuple(self._configs)

    @implements("eglChooseConfig")
    def choose_configs(self, **attributes: Any) -> list[Config]:
        """List the configs that match, best first (3.4.1)."""
        return selection.choose(*self._candidates(from_keywords(attributes)))

    @implements("eglChooseConfig")
    def choose_config(self, **attributes: Any) -> Config:
        """Give the best config that matches, or raise BadMatch and say what stands in the way."""
        candidates, wanted = self._candidates(from_keywords(attributes))
        if not candidates:
            raise BadMatch("no config can draw to that pixmap; make it with the screen's depth.")
        if not (matches := selection.choose(candidates, wanted)):
            raise BadMatch(selection.why_none(candidates, wanted))
        return matches[0]

    @implements("open_window")
    def open_window(self, width: int, height: int, config: Config, title: str = "pyegl") -> Window:
        """Open a simple window that suits `config`."""
        with self._creating():
            return Window(self, (width, height), config, title)

    @implements("eglCreateWindowSurface")
    def create_window_surface(
        self, config: Config, window: Any, **attributes: int
    ) -> WindowSurface:
        """Make a surface on a window from `open_window`, or on a native window of your own."""
        with self._creating():
            return WindowSurface(self, config, window, from_keywords(attributes))

    @implements("eglCreatePbufferSurface")
    def create_pbuffer_surface(
        self, config: Config, width: int, height: int, **attributes: int
    ) -> PbufferSurface:
        """Make an off-screen surface."""
        given = {**from_keywords(attributes), EGL_WIDTH: width, EGL_HEIGHT: height}
        with self._creating():
            return PbufferSurface(self, config, given)

    @implements("eglCreatePixmapSurface")
    def create_pixmap_surface(
        self, config: Config, pixmap: Any, **attributes: int
    ) -> PixmapSurface:
        """Make a surface that shares its pixels with a native pixmap."""
        with self._creating():
            return PixmapSurface(self, config, pixmap, from_keywords(attributes))

    @implements("eglCreateContext")
    def create_context(
        self,
        config: Config | None,
        version: int | tuple[int, int] = 2,
        *,
        api: int = EGL_OPENGL_ES_API,
        share: Context | None = None,
        **attributes: int,
    ) -> Context:
        """Make a context. With no config, it fits every surface."""
        given = {**version_attributes(version), **from_keywords(attributes)}
        with self._creating():
            return Context(self, config, api, share, given)

    @implements("eglCreateSync")
    def create_fence(self) -> Fence:
        """Make a sync that is signalled once the current context has done all its work so far."""
        with self._creating():
            return Fence(self)

    @implements("eglCreateSync")
    def create_reusable_sync(self) -> ReusableSync:
        """Make a sync that the program signals and resets."""
        with self._creating():
            return ReusableSync(self)

    @implements("eglCreateImage")
    def create_image(self, context: Context, target: int, name: int, **attributes: int) -> Image:
        """Make an image of a texture or renderbuffer, for use in contexts that share nothing."""
        with self._creating():
            return Image(self, context, target, name, from_keywords(attributes))

    def lose_contexts(self) -> None:
        """Act as if a power management event had taken all contexts (2.6)."""
        for resource in list(self._resources):  # No lock, for this may come in mid-swap.
            if isinstance(resource, Context):
                resource._lost = True
        if (binding := this_thread().current) is not None and not is_forked():
            binding.connect()

    def _connect(self) -> None:
        self._driver = driver.open_driver(None if self._device is None else self._device._index)
        self._platform_name, self._connection = plugins.connect(
            self._wanted_platform, self._native, self._screen
        )
        try:
            self._configs = make_configs(
                self, self._platform.visuals() if self._has_windows else ()
            )
        except BaseException:
            self._platform.close()
            raise

    @property
    def _platform(self) -> Platform:
        if self._connection is None:
            self._connection = plugins.connect(self._platform_name, None, self._screen)[1]
        return self._connection

    def _leave_connection_to_parent(self) -> None:
        """In a forked child, what was made on a connection of ours stays the parent's."""
        if self._native is None:
            self._connection = None
            self._surfaces_by_native.clear()
            for resource in list(self._resources):
                if isinstance(resource, Window | WindowSurface | PixmapSurface):
                    resource._invalidate()
                    del self._resources[resource]

    def _require_initialized(self) -> None:
        if not self._references:
            raise NotInitialized(f"{self} is not initialised; initialise it before this call.")

    def _require_extension(self, name: str, error: type[Error]) -> None:
        if name not in self._driver.features:
            raise error(f"this needs {name}, which the GL driver lacks; try a newer driver.")

    def _creating(self) -> ExitStack:
        """Keep the display initialised for the length of a `with` block."""
        with ExitStack() as stack:
            stack.enter_context(self._lock)
            self._require_initialized()
            return stack.pop_all()

    def _candidates(self, given: Attributes) -> tuple[list[Config], dict[int, int]]:
        """Split a request into the configs that suit its pixmap, and its other criteria."""
        others = dict(given)
        native = others.pop(EGL_MATCH_NATIVE_PIXMAP, EGL_NONE)
        with self._creating():
            wanted = selection.criteria(others, self._configs)
            if isinstance(native, int) and native == EGL_DONT_CARE:
                raise BadAttribute("EGL_MATCH_NATIVE_PIXMAP cannot be EGL_DONT_CARE; leave it out.")
            if EGL_CONFIG_ID in wanted or (isinstance(native, int) and native == EGL_NONE):
                return list(self._configs), wanted
            try:
                format = self._platform.pixmap(native).format
            except BadNativePixmap as error:
                raise BadNativePixmap(f"for EGL_MATCH_NATIVE_PIXMAP, {error.message}") from None
            fitting = (config for config in self._configs if config._fits(format))
            return [config for config in fitting if config._supports(EGL_PIXMAP_BIT)], wanted


class OffscreenDisplay(Display):
    """A display with pbuffers alone, as the surfaceless and device platforms are defined."""

    _has_windows = False


def _after_fork() -> None:
    for display in () if is_forked() else living(Display):
        display._leave_connection_to_parent()


os.register_at_fork(after_in_child=_after_fork)


def _platform_for(native: Any, name: str | None) -> str | None:
    """Settle the platform as far as can be done without connecting."""
    if name is not None:
        kind = plugins.load(name)
        if native is not None and not kind.claims(native):
            raise BadParameter(f"{native!r} is no {name} display; pass one that is, or none.")
    elif native is not None and (name := plugins.claimant(native)) is None:
        raise BadParameter(
            f"{native!r} is no display of {', '.join(plugins.platform_names())}; "
            "pass a connected native display, or none."
        )
    return name
