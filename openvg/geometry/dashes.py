"""Cuts subpaths into dashes (8.7.3 and 8.7.4).

cairo's own dashes begin anew in each subpath, and lose some that have no length.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, count
from math import floor
from typing import NamedTuple

from egl_openvg.errors import OutOfMemory
from egl_openvg.geometry.curves import Curve, Subpath, part, point_at, tangent_at
from egl_openvg.geometry.lengths import MeasuredCurve
from egl_openvg.geometry.sight import Sight


class Dashes(NamedTuple):
    lengths: tuple[float, ...]
    """On and off in turn. There is an even number, none negative, and their sum is not 0."""
    phase: float
    resets: bool

    def no_finer_than(self, period: float) -> "Dashes":
        """Far below a pixel, only the share that is on can be seen, and this keeps it."""
        factor = max(1.0, period / sum(self.lengths))
        return Dashes(tuple(each * factor for each in self.lengths), self.phase, self.resets)


class _Stretch(NamedTuple):
    """A curve in sight, and how far into the pattern it begins."""

    measured: MeasuredCurve
    start: float


def dashed(
    subpaths: Sequence[Subpath], dashes: Dashes, sight: Sight | None, most: int
) -> list[Subpath]:
    """With a `sight`, dashes that cannot be seen are left out. Over `most` others are refused."""
    period = sum(dashes.lengths)
    plans, distance = [], dashes.phase
    for subpath in subpaths:
        start = distance = (dashes.phase if dashes.resets else distance) % period
        stretches = []
        for curve in subpath.curves:
            for piece, is_near in sight.divide(curve) if sight else [(curve, True)]:
                measured = MeasuredCurve(piece)
                if is_near and measured.length:
                    stretches.append(_Stretch(measured, distance))
                distance += measured.length
        plans.append((subpath, stretches, start, distance))

    in_sight = sum(each.measured.length for _, stretches, _, _ in plans for each in stretches)
    if in_sight / period * len(dashes.lengths) / 2 > most:
        raise OutOfMemory(f"the stroke would show over {most} dashes; make the dashes longer.")
    edges = list(accumulate(dashes.lengths, initial=0.0))
    pattern = _Pattern(list(zip(edges[:-1:2], edges[1::2], strict=True)), period)
    return [dash for plan in plans for dash in pattern.cut(*plan)]


class _Pattern(NamedTuple):
    spans: list[tuple[float, float]]
    period: float

    def cut(
        self, subpath: Subpath, stretches: list[_Stretch], start: float, end: float
    ) -> list[Subpath]:
        if start == end:
            is_on = any(on <= start < off or on == start for on, off in self.spans)
            return [subpath] if is_on else []
        found: dict[tuple[int, int], Subpath] = {}
        spans = []
        for stretch in stretches:
            for key, on, off, curve, heading in self._pieces(stretch):
                dash = found.setdefault(key, Subpath([], heading=heading))
                if dash.curves and dash.curves[-1][-1] != curve[0]:  # It went out of sight.
                    found[-len(found), 0] = dash
                    dash = found[key] = Subpath([], heading=heading)
                dash.curves.append(curve)
                spans.append((on, off, dash))
        cut = list(found.values())
        if subpath.is_closed and spans:
            (on, first_off, first), (last_on, off, last) = spans[0], spans[-1]
            meet = last.curves[-1][-1] == first.curves[0][0]
            if meet and on <= start < first_off and last_on < end <= off:
                # The pen is down on both sides of the closing vertex, which is a join.
                if first is last:
                    return [Subpath(first.curves, is_closed=True)]
                last.curves.extend(first.curves)
                return [dash for dash in cut if dash is not first]
        return cut

    def _pieces(
        self, stretch: _Stretch
    ) -> Iterator[tuple[tuple[int, int], float, float, Curve, complex]]:
        """Give each dash on a curve: its number, its span, its part and, if a dot, its heading."""
        measured, start = stretch
        skipped = floor(start / self.period)
        near = start - skipped * self.period
        if not -self.period <= near <= 2 * self.period:  # So far along that precision has run out.
            near = 0.0
        far = near + measured.length
        for repeat in count():
            for number, span in enumerate(self.spans):
                on, off = span[0] + repeat * self.period, span[1] + repeat * self.period
                if on > far:
                    return
                if off < near or (on < off and (off == near or on == far)):
                    continue
                t0, t1 = measured.parameter_at(on - near), measured.parameter_at(off - near)
                if t0 < t1:
                    curve, heading = part(measured.curve, t0, t1), 1 + 0j
                else:
                    curve = (point_at(measured.curve, t0),) * 2
                    heading = tangent_at(measured.curve, t0) or 1
                shift = start - near
                yield (skipped + repeat, number), on + shift, off + shift, curve, heading
