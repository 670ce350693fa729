"""Elliptical arcs (8.4 and Appendix A)."""

from cmath import phase, rect
from math import asin, ceil, degrees, pi, radians, sin, sqrt, tan
from typing import NamedTuple

from egl_openvg.geometry.curves import Curve
from egl_openvg.geometry.matrices import Matrix, apply_to_vector
from egl_openvg.tokens import *

MIRRORED = {
    VG_SCCWARC_TO: VG_SCWARC_TO,
    VG_SCWARC_TO: VG_SCCWARC_TO,
    VG_LCCWARC_TO: VG_LCWARC_TO,
    VG_LCWARC_TO: VG_LCCWARC_TO,
}
"""Each kind of arc, and what a mirror makes of it."""

# A cubic strays from this much of a circle by four millionths of the radius.
_WIDEST_PIECE = pi / 4


class Ellipse(NamedTuple):
    rh: float
    rv: float
    rotation: float

    def transformed(self, matrix: Matrix) -> "Ellipse":
        """Any linear map takes z to p * z + q * conjugate(z), and p and q give its axes."""
        turn = rect(1, radians(self.rotation % 360))
        across = apply_to_vector(matrix, turn * abs(self.rh))
        up = apply_to_vector(matrix, turn * 1j * abs(self.rv))
        p, q = (across - 1j * up) / 2, (across + 1j * up) / 2
        minor = abs(abs(p) - abs(q)) if self.rh and self.rv else 0.0
        angle = degrees(phase(p) + phase(q)) / 2
        # Between -90 and 90, the angle fits even a path of 8-bit coordinates.
        return Ellipse(abs(p) + abs(q), minor, (angle + 90) % 180 - 90)


def arc_curves(kind: int, ellipse: Ellipse, start: complex, end: complex) -> list[Curve]:
    """Work where the ellipse is a unit circle, and map the result back."""
    rh, rv = abs(ellipse.rh), abs(ellipse.rv)
    if not rh or not rv or start == end:
        return [(start, end)]
    turn = rect(1, radians(ellipse.rotation % 360))
    unturned = (end - start) / turn
    half_chord = complex(unturned.real / rh, unturned.imag / rv) / 2
    if (reach := abs(half_chord)) > 1:  # The ends are too far apart, so the ellipse grows.
        rh, rv, half_chord, reach = rh * reach, rv * reach, half_chord / reach, 1.0
    if not reach:
        return [(start, end)]

    is_large = kind in (VG_LCCWARC_TO, VG_LCWARC_TO)
    direction = 1 if kind in (VG_SCCWARC_TO, VG_LCCWARC_TO) else -1
    sweep = 2 * (pi - asin(reach) if is_large else asin(reach))
    to_centre = 1j * half_chord / reach * sqrt(1 - reach * reach) * direction
    radius = -half_chord + (to_centre if is_large else -to_centre)
    count = max(1, ceil(sweep / _WIDEST_PIECE - 1e-6))
    step = direction * sweep / count

    def stretched(vector: complex) -> complex:
        return complex(vector.real * rh, vector.imag * rv) * turn

    # Each point is found from the start, since the centre of a flat arc is too far to be precise.
    points = [
        start + stretched(radius * 2j * rect(sin(step * k / 2), step * k / 2)) for k in range(count)
    ]
    points.append(end)
    handle = radius * 4j / 3 * tan(step / 4)
    handles = [stretched(handle * rect(1, step * k)) for k in range(count + 1)]
    return [
        (points[k], points[k] + handles[k], points[k + 1] - handles[k + 1], points[k + 1])
        for k in range(count)
    ]
