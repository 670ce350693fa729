"""What checks are written with: a display on the port, and the port's own objects behind it."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.metadata import entry_points
from typing import Any, NamedTuple

import numpy

import egl
from egl.observer import Observer, observers
from egl.platform import Buffer, Drawable, Platform, Size, Toplevel
from egl.tokens import *
from egl_tools.conform import formats
from egl_tools.conform.canvas import Canvas as Canvas
from egl_tools.conform.spy import Spy, describe
from egl_tools.conform.verdicts import NotOffered as NotOffered
from egl_tools.conform.verdicts import RigLacks, Wrong
from egl_tools.rigs import Rig
from egl_tools.scene import Scene

SIZE = (64, 48)
_NO_PART_OF_A_FORMAT = (EGL_DEPTH_SIZE, EGL_STENCIL_SIZE, EGL_SAMPLES, EGL_SURFACE_TYPE)


class Stage(Observer):
    def __init__(
        self, display: egl.Display, rig: Rig, spy: Spy, variables: Mapping[str, str]
    ) -> None:
        self.display = display
        self.rig = rig
        self.spy = spy
        self.variables = variables
        """What `Rig.serve` gave."""
        self.clears_padding = False

    def presenting(self, surface: egl.WindowSurface, frame: Buffer) -> None:
        """A driver leaves a format's unused byte as it likes. Only one check is to depend on it."""
        format = frame.format
        if format.bits_per_pixel != 32 or format.alpha_mask or self.drawable.reads_padding:
            return
        kind = "<u4" if format.byte_order == "little" else ">u4"
        words = numpy.ndarray(frame.size[::-1], kind, frame.memory, strides=(frame.stride, 4))
        words &= sum(format.masks)
        words |= 0 if self.clears_padding else 0xFFFFFFFF - sum(format.masks)

    @property
    def platform(self) -> Platform:
        """The port's newest platform. The next two are its newest drawable and window."""
        platform: Platform = self.spy.results["Platform.__init__"]
        return platform

    @property
    def drawable(self) -> Drawable:
        drawable: Drawable = self.spy.results["Platform.attach"]
        return drawable

    @property
    def toplevel(self) -> Toplevel:
        if "Platform.open_window" not in self.spy.results:
            raise NotOffered("the platform opens no windows of its own")
        toplevel: Toplevel = self.spy.results["Platform.open_window"]
        return toplevel

    def canvas(self, size: Size = SIZE, **attributes: Any) -> Canvas:
        """Open a window, with a surface that swaps without waiting and a current context."""
        if attributes and not self.display.choose_configs(**attributes):
            raise NotOffered(f"no window config has {attributes}")
        try:
            scene = Scene(self.display, self.rig, size, **attributes)
        except egl.BadMatch as error:
            if self.method_behind(error) or "Platform.attach" not in self.spy.results:
                raise
            asked, given = self.spy.arguments["Platform.attach"][1], self.drawable.format
            is_alpha = asked.alpha_mask and asked.sizes[:3] == given.sizes[:3]
            raise Wrong(
                f"{'alpha is lost, as ' if is_alpha else ''}Drawable.format does not suit the "
                "visual: keep to what Platform.open_window and Platform.attach are given",
                f"it is {formats.name_of(given)}, for {formats.name_of(asked)}",
            ) from None
        scene.surface.swap_interval = 0
        return Canvas(scene, self.drawable.format)

    def each_format(self) -> Iterator[egl.Config]:
        """Give one window config for each visual, and for each way to use it."""
        models: dict[tuple[int, int], list[Any]] = {}
        for config in self.display.choose_configs():
            rest = [config[attribute] for attribute in _NO_PART_OF_A_FORMAT]
            if models.setdefault((config.buffer_size, config.alpha_size), rest) == rest:
                yield config

    def method_behind(self, error: BaseException) -> str | None:
        """Name the port's method that raised it, if it was not the core."""
        raised, method = self.spy.raiser or (None, None)
        return method if raised is error else None

    def fault_of(self, error: Exception) -> Wrong:
        if isinstance(error, Wrong):
            return error
        culprit = self.method_behind(error) or "the core"
        return Wrong(f"{culprit} raised {type(error).__name__}", describe(error))

    def require_of_rig(self, *methods: str) -> None:
        if lacking := [f"Rig.{name}" for name in methods if not overrides(self.rig, Rig, name)]:
            raise RigLacks(f"it needs {' and '.join(lacking)}")


class Check(NamedTuple):
    section: str
    """Of the EGL spec."""
    function: Callable[[Stage], None]
    after: tuple[Check, ...]
    """The checks that it builds on."""

    @property
    def name(self) -> str:
        return self.function.__name__.replace("_", "-")

    @property
    def title(self) -> str:
        return self.function.__name__.replace("_", " ")

    def run(
        self,
        platform: str,
        rig: Rig,
        variables: Mapping[str, str] | None = None,
        announce: Callable[[str], None] = lambda method: None,
    ) -> None:
        """Raise Wrong or NotOffered, or NotInitialized if there is no display to begin with."""
        display = egl.Display(platform=platform, initialize=False)
        with Spy(announce) as spy:
            spy.watch(next(iter(entry_points(group="egl.platforms", name=platform))).load())
            spy.watch(type(rig))
            stage = Stage(display, rig, spy, variables or {})
            try:
                with observing(stage), _closing(display):
                    display.initialize()
                    self.function(stage)
            except (Wrong, NotOffered):
                raise
            except Exception as error:
                if isinstance(error, egl.NotInitialized) and "Platform.visuals" not in spy.results:
                    raise
                raise stage.fault_of(error) from error


def check(section: str, *after: Check) -> Callable[[Callable[[Stage], None]], Check]:
    return lambda function: Check(section, function, after)


def overrides(instance: object, base: type, method: str) -> bool:
    theirs, default = (inspect.unwrap(getattr(kind, method)) for kind in (type(instance), base))
    return theirs is not default


@contextmanager
def observing(observer: Observer) -> Iterator[None]:
    observers.append(observer)
    try:
        yield
    finally:
        observers.remove(observer)


@contextmanager
def blaming(cause: str) -> Iterator[None]:
    """Earlier checks have ruled out all else, so any failure in the block has this cause."""
    try:
        yield
    except Wrong as wrong:
        raise Wrong(cause, wrong.detail or wrong.cause, wrong.evidence) from wrong
    except egl.Error as error:
        raise Wrong(cause, describe(error)) from error


@contextmanager
def expect_error(kind: type[egl.Error], promise: str) -> Iterator[None]:
    with blaming(promise), suppress(kind):
        yield
        raise Wrong("nothing was raised")


@contextmanager
def _closing(display: egl.Display) -> Iterator[None]:
    """Close it afterwards. What fails in that is of interest only if nothing failed before."""
    try:
        yield
    except Exception:
        with suppress(Exception), display:
            egl.release_current()
        raise
    with display:
        egl.release_current()
