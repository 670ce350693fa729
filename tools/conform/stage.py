"""What checks are written with: scenes, a test card, and verdicts that point at a cause."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import permutations
from typing import Any, NamedTuple

import numpy

import egl
from egl.platform import Size
from egl_tools.rigs import Rig
from egl_tools.scene import Scene
from egl_tools.testing import pictures
from egl_tools.testing.pictures import Picture

Colour = tuple[int, int, int]
# Full channels survive every colour depth exactly.
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
WHITE, YELLOW, CYAN = (255, 255, 255), (255, 255, 0), (0, 255, 255)


class NotOffered(Exception):
    """The platform leaves out something optional."""


class Wrong(AssertionError):
    """The platform misbehaved. `evidence` has expected, actual and difference side by side."""

    def __init__(self, reason: str, evidence: Picture | None = None) -> None:
        super().__init__(reason)
        self.evidence = evidence


class Stage:
    """A display on the platform under test."""

    def __init__(self, display: egl.Display, rig: Rig) -> None:
        self.display = display
        self.rig = rig

    def scene(self, size: Size = (64, 48), **attributes: Any) -> Scene:
        if attributes and not self.display.choose_configs(**attributes):
            raise NotOffered(f"no window config has {attributes}")
        return Scene(self.display, self.rig, size, **attributes)


class Check(NamedTuple):
    section: str
    function: Callable[[Stage], None]

    @property
    def title(self) -> str:
        return self.function.__name__.replace("_", " ")

    def run(self, platform: str, rig: Rig) -> None:
        with ExitStack() as stack:
            stack.callback(egl.release_current)
            self.function(Stage(stack.enter_context(egl.Display(platform=platform)), rig))


class Canvas:
    """Draws with GL, and keeps the picture that should result."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.picture: Picture = numpy.zeros((0, 0, 3), numpy.uint8)

    def fill(self, colour: Colour, area: tuple[int, int, int, int] | None = None) -> None:
        self.scene.clear(colour, area)
        width, height = self.scene.surface.size
        if area is None:
            self.picture = numpy.full((height, width, 3), colour, numpy.uint8)
        else:
            x, y, across, up = area
            self.picture[::-1][y : y + up, x : x + across] = colour

    def draw_card(self) -> None:
        """Four colours in unequal parts, so that no flip or swap of channels leaves it alike."""
        width, height = self.scene.surface.size
        x, y = width // 3, height // 3
        self.fill(RED)
        self.fill(GREEN, (x, y, width - x, height - y))
        self.fill(BLUE, (0, 0, x, y))
        self.fill(YELLOW, (x, 0, width - x, y))

    def show_card(self) -> None:
        self.draw_card()
        self.scene.surface.swap_buffers()
        self.expect_shown()

    def expect_shown(self, hint: str = "") -> None:
        expect(self.picture, self.scene.screenshot(), hint)


def expect(expected: Picture, actual: Picture, hint: str = "") -> None:
    if how := pictures.difference(expected, actual):
        cause = _diagnosis(expected, actual[..., :3]) or hint
        raise Wrong(f"{cause} ({how})" if cause else how, pictures.side_by_side(expected, actual))


@contextmanager
def expect_error(kind: type[egl.Error], when: str) -> Iterator[None]:
    try:
        yield
    except kind:
        return
    raise Wrong(f"{when} did not raise {kind.__name__}")


def _diagnosis(expected: Picture, actual: Picture) -> str:
    if numpy.array_equal(expected[::-1], actual):
        return "the picture is upside down: a Buffer has its top row first"
    if numpy.array_equal(expected[:, ::-1], actual):
        return "the picture is mirrored: a Buffer's rows run from left to right"
    is_plain = (expected == expected[:1, :1]).all()  # Then any other colour looks like a swap.
    for order in permutations(range(3)):
        if not is_plain and numpy.array_equal(expected[..., order], actual):
            shown = "".join("RGB"[channel] for channel in order)
            return f"the channels are swapped, RGB shows as {shown}: check the PixelFormat's masks"
    return ""
