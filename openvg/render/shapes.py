"""From a path and the context's settings to what cairo is asked to draw (8.7)."""

from collections.abc import Sequence
from math import ceil, floor, sqrt

from egl_openvg.floats import clamp
from egl_openvg.geometry.curves import Bounds, Subpath, tangent_at
from egl_openvg.geometry.dashes import Dashes, dashed
from egl_openvg.geometry.matrices import IDENTITY, Matrix, magnification
from egl_openvg.geometry.segments import Segment, subpaths_of
from egl_openvg.geometry.sight import Sight
from egl_openvg.objects.parameters import Parameters
from egl_openvg.pixels.boxes import Box
from egl_openvg.render.painter import CairoPath, Pen, Shape
from egl_openvg.tokens import *

# cairo counts in 256ths of a pixel, in 32 bits. These distances, in pixels, keep well within that.
_FARTHEST_POINT = 1 << 15
_WIDEST_PEN = 1 << 17
_LONGEST_MITER = 1 << 18
_SHORTEST_LINE = 1 / 16
"""Anything shorter has no direction that cairo could tell."""


class Outline:
    """Subpaths, and their form for cairo."""

    def __init__(self, subpaths: list[Subpath]) -> None:
        self.subpaths = subpaths
        self.path = CairoPath(subpaths)
        self._last_stroke: tuple[object, Outline | None, Outline | None] = None, None, None

    @staticmethod
    def of(segments: Sequence[Segment]) -> "Outline":
        return Outline(subpaths_of(segments))

    @staticmethod
    def polygons(*polygons: Sequence[complex]) -> "Outline":
        return Outline(
            [Subpath([(p[i - 1], p[i]) for i in range(len(p))], True) for p in polygons],
        )

    def filled(self, matrix: Matrix, rule: int, surface: Box) -> list[Shape]:
        return self.placed(matrix, rule, 0.0, surface)

    def stroked(self, matrix: Matrix, settings: Parameters, surface: Box) -> list[Shape]:
        scale = magnification(matrix)
        width = min(settings[VG_STROKE_LINE_WIDTH], _WIDEST_PEN / scale)
        if width <= 0 or self.path.bounds is None:
            return []
        cap, join = settings[VG_STROKE_CAP_STYLE], settings[VG_STROKE_JOIN_STYLE]
        radius = width * scale / 2
        limit = clamp(settings[VG_STROKE_MITER_LIMIT], 1, _LONGEST_MITER / max(radius, 1))
        reach = radius * max(sqrt(2), limit if join == VG_JOIN_MITER else 0)
        pen = Pen(width, cap, join, limit, matrix)
        dashes = _dashes(settings) if settings[VG_STROKE_DASH_PATTERN] else None
        if dashes is None and cap != VG_CAP_SQUARE:
            return self.placed(matrix, pen, reach, surface)

        x0, y0, x1, y1 = _on_surface(self.path.bounds, matrix)
        is_large = dashes is not None and max(x1 - x0, y1 - y0) > 2 * max(1024, *surface.size)
        sight = _sight(surface, reach, matrix) if is_large else None
        key = dashes, sight, cap == VG_CAP_SQUARE and (width, scale)
        known, lines, squares = self._last_stroke
        if key != known:
            subpaths = dashed(self.subpaths, dashes, sight) if dashes else self.subpaths
            corners: list[list[complex]] = []
            if cap == VG_CAP_SQUARE:
                subpaths, corners = _squares_for_dots(subpaths, width, _SHORTEST_LINE / scale)
            lines, squares = Outline(subpaths), Outline.polygons(*corners)
            self._last_stroke = key, lines, squares
        assert lines and squares
        dots = squares.filled(matrix, VG_NON_ZERO, surface)
        return lines.placed(matrix, pen, reach, surface) + dots

    def placed(self, matrix: Matrix, style: int | Pen, reach: float, surface: Box) -> list[Shape]:
        """`reach` is how many pixels from the path the drawing can come."""
        if self.path.bounds is None:
            return []
        x0, y0, x1, y1 = _on_surface(self.path.bounds, matrix)
        left, bottom = max(0, floor(x0 - reach) - 1), max(0, floor(y0 - reach) - 1)
        right, top = ceil(x1 + reach) + 1, ceil(y1 + reach) + 1
        box = Box(left, bottom, min(right, surface.right), min(top, surface.top))
        if not box:
            return []
        if max(-x0, -y0, x1, y1) < _FARTHEST_POINT:
            return [Shape(box, self.path, matrix, style)]
        confined = _sight(surface, reach, matrix).confine(self.subpaths)
        return [Shape(box, CairoPath(confined), IDENTITY, style)]


def _dashes(settings: Parameters) -> Dashes | None:
    pattern = settings[VG_STROKE_DASH_PATTERN]
    lengths = tuple(max(0.0, length) for length in pattern[: len(pattern) & ~1])
    if not any(lengths):
        return None
    return Dashes(lengths, settings[VG_STROKE_DASH_PHASE], settings[VG_STROKE_DASH_PHASE_RESET])


def _squares_for_dots(
    subpaths: list[Subpath], width: float, shortest: float
) -> tuple[list[Subpath], list[list[complex]]]:
    """cairo gives a mere point no square caps. Give the other subpaths, and a square for each."""
    lines, squares = [], []
    for subpath in subpaths:
        centre = subpath.curves[0][0]
        if any(abs(point - centre) > shortest for curve in subpath.curves for point in curve):
            lines.append(subpath)
        else:
            half = (tangent_at(subpath.curves[0], 0) or subpath.heading) * width / 2
            squares.append([centre + half * corner for corner in (1 + 1j, 1j - 1, -1 - 1j, 1 - 1j)])
    return lines, squares


def _sight(surface: Box, reach: float, matrix: Matrix) -> Sight:
    margin = reach + 2
    return Sight((-margin, -margin, surface.right + margin, surface.top + margin), matrix)


def _on_surface(bounds: Bounds, m: Matrix) -> Bounds:
    x0, y0, x1, y1 = bounds
    sx, shy, _, shx, sy, _, tx, ty, _ = m
    left, right = (x0, x1) if sx >= 0 else (x1, x0)
    low, high = (y0, y1) if shx >= 0 else (y1, y0)
    near, far = (x0, x1) if shy >= 0 else (x1, x0)
    bottom, top = (y0, y1) if sy >= 0 else (y1, y0)
    return (
        sx * left + shx * low + tx,
        shy * near + sy * bottom + ty,
        sx * right + shx * high + tx,
        shy * far + sy * top + ty,
    )
